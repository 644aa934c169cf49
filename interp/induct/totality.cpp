#include "interp/induct/totality.hpp"

#include <utility>

#include "interp/check/components.hpp"
#include "lang/term/subterms.hpp"

namespace valley::induct {
namespace {

class Totality {
 public:
  Totality(Problem& problem, const check::Guarantees& guarantees, std::size_t loaded_symbols)
      : program_(problem.program),
        theory_(problem.theory),
        guarantees_(guarantees),
        loaded_symbols_(loaded_symbols),
        users_(theory_.operators.size()) {}

  void run() {
    for (std::uint32_t i = 1; i < theory_.operators.size(); ++i) {
      Operator& each = theory_.operators[i];
      const check::Guarantee guarantee = guarantee_of(each);
      each.terminates = guarantee.terminating;
      each.is_total = each.terminates && (guarantee.total || leads_into_sort(each));
      note_uses(i);
    }
    number_cycles();
    spread_open_cases();
    spread_doubts();
  }

 private:
  /// A stuck call is then as good as any other normal form.
  bool leads_into_sort(const Operator& each) const { return theory_.sorts[each.result].kind == Sort::Kind::Abstract; }

  check::Guarantee guarantee_of(const Operator& each) const {
    constexpr check::Guarantee kAll{true, true, true};
    if (program_.is_free(each.source) || index_of(each.source) >= loaded_symbols_) return kAll;
    if (each.is_comparison()) return theory_.sorts[each.parameters[0]].is_comparable ? kAll : check::Guarantee();
    switch (each.builtin) {
      case Builtin::None: return guarantees_.of(each.source);
      // A function that can be given itself may loop without any recursion.
      case Builtin::Apply: return theory_.sorts[each.parameters[0]].is_recursive ? check::Guarantee() : kAll;
      case Builtin::Numeral: return theory_.sorts[each.result].is_free ? kAll : check::Guarantee();
      default: return {.terminating = true, .total = each.is_ring_operation()};
    }
  }

  void note_uses(std::uint32_t user) {
    const Operator& each = theory_.operators[user];
    if (each.role == Operator::Role::Closure) users_[index_of(each.target)].push_back(user);
    if (each.builtin != Builtin::None) return;
    for (const LawId id : each.rules) {
      Law rule = theory_.laws[id];
      rule.left = theory_.terms.apply(Theory::kTuple, rule.left.arguments());
      for (const SymbolId used : heads_in(theory_.key_of(rule))) users_[index_of(used)].push_back(user);
    }
  }

  void number_cycles() {
    std::uint32_t cycles = 0;
    for (const std::vector<std::uint32_t>& cycle : check::cyclic_components(users_)) {
      ++cycles;
      for (const std::uint32_t member : cycle) theory_.operators[member].cycle = cycles;
    }
  }

  /// No cases cover a `sort`: it may hold stuck calls, and what no operation builds.
  void spread_open_cases() {
    std::vector<std::uint32_t> pending;
    for (std::uint32_t i = 1; i < theory_.operators.size(); ++i) {
      if (theory_.operators[i].looks_into_sort) pending.push_back(i);
    }
    while (!pending.empty()) {
      const std::uint32_t next = pending.back();
      pending.pop_back();
      Operator& each = theory_.operators[next];
      if (leads_into_sort(each) || !std::exchange(each.is_total, false)) continue;
      pending.insert(pending.end(), users_[next].begin(), users_[next].end());
    }
  }

  /// Nothing is guaranteed of what uses a partial function value or comparison, or rules that are left out.
  void spread_doubts() {
    std::vector<std::uint32_t> pending;
    for (std::uint32_t i = 1; i < theory_.operators.size(); ++i) {
      const Operator& each = theory_.operators[i];
      const bool is_doubtful = each.role == Operator::Role::Closure ? !theory_[each.target].is_total
                                                                    : !each.is_total && each.builtin >= Builtin::Equal;
      if (is_doubtful || each.lacks_rules) pending.push_back(i);
    }
    while (!pending.empty()) {
      const std::uint32_t next = pending.back();
      pending.pop_back();
      theory_.operators[next].is_total = theory_.operators[next].terminates = false;
      for (const std::uint32_t user : std::exchange(users_[next], {})) pending.push_back(user);
    }
  }

  const Program& program_;
  Theory& theory_;
  const check::Guarantees& guarantees_;
  std::size_t loaded_symbols_;
  /// For each operator, those whose rules or closures have it.
  check::Graph users_;
};

}  // namespace

void find_total_operators(Problem& problem, const check::Guarantees& guarantees, std::size_t loaded_symbols) {
  Totality(problem, guarantees, loaded_symbols).run();
}

}  // namespace valley::induct
