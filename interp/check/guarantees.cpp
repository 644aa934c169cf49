#include "interp/check/guarantees.hpp"

#include "interp/check/confluence.hpp"

namespace valley::check {

Guarantee Guarantees::of(SymbolId symbol) const {
  const auto known = symbols.find(symbol);
  return known == symbols.end() ? Guarantee() : known->second;
}

Guarantee Guarantees::of(Term term) const {
  Guarantee all{true, true, true};
  visit_subterms(term, [&](Term part) {
    if (!part.is_application()) return false;
    const Guarantee own = of(part.symbol());
    const bool divides_safely = (part.is(builtin::kDivide) || part.is(builtin::kModulo)) && !has_doubtful_divisor(part);
    all = {all.terminating && own.terminating, all.total && (own.total || divides_safely),
           all.deterministic && own.deterministic};
    return true;
  });
  return all;
}

Guarantees guarantees_of(const Program& program, std::span<const Term> terms, Budget& budget) {
  Guarantees found;
  SymbolSet roots;
  for (const Term term : terms) roots.insert_all(term);
  for (std::uint32_t i = 0; i < program.signature.size(); ++i) {
    const SymbolId id{i};
    if (program.signature[id].kind != SymbolKind::Constructor) continue;
    // A value may hold any constructor, and so be subject to its rules.
    if (!program.is_free(id)) roots.insert(id);
    found.symbols[id] = {true, true, true};
  }
  Analysis analysis(program, roots, budget);
  System& system = analysis.system;
  const Termination termination = prove_termination(analysis, system.all_rules(), Effort::Brief);
  if (termination.limit) throw LimitReached(*termination.limit);
  const SymbolSet ambiguous = not_confluent(analysis, termination.in_doubt);
  const SymbolSet dividing = analysis.doubtful_divisions();
  for (const SymbolId symbol : system.symbols()) {
    bool is_total = !analysis.partial().contains(symbol) && symbol != builtin::kDivide && symbol != builtin::kModulo;
    // What guards a division in a branch is not known to hold where that branch is called by itself.
    if (system.is_lifted(symbol) && dividing.contains(symbol)) is_total = false;
    found.symbols[symbol] = {!termination.in_doubt.contains(symbol), is_total, !ambiguous.contains(symbol)};
  }
  return found;
}

}  // namespace valley::check
