#include "lang/term/subterms.hpp"

#include <unordered_map>
#include <unordered_set>

#include "lang/term/substitution.hpp"

namespace valley {
namespace {

/// Up to this size, walking a term as a tree is cheaper than remembering what was seen, and needs little stack.
constexpr std::uint32_t kWalkedAsTree = 256;

std::uint32_t count_in(Term term, Term part, std::unordered_map<Term, std::uint32_t>& known) {
  if (term == part) return 1;
  if (term.size() < part.size() || (term.is_ground() && !part.is_ground())) return 0;
  const bool is_large = term.size() > kWalkedAsTree;
  if (is_large) {
    if (const auto found = known.find(term); found != known.end()) return found->second;
    check_depth();
  }
  std::uint64_t sum = 0;
  for (const Term argument : term.arguments()) sum += count_in(argument, part, known);
  const auto count = static_cast<std::uint32_t>(std::min<std::uint64_t>(sum, UINT32_MAX));
  if (is_large) known.emplace(term, count);
  return count;
}

Term copy_shared(TermStore& terms, Term term, std::unordered_map<Term, Term>& copies) {
  if (term.is_variable()) return terms.variable(term.variable());
  if (term.is_character()) return terms.character(term.character());
  if (term.is_integer()) return terms.integer(term.is_negative(), term.magnitude());
  if (const auto known = copies.find(term); known != copies.end()) return known->second;
  check_depth();
  std::vector<Term> arguments;
  arguments.reserve(term.arity());
  for (const Term argument : term.arguments()) arguments.push_back(copy_shared(terms, argument, copies));
  return copies[term] = terms.apply(term.symbol(), arguments);
}

}  // namespace

bool has_subterm(Term term, Term part) {
  if (term == part) return true;
  if (term.size() <= kWalkedAsTree) {
    return term.size() > part.size() &&
           std::ranges::any_of(term.arguments(), [&](Term argument) { return has_subterm(argument, part); });
  }
  bool found = false;
  visit_subterms(term, [&](Term candidate) {
    found = found || candidate == part;
    return !found && candidate.size() >= part.size();
  });
  return found;
}

bool has_subterm(Term term, const std::function<bool(Term)>& is_wanted) {
  bool found = false;
  visit_subterms(term, [&](Term part) {
    found = found || is_wanted(part);
    return !found;
  });
  return found;
}

std::uint32_t occurrences_in(Term term, Term part) {
  std::unordered_map<Term, std::uint32_t> known;
  return count_in(term, part, known);
}

std::vector<SymbolId> heads_in(Term term) {
  std::vector<SymbolId> symbols;
  visit_subterms(term, [&](Term part) {
    if (part.is_application()) symbols.push_back(part.symbol());
    return true;
  });
  return symbols;
}

bool is_linear(Term term) {
  // The walk ends at the first repetition, so it enters no shared part twice but down to its first variable.
  std::unordered_set<Term> seen;
  for (std::vector<Term> pending{term}; !pending.empty();) {
    const Term part = pending.back();
    pending.pop_back();
    if (part.is_variable() && !seen.insert(part).second) return false;
    if (!part.is_ground()) pending.insert(pending.end(), part.arguments().begin(), part.arguments().end());
  }
  return true;
}

std::uint32_t variable_bound(Term term) {
  if (term.is_ground()) return 0;
  if (term.is_variable()) return term.variable() + 1;
  std::uint32_t bound = 0;
  if (term.size() <= kWalkedAsTree) {
    for (const Term argument : term.arguments()) bound = std::max(bound, variable_bound(argument));
  } else {
    for (const Term variable : variables_of(term)) bound = std::max(bound, variable.variable() + 1);
  }
  return bound;
}

std::vector<Term> first_variables(TermStore& terms, std::size_t count) {
  std::vector<Term> variables(count);
  for (std::uint32_t i = 0; i < count; ++i) variables[i] = terms.variable(i);
  return variables;
}

Term copy_into(TermStore& terms, Term term) {
  std::unordered_map<Term, Term> copies;
  return copy_shared(terms, term, copies);
}

}  // namespace valley
