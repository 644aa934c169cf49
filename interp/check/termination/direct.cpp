#include "interp/check/termination/direct.hpp"

#include <algorithm>
#include <map>

#include "interp/order/search.hpp"

namespace valley::check {
namespace {

constexpr std::size_t kMostCells = 1500;

class Flattener {
 public:
  Flattener(System& system, Orienter& orienter) : system_(system), orienter_(orienter) {
    letters.letters.resize(1);
    names.resize(1);
  }

  order::Cells flatten(Term term) {
    order::Cells cells;
    write(orienter_.without_literals(term), cells);
    return cells;
  }

  order::Parameters letters;
  std::vector<std::string> names;

 private:
  void write(Term term, order::Cells& out) {
    if (term.is_variable()) return out.push_back(order::variable_cell(term.variable()));
    check_depth();
    const auto [letter, is_new] = numbers_.try_emplace(term.symbol(), static_cast<order::Letter>(names.size()));
    if (is_new) {
      const Theory theory = system_[term.symbol()].theory;
      letters.extend(static_cast<std::uint32_t>(term.arity()),
                     theory == Theory::Associative ? Theory::AssociativeCommutative : theory);
      names.push_back(orienter_.name_of(term.symbol()));
    }
    out.push_back({letter->second, term.size()});
    for (const Term argument : term.arguments()) write(argument, out);
  }

  System& system_;
  Orienter& orienter_;
  std::map<SymbolId, order::Letter> numbers_;
};

}  // namespace

std::vector<Arrow> rules_reached(const Trs& trs, SymbolSet roots) {
  std::vector<Arrow> rules;
  for (std::vector<SymbolId> pending = roots.members(); !pending.empty();) {
    const SymbolId symbol = pending.back();
    pending.pop_back();
    for (const std::uint32_t id : trs.rules_of(symbol)) {
      visit_subterms(rules.emplace_back(trs.rules()[id]).right, [&](Term part) {
        if (part.is_application() && roots.insert(part.symbol())) pending.push_back(part.symbol());
        return true;
      });
    }
  }
  return rules;
}

std::optional<std::string> find_reduction_order(System& system, Orienter& orienter, std::span<const Arrow> rules) {
  std::size_t size = 0;
  for (const Arrow& rule : rules) size += std::size_t{rule.left.size()} + rule.right.size();
  if (size > kMostCells) return std::nullopt;
  Flattener flattener(system, orienter);
  std::vector<std::pair<order::Cells, order::Cells>> sides;
  for (const Arrow& rule : rules) sides.emplace_back(flattener.flatten(rule.left), flattener.flatten(rule.right));
  std::vector<order::Wish> wishes;
  for (const auto& [left, right] : sides) wishes.push_back({order::Flat(left), {order::Flat(right)}});

  for (const order::Family family : {order::Family::Rpo, order::Family::Kbo, order::Family::Apo}) {
    const std::ptrdiff_t sums = flattener.letters.ac_letters();
    if (family == order::Family::Apo && (sums == 0 || sums > 2)) continue;
    const order::Proposal proposal = order::find_order({.family = family}, flattener.letters, wishes, system.meter());
    if (std::find(proposal.granted.begin(), proposal.granted.end(), false) != proposal.granted.end()) continue;
    return order::show_order(proposal.parameters, flattener.names);
  }
  return std::nullopt;
}

}  // namespace valley::check
