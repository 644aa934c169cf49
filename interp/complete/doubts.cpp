#include "interp/complete/doubts.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "lang/program/show.hpp"
#include "lang/syntax/report.hpp"
#include "lang/term/substitution.hpp"

namespace valley::prover {
namespace {

bool is_data(const Program& program, Term type) {
  return type && !type.is_variable() && program.signature[type.symbol()].kind != SymbolKind::Sort;
}

/// An argument on which a function's cases are stuck: it has a `data` type, and no rule says which value it is.
Term open_case_in(const Program& program, Term term) {
  Term found;
  visit_subterms(term, [&](Term call) {
    if (!call.is_application()) return false;
    for (std::size_t i = 0; i < call.arity() && !found; ++i) {
      const Term argument = call[i];
      if (!argument.is_application() || program.is_free(argument.symbol())) continue;
      const auto has_pattern = [&](std::uint32_t place) {
        const Term left = program.rules()[place].left;
        return i < left.arity() && !left[i].is_variable();
      };
      if (program.rules_of(argument.symbol()).empty() &&
          is_data(program, program.signature[argument.symbol()].result) &&
          std::ranges::any_of(program.rules_of(call.symbol()), has_pattern)) {
        found = argument;
      }
    }
    return !found;
  });
  return found;
}

}  // namespace

std::optional<std::string> needs_cases(const Statement& claim, std::optional<Equation> normal_forms,
                                       const Alphabet& alphabet) {
  const Program& program = alphabet.program();
  const auto is_data_type = [&](Term type) { return is_data(program, type); };
  for (const auto& [name, type] : claim.variables) {
    if (!is_data_type(type)) continue;
    return fmt::format("{} stands for the values of {}, so a proof may need cases or induction", quote(name),
                       quote(show_type(program.signature, type)));
  }
  // From `not(p(x))` it follows that `p(x) = false`, though by no equation.
  for (Letter letter = 0; letter < alphabet.size() && !claim.conditions.empty(); ++letter) {
    const std::optional<SymbolId> symbol = alphabet[letter].symbol;
    if (symbol && !program.is_free(*symbol) &&
        std::ranges::any_of(program.signature[*symbol].parameters, is_data_type)) {
      return "the hypotheses may say more about values than equations show, so a proof may need cases";
    }
  }
  if (!normal_forms) return std::nullopt;
  for (const Term side : {normal_forms->left, normal_forms->right}) {
    if (const Term open = open_case_in(program, side))
      return fmt::format("a proof may need cases on the value of {}",
                         quote(show_briefly(program, open, claim.variables)));
  }
  return std::nullopt;
}

bool identifies_values(const Saturation& run, const Alphabet& alphabet, bool of_any_type) {
  const Program& program = alphabet.program();
  if (!of_any_type && program.notation != Notation::Valley) return false;
  const auto counts = [&](std::optional<SymbolId> symbol) {
    return of_any_type || !symbol || program.is_standard(*symbol);
  };
  return std::ranges::any_of(run.active(), [&](const Fact* fact) {
    const Clause& clause = fact->clause;
    const auto is_value = [&](Flat side) {
      if (!side.is_variable()) return alphabet[side.head()].is_value && counts(alphabet[side.head()].symbol);
      const SymbolId type{clause.sort};
      return clause.sort == kAnySort || (program.signature[type].kind != SymbolKind::Sort && counts(type));
    };
    return fact->role.applies() && (is_value(clause.left()) || (!fact->role.is_oriented && is_value(clause.right())));
  });
}

}  // namespace valley::prover
