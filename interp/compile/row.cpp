#include "interp/compile/row.hpp"

#include <algorithm>
#include <unordered_set>

#include "interp/compile/word.hpp"

namespace valley {
namespace {

/// Numbers that need more than a word are compared, not switched on.
bool is_large_number(Term term) {
  if (term.is(builtin::kNumeral)) return true;
  if (!term.is_integer() || term.magnitude().empty()) return false;
  return term.magnitude().size() > 1 || term.magnitude()[0] > static_cast<Word>(kLargestSmall);
}

}  // namespace

Row::Row(const Program& program, TermStore& terms, Term left, const Rule* rule)
    : program_(&program), terms_(&terms), rule_(rule) {
  for (std::uint32_t place = 0; place < left.arity(); ++place) match(terms.variable(place), left[place], patterns_);
  advance();
}

const PatternTest* Row::test_of(Term key) const {
  const auto found = std::ranges::find(patterns_, key, [](const PatternTest& test) { return test.question.key; });
  return found == patterns_.end() ? nullptr : &*found;
}

void Row::pass(const PatternTest* test, std::span<const Term> fields) {
  std::vector<PatternTest> inner;
  for (std::size_t place = 0; place < fields.size(); ++place) match(fields[place], test->pattern[place], inner);
  const auto gap = patterns_.erase(patterns_.begin() + (test - patterns_.data()));
  patterns_.insert(gap, inner.begin(), inner.end());
  advance();
}

void Row::pass_step(Term variable) {
  if (steps_.front().kind != Node::Kind::Join) binding_.bind(steps_.front().other.variable(), variable);
  steps_.erase(steps_.begin());
  advance();
}

void Row::match(Term subject, Term pattern, std::vector<PatternTest>& tests) {
  if (is_large_number(pattern)) {
    steps_.push_back({Node::Kind::Join, subject, pattern});
  } else if (!pattern.is_variable()) {
    const bool asks = pattern.is(builtin::kTrue) || pattern.is(builtin::kFalse);
    tests.push_back({subject, pattern, asks ? question_of(*program_, *terms_, subject) : Question{subject}});
  } else if (const Term earlier = binding_[pattern.variable()]) {
    steps_.push_back({Node::Kind::Join, earlier, subject});
  } else if (normalises_) {
    steps_.push_back({Node::Kind::Bind, subject, pattern});
  } else if (subject.is_variable()) {
    binding_.bind(pattern.variable(), subject);
  } else {
    steps_.push_back({Node::Kind::Let, subject, pattern});
  }
}

void Row::advance() {
  while (rule_ != nullptr && applies() && next_condition_ < rule_->conditions.size()) {
    begin(rule_->conditions[next_condition_]);
  }
  if (rule_ != nullptr && applies()) introduce_variables({rule_->right});
}

/// Asks for a logic variable for each variable that has no value yet, and answers whether there were any.
bool Row::introduce_variables(std::initializer_list<Term> terms) {
  std::unordered_set<Term> seen;
  for (const Term term : terms) {
    for (const Term variable : variables_of(term)) {
      if (binding_[variable.variable()] || !seen.insert(variable).second) continue;
      steps_.push_back({Node::Kind::Fresh, Term(), variable});
    }
  }
  return !seen.empty();
}

void Row::begin(const Condition& condition) {
  Term subject = condition.left;
  Term pattern = condition.right;
  bool matches = condition.kind == Condition::Kind::Match;
  if (matches) {
    std::swap(subject, pattern);
  } else if (condition.kind == Condition::Kind::Join) {
    // An equation with a pattern of new variables on one side needs no search.
    const auto fits = [&](Term side, Term rest) {
      return is_new_pattern(side) && (side.is_ground() || is_closed(rest));
    };
    if (!fits(pattern, subject) && fits(subject, pattern)) std::swap(subject, pattern);
    matches = fits(pattern, subject);
  }
  if (matches ? introduce_variables({subject}) : introduce_variables({subject, pattern})) return;

  ++next_condition_;
  normalises_ = condition.kind == Condition::Kind::Join;
  subject = binding_.apply(*terms_, subject);
  if (matches) {
    match(subject, pattern, patterns_);
  } else {
    const bool differ = condition.kind == Condition::Kind::Differ;
    steps_.push_back({Node::Kind::Join, subject, binding_.apply(*terms_, pattern), differ});
  }
}

/// Whether the term is small, and made of free constructors and of variables that are new and occur once.
bool Row::is_new_pattern(Term term) const {
  constexpr std::uint32_t kLargestPattern = 32;
  if (term.size() > kLargestPattern) return false;
  std::vector<Term> variables;
  for (std::vector<Term> pending{term}; !pending.empty();) {
    const Term part = pending.back();
    pending.pop_back();
    if (part.is_variable()) {
      if (binding_[part.variable()] || std::ranges::count(variables, part) > 0) return false;
      variables.push_back(part);
    } else if (part.is_application()) {
      if (!program_->is_free(part.symbol()) || program_->signature[part.symbol()].kind == SymbolKind::Closure) {
        return false;
      }
      pending.insert(pending.end(), part.arguments().begin(), part.arguments().end());
    }
  }
  return true;
}

bool Row::is_closed(Term term) const {
  return std::ranges::all_of(variables_of(term), [&](Term variable) { return bool(binding_[variable.variable()]); });
}

}  // namespace valley
