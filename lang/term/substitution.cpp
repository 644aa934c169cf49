#include "lang/term/substitution.hpp"

#include <unordered_map>
#include <utility>

#include "lang/term/deep_stack.hpp"

namespace valley {
namespace {

/// Below this size, walking a term as a tree is cheaper than remembering what was seen.
constexpr std::uint32_t kSmallTerm = 32;

class VariableMapper {
 public:
  VariableMapper(TermStore& terms, const std::function<Term(Term)>& image) : terms_(terms), image_(image) {}

  Term map(Term term) {
    if (term.is_ground()) return term;
    if (term.is_variable()) return image_(term);
    const bool remember = term.size() > kSmallTerm;
    if (remember) {
      if (const auto known = done_.find(term); known != done_.end()) return known->second;
    }
    check_depth();
    std::vector<Term> arguments;
    arguments.reserve(term.arity());
    for (const Term argument : term.arguments()) arguments.push_back(map(argument));
    const Term mapped = terms_.apply(term.symbol(), arguments);
    if (remember) done_.emplace(term, mapped);
    return mapped;
  }

 private:
  TermStore& terms_;
  const std::function<Term(Term)>& image_;
  std::unordered_map<Term, Term> done_;
};

/// A set by open addressing. The standard one allocates for each member, which would be most of the cost of a walk.
class SeenTerms {
 public:
  /// False if it was there already.
  bool insert(Term term) {
    Term& slot = slot_of(term);
    if (slot) return false;
    slot = term;
    if (2 * ++count_ < table_.size()) return true;
    for (const Term old : std::exchange(table_, std::vector<Term>(4 * table_.size()))) {
      if (old) slot_of(old) = old;
    }
    return true;
  }

 private:
  Term& slot_of(Term term) {
    const std::size_t mask = table_.size() - 1;
    std::size_t place = term.hash() & mask;
    while (table_[place] && table_[place] != term) place = (place + 1) & mask;
    return table_[place];
  }

  std::vector<Term> table_ = std::vector<Term>(kSmallTerm);
  std::size_t count_ = 0;
};

bool same_head(Term left, Term right) {
  return left.is_application() && right.is(left.symbol()) && left.arity() == right.arity();
}

Term walk(Term term, const Substitution& unifier) {
  while (term.is_variable() && unifier[term.variable()]) term = unifier[term.variable()];
  return term;
}

bool occurs(Term variable, Term term, const Substitution& unifier) {
  if (term.is_ground()) return false;
  std::vector<Term> pending{term};
  SeenTerms seen;
  while (!pending.empty()) {
    const Term written = pending.back();
    pending.pop_back();
    const Term next = walk(written, unifier);
    if (next == variable) return true;
    const bool may_repeat = next != written || next.size() > kSmallTerm;
    if (next.is_ground() || (may_repeat && !seen.insert(next))) continue;
    pending.insert(pending.end(), next.arguments().begin(), next.arguments().end());
  }
  return false;
}

void push_argument_pairs(Term left, Term right, std::vector<std::pair<Term, Term>>& pending) {
  for (std::size_t i = left.arity(); i-- > 0;) pending.emplace_back(left[i], right[i]);
}

}  // namespace

void Substitution::bind(std::uint32_t variable, Term image) {
  if (variable >= images_.size()) images_.resize(variable + 1);
  images_[variable] = image;
}

Term Substitution::apply(TermStore& terms, Term term) const {
  return map_variables(terms, term, [this](Term variable) {
    const Term image = (*this)[variable.variable()];
    return image ? image : variable;
  });
}

Term Substitution::resolve(TermStore& terms, Term term) const {
  std::unordered_map<Term, Term> resolved;
  const std::function<Term(Term)> image = [&](Term variable) {
    const Term bound = walk(variable, *this);
    if (bound.is_variable() || bound.is_ground()) return bound;
    Term& known = resolved[bound];
    if (!known) known = map_variables(terms, bound, image);
    return known;
  };
  return map_variables(terms, term, image);
}

Term map_variables(TermStore& terms, Term term, const std::function<Term(Term)>& image) {
  return VariableMapper(terms, image).map(term);
}

Term shift_variables(TermStore& terms, Term term, std::uint32_t offset) {
  return map_variables(terms, term, [&](Term variable) { return terms.variable(variable.variable() + offset); });
}

void visit_subterms(Term term, const std::function<bool(Term)>& visit) {
  std::vector<Term> pending{term};
  SeenTerms seen;
  while (!pending.empty()) {
    const Term next = pending.back();
    pending.pop_back();
    if (seen.insert(next) && visit(next)) {
      pending.insert(pending.end(), next.arguments().rbegin(), next.arguments().rend());
    }
  }
}

std::vector<Term> variables_of(Term term) {
  std::vector<Term> variables;
  if (term.is_ground()) return variables;
  visit_subterms(term, [&](Term subterm) {
    if (subterm.is_variable()) variables.push_back(subterm);
    return !subterm.is_ground();
  });
  return variables;
}

bool match(Term pattern, Term subject, Substitution& matcher) {
  std::vector<std::pair<Term, Term>> pending{{pattern, subject}};
  while (!pending.empty()) {
    const auto [part, against] = pending.back();
    pending.pop_back();
    if (part.is_ground()) {
      if (part != against) return false;
    } else if (part.is_variable()) {
      if (!matcher[part.variable()]) matcher.bind(part.variable(), against);
      if (matcher[part.variable()] != against) return false;
    } else {
      if (!same_head(part, against)) return false;
      push_argument_pairs(part, against, pending);
    }
  }
  return true;
}

bool unify(Term left, Term right, Substitution& unifier) {
  std::vector<std::pair<Term, Term>> pending{{left, right}};
  while (!pending.empty()) {
    Term first = walk(pending.back().first, unifier);
    Term second = walk(pending.back().second, unifier);
    pending.pop_back();
    if (first == second) continue;
    if (second.is_variable() && !first.is_variable()) std::swap(first, second);
    if (first.is_variable()) {
      if (occurs(first, second, unifier)) return false;
      unifier.bind(first.variable(), second);
    } else {
      if (!same_head(first, second) || (first.is_ground() && second.is_ground())) return false;
      push_argument_pairs(first, second, pending);
    }
  }
  return true;
}

}  // namespace valley
