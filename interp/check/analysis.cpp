#include "interp/check/analysis.hpp"

#include <utility>

#include "interp/check/division.hpp"
#include "interp/check/functionals.hpp"
#include "lang/program/axioms.hpp"

namespace valley::check {

const Overlaps& Analysis::overlaps() {
  if (!overlaps_) overlaps_ = find_overlaps(system, stepper);
  return *overlaps_;
}

const std::vector<Coverage>& Analysis::coverage() {
  if (!partial_) cover_all();
  return coverage_;
}

const SymbolSet& Analysis::partial() {
  if (!partial_) cover_all();
  return *partial_;
}

const SymbolSet& Analysis::dividing() {
  if (!partial_) cover_all();
  return dividing_;
}

SymbolSet Analysis::doubtful_divisions() {
  SymbolSet heads;
  for (RuleId id = 0; id < system.rules().size(); ++id) {
    for (const Term term : terms_of(system.rules()[id])) {
      if (has_subterm(term, has_doubtful_divisor)) heads.insert(system.head_of(id));
    }
  }
  return system.callers(std::move(heads));
}

SymbolSet Analysis::find_divisions() {
  SymbolSet found;
  const SymbolSet doubtful = doubtful_divisions();
  if (doubtful.is_empty()) return found;
  Tableau tableau(system, stepper, overlaps().ambiguous);
  for (RuleId id = 0; id < system.rules().size(); ++id) {
    const SymbolId head = system.head_of(id);
    const bool is_in_context = system[head].origin == Origin::If || system[head].origin == Origin::Let;
    if (doubtful.contains(head) && !is_in_context && may_divide_by_zero(system, tableau, id)) found.insert(head);
  }
  return found;
}

/// A sum that becomes a value may leave the sums of another symbol unrewritten.
void Analysis::find_builders() {
  for (bool has_changed = system.has_theories(); std::exchange(has_changed, false);) {
    for (const SymbolId symbol : system.symbols()) {
      const Term type = system[symbol].result;
      if (!system.modulo().theories().is_ac(symbol) || system.is_builder(symbol) || !type.is_application()) continue;
      if (type.is(builtin::kInt) || type.is(builtin::kChar) ||
          coverage_of(system, stepper, engine, symbol, {}).gaps.empty())
        continue;
      system.add_builder(symbol);
      has_changed = true;
    }
  }
}

/// All functions are first taken to be total. One whose conditions turn out to call a partial one is looked at again.
void Analysis::cover_all() {
  coverage_.clear();
  find_builders();
  SymbolSet faulty;
  for (const SymbolId symbol : system.symbols()) {
    if (system[symbol].kind != SymbolKind::Function || system[symbol].builtin != Builtin::None ||
        system.is_builder(symbol))
      continue;
    const Coverage& found = coverage_.emplace_back(coverage_of(system, stepper, engine, symbol, {}));
    if (!found.gaps.empty() || found.is_cut_short) faulty.insert(symbol);
  }
  dividing_ = find_divisions();
  faulty.insert_all(dividing_);
  faulty.insert_all(comparing_functions(system));
  SymbolSet stuck = system.callers(std::move(faulty));
  for (Coverage& found : coverage_) {
    if (found.tested.meets(stuck) && found.gaps.empty())
      found = coverage_of(system, stepper, engine, found.function, stuck);
  }
  partial_ = std::move(stuck);
}

}  // namespace valley::check
