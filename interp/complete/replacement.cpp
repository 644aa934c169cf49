#include "interp/complete/replacement.hpp"

#include <algorithm>

#include "interp/order/multisets.hpp"
#include "lang/term/match_modulo.hpp"

namespace valley::prover {
namespace {

std::vector<Term> operands_of(SymbolId symbol, Term term) {
  return term.is(symbol) ? std::vector(term.arguments().begin(), term.arguments().end()) : std::vector{term};
}

/// All the sides as one term, so that matching can start where there is least choice. Its symbol means nothing.
Term bundle(const Modulo& modulo, std::span<const Equation> equations) {
  std::vector<Term> sides;
  for (const auto& [left, right] : equations) sides.insert(sides.end(), {left, right});
  return modulo.terms().apply(SymbolId{0}, sides);
}

/// Whether a variable is a summand of both sides and occurs nowhere else. It takes any rest itself.
bool collects_rest(const Modulo& modulo, SymbolId sum, std::span<const Equation> patterns) {
  std::vector<Term> left = operands_of(sum, patterns[0].left);
  std::vector<Term> right = operands_of(sum, patterns[0].right);
  const std::vector<Term> candidates = left;
  order::cancel_common(left, right);
  left.insert(left.end(), right.begin(), right.end());
  left.push_back(bundle(modulo, patterns.subspan(1)));
  const std::vector<Term> elsewhere = variables_of(modulo.terms().apply(SymbolId{0}, left));
  return std::ranges::any_of(candidates, [&](Term x) {
    const auto holds_it = [&](Term summand) { return std::ranges::count(variables_of(summand), x) > 0; };
    return x.is_variable() && std::ranges::count(elsewhere, x) == 0 && std::ranges::count_if(candidates, holds_it) == 1;
  });
}

}  // namespace

bool descend(const Modulo& modulo, Site& site) {
  const auto [before, after] = site.redex;
  if (!before.is_application() || !after.is(before.symbol()) || before.arity() != after.arity()) return false;
  if (modulo.theories().commutes(before.symbol())) {
    std::vector<Term> ours = operands_of(before.symbol(), before);
    std::vector<Term> theirs = operands_of(before.symbol(), after);
    order::cancel_common(ours, theirs);
    if (ours.size() != 1) return false;
    site.path.push_back(
        static_cast<std::uint32_t>(std::ranges::find(before.arguments(), ours[0]) - before.arguments().begin()));
    site.redex = {ours[0], theirs[0]};
    return true;
  }
  std::size_t differences = 0;
  for (std::uint32_t i = 0; i < before.arity(); ++i) {
    if (before[i] == after[i]) continue;
    ++differences;
    site.path.push_back(i);
    site.redex = {before[i], after[i]};
  }
  return differences == 1;
}

bool each_instance(const Modulo& modulo, std::span<const Equation> patterns, std::span<const Equation> subjects,
                   Substitution& matcher, FunctionRef<bool(Term rest)> visit) {
  if (patterns.size() != subjects.size()) return false;
  if (modulo.theories().is_empty()) {
    const auto matches = [&](Equation pattern, Equation subject) {
      return match(pattern.left, subject.left, matcher) && match(pattern.right, subject.right, matcher);
    };
    return std::ranges::equal(patterns, subjects, matches) && visit(Term());
  }
  const Term pattern = bundle(modulo, patterns);
  const Term subject = bundle(modulo, subjects);
  if (each_match(modulo, pattern, subject, matcher, [&] { return visit(Term()); })) return true;

  if (subjects.empty() || !modulo.theories().is_sum(subjects[0].left)) return false;
  const SymbolId sum = subjects[0].left.symbol();
  if (!subjects[0].right.is(sum) || collects_rest(modulo, sum, patterns)) return false;
  std::uint32_t rest = 0;
  for (const Term variable : variables_of(pattern)) rest = std::max(rest, variable.variable() + 1);
  while (matcher[rest]) ++rest;
  std::vector<Equation> extended(patterns.begin(), patterns.end());
  for (Term* side : {&extended[0].left, &extended[0].right})
    *side = modulo.apply(sum, {*side, modulo.terms().variable(rest)});
  return each_match(modulo, bundle(modulo, extended), subject, matcher, [&] {
    const Term image = matcher[rest];
    matcher.bind(rest, Term());
    const bool is_accepted = visit(image);
    if (!is_accepted) matcher.bind(rest, image);
    return is_accepted;
  });
}

Term without_summands(const Modulo& modulo, Term sum, Term part) {
  if (!modulo.theories().is_sum(sum)) return {};
  std::vector<Term> ours = operands_of(sum.symbol(), sum);
  std::vector<Term> theirs = operands_of(sum.symbol(), part);
  order::cancel_common(ours, theirs);
  return theirs.empty() && !ours.empty() ? modulo.apply(sum.symbol(), ours) : Term();
}

}  // namespace valley::prover
