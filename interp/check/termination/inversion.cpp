#include "interp/check/termination/inversion.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace valley::check {
namespace {

class Inverter {
 public:
  explicit Inverter(System& system) : system_(system) {}

  /// Whether the term can be solved against a value. Only patterns stand where a rule looks at an argument.
  bool is_invertible(Term term) {
    system_.tick();
    if (term.is_variable()) return true;
    if (!system_.is_rigid(term) && !is_productive(term.symbol())) return false;
    for (std::size_t i = 0; i < term.arity(); ++i) {
      const bool is_passed_on = system_.is_rigid(term) || passes_on(term.symbol(), i);
      if (!(is_passed_on ? is_invertible(term[i]) : system_.is_pattern(term[i]))) return false;
    }
    return true;
  }

 private:
  /// Its rules lose no variable and copy none, and call only itself, under a constructor and on variables.
  bool is_productive(SymbolId function) {
    const auto [known, is_new] = productive_.try_emplace(function);
    if (!is_new) return known->second;
    const Symbol& symbol = system_[function];
    const auto is_fit = [&](RuleId id) {
      const Rule& rule = system_.rules()[id];
      return rule.conditions.empty() && !rule.otherwise && is_linear(rule.left) && is_linear(rule.right) &&
             Bound(rule.right).covers(rule.left) && !rule.right.is(function) && calls_only(function, rule.right) &&
             std::ranges::all_of(rule.left.arguments(), [&](Term part) { return system_.is_pattern(part); });
    };
    return known->second = symbol.kind == SymbolKind::Function && symbol.builtin == Builtin::None &&
                           symbol.theory == Theory::Free && std::ranges::all_of(system_.rules_of(function), is_fit);
  }

  bool calls_only(SymbolId function, Term term) const {
    bool holds = true;
    visit_subterms(term, [&](Term part) {
      const bool is_plain_call = part.is(function) && std::ranges::all_of(part.arguments(), &Term::is_variable);
      return holds = holds && (part.is_variable() || system_.is_rigid(part) || is_plain_call);
    });
    return holds;
  }

  /// Whether no rule looks at this argument, and recursive calls keep it in its place.
  bool passes_on(SymbolId function, std::size_t place) const {
    return std::ranges::all_of(system_.rules_of(function), [&](RuleId id) {
      const Rule& rule = system_.rules()[id];
      bool stays = rule.left[place].is_variable();
      visit_subterms(rule.right, [&](Term part) {
        for (std::size_t i = 0; part.is(function) && i < part.arity(); ++i)
          stays = stays && (i == place || part[i] != rule.left[place]);
        return stays;
      });
      return stays;
    });
  }

  System& system_;
  std::map<SymbolId, bool> productive_;
};

}  // namespace

bool searches_finitely(System& system, const Rule& rule) {
  if (system.source().notation != Notation::Valley) return false;
  Inverter inverter(system);
  Bound bound(rule.left);
  for (auto [kind, open, value] : rule.conditions) {
    if (kind == Condition::Kind::Join && bound.covers(open)) std::swap(open, value);
    if (!bound.covers(value)) return false;
    if (kind != Condition::Kind::Match && !bound.covers(open) && !inverter.is_invertible(open)) return false;
    bound.add(open);
  }
  return bound.covers(rule.right);
}

}  // namespace valley::check
