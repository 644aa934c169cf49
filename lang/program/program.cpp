#include "lang/program/program.hpp"

#include <utility>

namespace valley {

void Program::add_rule(Rule rule) {
  const std::uint32_t head = index_of(rule.left.symbol());
  if (head >= rules_by_head_.size()) rules_by_head_.resize(head + 1);
  rules_by_head_[head].push_back(static_cast<std::uint32_t>(rules_.size()));
  rules_.push_back(std::move(rule));
}

std::span<const std::uint32_t> Program::rules_of(SymbolId symbol) const {
  if (index_of(symbol) >= rules_by_head_.size()) return {};
  return rules_by_head_[index_of(symbol)];
}

}  // namespace valley
