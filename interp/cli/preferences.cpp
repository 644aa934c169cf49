#include "interp/cli/preferences.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <stdexcept>

#include "interp/cli/memory.hpp"
#include "lang/syntax/report.hpp"

namespace valley::cli {
namespace {

constexpr std::size_t kUsualNodes = 50;
constexpr std::size_t kMostNodes = 10'000;

std::size_t count_of_nodes(std::string_view text) {
  std::size_t count = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), count);
  if (error == std::errc() && end == text.end() && count >= 1 && count <= kMostNodes) return count;
  throw std::invalid_argument(fmt::format("`graph-nodes` takes a number from 1 to {}, not `{}`", kMostNodes, text));
}

void check_name(std::string_view name) {
  if (option_named(name) != nullptr) return;
  Speller speller(name);
  for (const Option& option : kOptions) speller.consider(option.name);
  const Notes guess = speller.suggestion();
  throw std::invalid_argument(
      fmt::format("there is no option `{}`; {}", name, guess.empty() ? ":set lists them" : guess[0]));
}

}  // namespace

const Option* option_named(std::string_view name) {
  const auto* const found = std::ranges::find(kOptions, name, &Option::name);
  return found == kOptions.end() ? nullptr : found;
}

void Preferences::set(std::string_view name, std::string_view value) {
  check_name(name);
  if (name == "graph") {
    // Otherwise `valley --graph program.vly` would replace the program.
    if (!value.ends_with(".dot") && !value.ends_with(".gv")) {
      throw std::invalid_argument(fmt::format("`graph` takes a file that ends in `.dot` or `.gv`, not `{}`", value));
    }
  } else if (name == "graph-nodes") {
    count_of_nodes(value);
  } else {
    api::Settings().set(name, value);
  }
  given_[std::string(name)] = value.empty() ? "true" : value;
}

void Preferences::unset(std::string_view name) {
  check_name(name);
  given_.erase(std::string(name));
}

std::optional<std::string> Preferences::get(std::string_view name) const {
  const auto found = given_.find(name);
  return found == given_.end() ? std::nullopt : std::optional(found->second);
}

api::Settings Preferences::settings() const {
  api::Settings settings;
  if (!get("memory")) settings.set("memory", std::to_string(available_memory() / 2));
  for (const auto& [name, value] : given_) {
    if (!name.starts_with("graph")) settings.set(name, value);
  }
  if (get("graph")) settings.draw(get("graph-nodes") ? count_of_nodes(*get("graph-nodes")) : kUsualNodes);
  return settings;
}

}  // namespace valley::cli
