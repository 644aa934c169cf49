#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "interp/order/specification.hpp"

namespace valley::order {
namespace {

constexpr std::array kFamilies{"lpo", "rpo", "kbo", "poly", "apo"};
constexpr std::array kStatuses{"lr", "rl", "mul"};

std::string argument_name(std::uint32_t i) { return i < 3 ? std::string(1, "xyz"[i]) : fmt::format("x{}", i + 1); }

std::string show_interpretation(const Traits& letter) {
  std::vector<std::string> arguments;
  for (std::uint32_t i = 0; i < letter.arity; ++i) arguments.push_back(argument_name(i));
  std::vector<std::string> monomials;
  for (const auto& [coefficient, factors] : letter.interpretation) {
    std::vector<std::string> parts;
    if (coefficient != 1 || factors.empty()) parts.push_back(std::to_string(coefficient));
    for (const std::uint32_t i : factors) parts.push_back(arguments[i]);
    monomials.push_back(fmt::format("{}", fmt::join(parts, "*")));
  }
  const std::string profile = arguments.empty() ? "" : fmt::format("({})", fmt::join(arguments, ", "));
  return fmt::format("{} = {}", profile, fmt::join(monomials, " + "));
}

std::string show_traits(const Traits& letter, Family family) {
  if (family == Family::Poly) return show_interpretation(letter);
  std::string text;
  const bool takes_status = letter.arity > 1 && letter.theory == Theory::Free;
  if (takes_status && (family == Family::Rpo || letter.status != Status::LeftToRight)) {
    text = fmt::format(" {}", kStatuses[static_cast<std::size_t>(letter.status)]);
  }
  return family == Family::Kbo ? fmt::format("{} = {}", text, letter.weight) : text;
}

}  // namespace

std::string show_order(const Parameters& parameters, std::span<const std::string> names) {
  std::vector<std::size_t> named;
  bool has_status = false;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (!names[i].empty()) named.push_back(i);
    has_status = has_status || (parameters.letters[i].arity > 1 && parameters.letters[i].status != Status::LeftToRight);
  }
  std::ranges::sort(named, std::greater(), [&](std::size_t i) { return parameters.letters[i].rank; });
  const Family family = parameters.family == Family::Rpo && !has_status ? Family::Lpo : parameters.family;
  std::vector<std::string> items;
  for (const std::size_t i : named) items.push_back(names[i] + show_traits(parameters.letters[i], family));
  return fmt::format("{}({})", kFamilies[static_cast<std::size_t>(family)], fmt::join(items, ", "));
}

}  // namespace valley::order
