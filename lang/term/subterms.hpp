// Small questions about the parts of a term, and ways to rebuild it, that every engine has use for.
//
// A shared term can be exponentially larger as a tree. Unless it says otherwise, each function here takes time linear
// in the distinct subterms.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "lang/term/deep_stack.hpp"
#include "lang/term/term.hpp"

namespace valley {

/// A term counts as a subterm of itself.
bool has_subterm(Term term, Term part);
/// Tries the subterms outermost and leftmost first, up to the first that is wanted.
bool has_subterm(Term term, const std::function<bool(Term)>& is_wanted);

/// How often `part` stands in `term` as a tree. It saturates, as a term's size does.
std::uint32_t occurrences_in(Term term, Term part);

/// The symbol of each distinct application, outermost and leftmost first. So a symbol may be listed several times.
std::vector<SymbolId> heads_in(Term term);

/// Whether no variable occurs twice.
bool is_linear(Term term);
/// One more than the greatest number of a variable, and 0 for a ground term.
std::uint32_t variable_bound(Term term);
/// The variables 0, 1, ..., `count` - 1.
std::vector<Term> first_variables(TermStore& terms, std::size_t count);

/// The same term in a store that need not extend its own.
Term copy_into(TermStore& terms, Term term);

/// The same symbol with `image` of each argument, from left to right. It checks the depth, so `image` may recurse.
template <typename Image>
Term map_arguments(TermStore& terms, Term term, const Image& image) {
  if (term.arity() == 0) return term;
  check_depth();
  std::array<Term, 4> few;
  std::vector<Term> many(term.arity() > few.size() ? term.arity() : 0);
  const std::span<Term> arguments = many.empty() ? std::span<Term>(few).first(term.arity()) : std::span<Term>(many);
  for (std::size_t i = 0; i < arguments.size(); ++i) arguments[i] = image(term[i]);
  return std::ranges::equal(arguments, term.arguments()) ? term : terms.apply(term.symbol(), arguments);
}

}  // namespace valley
