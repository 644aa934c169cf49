#include "interp/compile/overlap.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "lang/term/integer.hpp"
#include "lang/term/substitution.hpp"

namespace valley {
namespace {

/// A set of the ways in which two values can compare.
using Outcomes = unsigned;
constexpr Outcomes kBelow = 1, kSame = 2, kAbove = 4, kAny = 7;

/// What a condition says: that `left` compares to `right` in one of these ways.
struct Fact {
  Term left;
  Term right;
  Outcomes outcomes = kAny;

  Fact mirrored() const {
    return {right, left,
            (outcomes & kSame) | ((outcomes & kBelow) != 0 ? kAbove : 0) | ((outcomes & kAbove) != 0 ? kBelow : 0)};
  }
};

bool is_boolean(Term term) { return term.is(builtin::kTrue) || term.is(builtin::kFalse); }

bool is_negation(const Program& program, SymbolId symbol) {
  const auto rules = program.rules_of(symbol);
  const auto flips = [&](std::uint32_t place) {
    const Rule& rule = program.rules()[place];
    return rule.conditions.empty() && !rule.otherwise && rule.left.arity() == 1 && is_boolean(rule.left[0]) &&
           is_boolean(rule.right) && rule.left[0] != rule.right;
  };
  return rules.size() == 2 && std::ranges::all_of(rules, flips) &&
         program.rules()[rules[0]].right != program.rules()[rules[1]].right;
}

Fact fact_of(const Program& program, TermStore& terms, Condition::Kind kind, Term left, Term right) {
  if (kind == Condition::Kind::Differ) return {left, right, kBelow | kAbove};
  if (is_boolean(left)) std::swap(left, right);
  if (!is_boolean(right)) return {left, right, kSame};
  const auto [key, negated] = question_of(program, terms, left);
  const bool holds = right.is(builtin::kTrue) != negated;
  if (key.is(builtin::kLess)) return {key[0], key[1], holds ? kBelow : kSame | kAbove};
  if (key.is(builtin::kEqual)) return {key[0], key[1], holds ? kSame : kBelow | kAbove};
  return {key, terms.apply(holds ? builtin::kTrue : builtin::kFalse), kSame};
}

/// How two terms can compare, by their looks alone.
Outcomes possible_outcomes(const Program& program, Term left, Term right) {
  if (left.is_integer() && right.is_integer() && left != right) {
    return integer_value(left) < integer_value(right) ? kBelow : kAbove;
  }
  if (left == right) return left.is_variable() || left.is_literal() || left.arity() == 0 ? kSame : kAny;
  if (left.is_literal() && right.is_literal()) return kBelow | kAbove;
  const auto is_constructor = [&](Term term) { return term.is_application() && program.is_free(term.symbol()); };
  return is_constructor(left) && is_constructor(right) && left.symbol() != right.symbol() ? kBelow | kAbove : kAny;
}

/// Whether two facts about the same left term exclude each other.
bool contradict(const Program& program, const Fact& one, const Fact& other) {
  if (one.left != other.left) return false;
  if (one.right == other.right) return (one.outcomes & other.outcomes) == 0;
  const Outcomes bounds = possible_outcomes(program, one.right, other.right);
  if (bounds == kBelow) return (one.outcomes & kAbove) == 0 && (other.outcomes & kBelow) == 0;
  return (bounds & kSame) == 0 && one.outcomes == kSame && other.outcomes == kSame;
}

bool unsatisfiable(const Program& program, const std::vector<Fact>& facts) {
  return std::ranges::any_of(facts, [&](const Fact& one) {
    return (one.outcomes & possible_outcomes(program, one.left, one.right)) == 0 ||
           std::ranges::any_of(facts, [&](const Fact& other) { return contradict(program, one, other); });
  });
}

}  // namespace

Question question_of(const Program& program, TermStore& terms, Term term) {
  bool negated = false;
  for (; term.is_application() && is_negation(program, term.symbol()); term = term[0]) negated = !negated;
  if (!term.is_application()) return {term, negated};
  const auto less = [&](Term left, Term right) { return terms.apply(builtin::kLess, {left, right}); };
  const auto equal = [&](Term left, Term right) {
    if (left.hash() > right.hash()) std::swap(left, right);
    return terms.apply(builtin::kEqual, {left, right});
  };
  switch (program.signature[term.symbol()].builtin) {
    case Builtin::Equal: return {equal(term[0], term[1]), negated};
    case Builtin::NotEqual: return {equal(term[0], term[1]), !negated};
    case Builtin::Less: return {less(term[0], term[1]), negated};
    case Builtin::GreaterEqual: return {less(term[0], term[1]), !negated};
    case Builtin::Greater: return {less(term[1], term[0]), negated};
    case Builtin::LessEqual: return {less(term[1], term[0]), !negated};
    default: return {term, negated};
  }
}

bool may_conflict(const Program& program, TermStore& terms, const Rule& first, const Rule& second) {
  constexpr std::size_t kMostFacts = 64;
  const auto offset = static_cast<std::uint32_t>(first.variables.size());
  Substitution unifier;
  if (!unify(first.left, shift_variables(terms, second.left, offset), unifier)) return false;
  const auto instance = [&](Term term, std::uint32_t shift) {
    return unifier.resolve(terms, shift_variables(terms, term, shift));
  };
  if (instance(first.right, 0) == instance(second.right, offset)) return false;

  std::vector<Fact> facts;
  for (const auto& [rule, shift] : {std::pair(&first, 0U), std::pair(&second, offset)}) {
    for (const Condition& condition : rule->conditions) {
      if (facts.size() >= kMostFacts) break;
      facts.push_back(
          fact_of(program, terms, condition.kind, instance(condition.left, shift), instance(condition.right, shift)));
      facts.push_back(facts.back().mirrored());
    }
  }
  return !unsatisfiable(program, facts);
}

}  // namespace valley
