#include "interp/check/termination/uncurrying.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace valley::check {
namespace {

class Uncurrier {
 public:
  Uncurrier(System& system, SymbolId application)
      : system_(system), terms_(system.terms()), application_(application) {}

  std::optional<Uncurried> run(const Trs& trs) {
    bool applies_variable = false;
    for (const Arrow& rule : trs.rules()) {
      applies_variable = applies_variable || has_subterm(rule.left, [&](Term part) {
                           return part.is(application_) && part[0].is_variable();
                         });
      measure(rule.left);
      measure(rule.right);
    }
    if (applies_variable) return std::nullopt;
    Uncurried result{application_};
    for (const auto& [head, most] : most_applied_) add_symbols(head, most, trs.rules().front().source, result.rules);
    for (Arrow rule : trs.rules()) {
      // A rule for `f x` must also apply within `f x y`, which becomes one symbol.
      for (auto [head, applied] = spine(rule.left);; ++applied) {
        result.rules.push_back({convert(rule.left), convert(rule.right), rule.source});
        if (applied >= most_applied_[head.symbol()]) break;
        const Term further = terms_.variable(variable_bound(rule.left));
        for (Term* side : {&rule.left, &rule.right}) *side = terms_.apply(application_, {*side, further});
      }
    }
    return result;
  }

 private:
  /// What is applied, and to how many arguments.
  std::pair<Term, std::size_t> spine(Term term) const {
    std::size_t applied = 0;
    for (; term.is(application_); term = term[0]) ++applied;
    return {term, applied};
  }

  void measure(Term term) {
    visit_subterms(term, [&](Term part) {
      system_.tick(part.size());
      const auto [head, applied] = spine(part);
      if (head.is_application()) most_applied_[head.symbol()] = std::max(most_applied_[head.symbol()], applied);
      return true;
    });
  }

  /// `app(f1(x), y) -> f2(x, y)`, and so on.
  void add_symbols(SymbolId head, std::size_t most, RuleId source, std::vector<Arrow>& rules) {
    std::vector<Term> variables;
    for (std::uint32_t i = 0; i < system_[head].arity; ++i) variables.push_back(terms_.variable(i));
    for (SymbolId symbol = head; variables.size() < system_[head].arity + most; symbol = successors_[symbol]) {
      const Term partial = terms_.apply(symbol, variables);
      variables.push_back(terms_.variable(static_cast<std::uint32_t>(variables.size())));
      const auto arity = static_cast<std::uint32_t>(variables.size());
      successors_[symbol] =
          system_.add_symbol({.name = fmt::format("{}/{}", system_[head].name, arity), .arity = arity});
      rules.push_back({terms_.apply(application_, {partial, variables.back()}),
                       terms_.apply(successors_[symbol], variables), source});
    }
  }

  Term convert(Term term) {
    system_.tick();
    term = map_arguments(terms_, term, [&](Term part) { return convert(part); });
    if (!term.is(application_) || !term[0].is_application() || !successors_.contains(term[0].symbol())) return term;
    std::vector<Term> arguments(term[0].arguments().begin(), term[0].arguments().end());
    arguments.push_back(term[1]);
    return terms_.apply(successors_[term[0].symbol()], arguments);
  }

  System& system_;
  TermStore& terms_;
  SymbolId application_;
  std::map<SymbolId, std::size_t> most_applied_;
  /// The symbol with one more argument.
  std::map<SymbolId, SymbolId> successors_;
};

}  // namespace

std::optional<Uncurried> uncurry(System& system, const Trs& trs) {
  std::map<SymbolId, std::size_t> headed;
  for (const Arrow& rule : trs.rules()) {
    if (rule.left.arity() == 2) ++headed[rule.left.symbol()];
  }
  const auto busiest = std::ranges::max_element(headed, {}, &std::pair<const SymbolId, std::size_t>::second);
  if (busiest == headed.end() || 2 * busiest->second <= trs.rules().size()) return std::nullopt;
  return Uncurrier(system, busiest->first).run(trs);
}

}  // namespace valley::check
