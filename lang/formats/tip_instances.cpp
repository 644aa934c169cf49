#include "lang/formats/tip_instances.hpp"

#include <fmt/core.h>

#include "lang/syntax/report.hpp"

namespace valley::tip {
namespace {

/// Only a function that calls itself at ever larger types comes near these.
constexpr std::uint32_t kLargestInstance = 1000;
constexpr std::size_t kMostCopies = 10'000;

}  // namespace

SymbolId Instances::copy_of(SymbolId function, std::span<const Term> types, Span use) {
  const Term instance = program_.terms.apply(function, types);
  if (const auto known = copies_.find(instance); known != copies_.end()) return known->second;
  if (instance.size() > kLargestInstance || copies_.size() >= kMostCopies) {
    fail(use, fmt::format("{} is used at too many sorts", quote(program_.signature[function].name)),
         {"it rests on a selector or a quantifier, which may mean something else at each; use `match` instead"});
  }
  undefined_.push_back(instance);
  return copies_[instance] = program_.signature.add(program_.signature[function]);
}

void Instances::define_copies() {
  while (!undefined_.empty()) {
    const Term instance = undefined_.back();
    undefined_.pop_back();
    definitions_.at(instance.symbol())(copies_.at(instance), Substitution(instance.arguments()));
  }
}

}  // namespace valley::tip
