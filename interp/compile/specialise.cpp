#include "interp/compile/specialise.hpp"

#include <algorithm>
#include <iterator>

#include "lang/term/substitution.hpp"

namespace valley {

Call specialise_root(Functions& functions, SymbolId function, std::span<const Term> arguments) {
  const auto is_closure = [&](Term term) {
    return term.is_application() && functions.symbol(term.symbol()).kind == SymbolKind::Closure;
  };
  Call call{function, {arguments.begin(), arguments.end()}};
  if (std::ranges::none_of(arguments, is_closure) || !functions.is_symbol(function)) return call;
  const Symbol& about = functions.symbol(function);
  if (about.builtin == Builtin::Apply && is_closure(arguments[0])) {
    std::vector<Term> all(arguments[0].arguments().begin(), arguments[0].arguments().end());
    all.insert(all.end(), arguments.begin() + 1, arguments.end());
    return specialise_root(functions, functions.symbol(arguments[0].symbol()).target, all);
  }
  if (about.kind != SymbolKind::Function || about.builtin != Builtin::None) return call;

  TermStore& terms = functions.terms();
  std::vector<Term> passed;
  const auto parameter = [&](Term argument) {
    passed.push_back(argument);
    return terms.variable(static_cast<std::uint32_t>(passed.size() - 1));
  };
  std::vector<Term> pattern;
  for (const Term argument : arguments) {
    std::vector<Term> captured;
    if (is_closure(argument)) std::ranges::transform(argument.arguments(), std::back_inserter(captured), parameter);
    pattern.push_back(is_closure(argument) ? terms.apply(argument.symbol(), captured) : parameter(argument));
  }
  const auto copy = functions.specialisation(terms.apply(function, pattern), static_cast<std::uint32_t>(passed.size()));
  return copy ? Call{SymbolId{*copy}, passed} : call;
}

Term specialise(Functions& functions, Term term) {
  if (term.arity() == 0 || term.size() > kLargestCompiled) return term;
  std::vector<Term> arguments;
  for (const Term argument : term.arguments()) arguments.push_back(specialise(functions, argument));
  const Call call = specialise_root(functions, term.symbol(), arguments);
  return functions.terms().apply(call.function, call.arguments);
}

void restrict_tree(TermStore& terms, Tree& tree, Term call, std::uint32_t arity) {
  const auto renumber = [&](Term variable) {
    const std::uint32_t number = variable.variable();
    return number < call.arity() ? call[number] : terms.variable(number + arity);
  };
  for (Node& node : tree.nodes) {
    if (node.term) node.term = map_variables(terms, node.term, renumber);
    if (node.other) node.other = map_variables(terms, node.other, renumber);
    for (Edge& edge : node.edges) {
      if (edge.pattern) edge.pattern = map_variables(terms, edge.pattern, renumber);
    }
  }
  tree.variables += arity;
}

}  // namespace valley
