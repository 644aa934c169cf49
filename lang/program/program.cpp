#include "lang/program/program.hpp"

#include <algorithm>
#include <utility>

namespace valley {

Program::Program(const Program* base)
    : terms(&base->terms),
      signature(base->signature),
      notation(base->notation),
      condition_type(base->condition_type),
      standard_files(base->standard_files),
      lazy_lets(base->lazy_lets) {}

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

bool Program::is_standard(Span span) const { return std::ranges::count(standard_files, span.file) > 0; }

bool Program::is_standard(SymbolId symbol) const {
  const std::optional<std::uint32_t> file = signature[symbol].file;
  return !file || is_standard(Span{*file});
}

}  // namespace valley
