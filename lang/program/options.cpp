#include "lang/program/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <span>

#include "lang/syntax/report.hpp"

namespace valley {
namespace {

template <typename Number>
std::optional<Number> number(std::string_view text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

std::optional<std::uint64_t> count(std::string_view text) {
  const auto value = number<std::uint64_t>(text);
  return value == 0U ? std::nullopt : value;
}

std::optional<double> amount(std::string_view text) {
  const auto value = number<double>(text);
  return value && std::isfinite(*value) && *value > 0 ? value : std::nullopt;
}

/// `200M`, `1.5 GiB`, `64kb`, or a number of bytes.
std::optional<std::uint64_t> size(std::string_view text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789."));
  std::string unit;
  for (const char c : text.substr(digits.size())) {
    if (c != ' ') unit += static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
  }
  const std::size_t power = unit.empty() ? 0 : std::string_view("KMGT").find(unit[0]) + 1;
  const std::string_view rest = std::string_view(unit).substr(power > 0 ? 1 : 0);
  const double bytes = std::ldexp(amount(digits).value_or(0), static_cast<int>(10 * power));
  if (bytes < 1 || bytes >= 0x1p63 || !(rest.empty() || rest == "B" || (power > 0 && rest == "IB")))
    return std::nullopt;
  return static_cast<std::uint64_t>(bytes);
}

// Each is in the order of its enumeration.
constexpr auto kTruths = std::to_array<std::string_view>({"false", "true"});
constexpr auto kSearches = std::to_array<std::string_view>({"fair", "depth"});
constexpr auto kEngines = std::to_array<std::string_view>({"auto", "bytecode", "native", "reference"});
constexpr auto kStrategies = std::to_array<std::string_view>({"decreasing", "unit"});
constexpr auto kProperties =
    std::to_array<std::string_view>({"orthogonality", "termination", "confluence", "exhaustiveness"});

template <typename Choice>
std::optional<Choice> one_of(std::string_view text, std::span<const std::string_view> words) {
  const auto found = std::ranges::find(words, text);
  return found == words.end() ? std::nullopt : std::optional(static_cast<Choice>(found - words.begin()));
}

std::optional<bool> switched(std::string_view text) { return text.empty() ? true : one_of<bool>(text, kTruths); }

template <typename Value>
bool set(std::optional<Value>& option, std::optional<Value> value) {
  if (value) option = value;
  return value.has_value();
}

struct Option {
  std::string_view name;
  std::string_view takes;
  bool (*read)(std::string_view text, Options& options);
};

constexpr auto kOptions = std::to_array<Option>({
    {"timeout", "a positive number of seconds, or `none`",
     [](auto text, auto& options) { return set(options.timeout, text == "none" ? Options::kNever : amount(text)); }},
    {"steps", "a positive whole number", [](auto text, auto& options) { return set(options.steps, count(text)); }},
    {"memory", "a size such as `200M` or `2G`",
     [](auto text, auto& options) { return set(options.memory, size(text)); }},
    {"limit", "a positive whole number, or `all`",
     [](auto text, auto& options) { return set(options.limit, text == "all" ? Options::kAll : count(text)); }},
    {"search", "`fair` or `depth`",
     [](auto text, auto& options) { return set(options.search, one_of<Search>(text, kSearches)); }},
    {"engine", "`auto`, `bytecode`, `native` or `reference`",
     [](auto text, auto& options) { return set(options.engine, one_of<Engine>(text, kEngines)); }},
    {"trace", "`true`, `false` or nothing",
     [](auto text, auto& options) { return set(options.trace, switched(text)); }},
    {"stats", "`true`, `false` or nothing",
     [](auto text, auto& options) { return set(options.stats, switched(text)); }},
    {"jobs", "a positive whole number", [](auto text, auto& options) { return set(options.jobs, count(text)); }},
    {"order", "an order such as `lpo(f, g)`",
     [](auto text, auto& options) { return !text.empty() && set(options.order, std::optional<std::string>(text)); }},
    {"strategy", "`decreasing` or `unit`",
     [](auto text, auto& options) { return set(options.strategy, one_of<Strategy>(text, kStrategies)); }},
    {"only", "`orthogonality`, `termination`, `confluence` or `exhaustiveness`",
     [](auto text, auto& options) { return set(options.only, one_of<Property>(text, kProperties)); }},
});

std::string unknown_option(std::string_view name) {
  Speller speller(name);
  std::vector<std::string_view> names;
  for (const Option& option : kOptions) {
    speller.consider(option.name);
    names.push_back(option.name);
  }
  const Notes suggestion = speller.suggestion();
  return fmt::format("unknown option {}; {}", quote(name),
                     suggestion.empty() ? fmt::format("there are {}", fmt::join(names, ", ")) : suggestion[0]);
}

}  // namespace

std::optional<std::string> parse_option(std::string_view name, std::string_view text, Options& options) {
  const auto* const option = std::ranges::find(kOptions, name, &Option::name);
  if (option == kOptions.end()) return unknown_option(name);
  if (option->read(text, options)) return std::nullopt;
  const auto is_named = [&](const Option& other) {
    return text.find(fmt::format(" {}", other.name)) != std::string_view::npos;
  };
  const bool is_misshapen = text.starts_with('=') || std::ranges::any_of(kOptions, is_named);
  return fmt::format("{} takes {}{}{}", quote(name), option->takes, text.empty() ? "" : ", not " + quote(text),
                     is_misshapen ? "; options are written as in `with limit 2, timeout 5`" : "");
}

std::string show_options(const Options& options) {
  std::vector<std::string> parts;
  const auto number = [&](std::string_view name, const auto& value) {
    if (value) parts.push_back(fmt::format("{} {}", name, *value));
  };
  const auto choice = [&](std::string_view name, const auto& value, std::span<const std::string_view> words) {
    if (value) parts.push_back(fmt::format("{} {}", name, words[static_cast<std::size_t>(*value)]));
  };
  if (options.timeout == Options::kNever) parts.emplace_back("timeout none");
  if (options.timeout != Options::kNever) number("timeout", options.timeout);
  if (options.limit == Options::kAll) parts.emplace_back("limit all");
  if (options.limit != Options::kAll) number("limit", options.limit);
  number("steps", options.steps);
  number("memory", options.memory);
  number("jobs", options.jobs);
  choice("search", options.search, kSearches);
  choice("engine", options.engine, kEngines);
  choice("trace", options.trace, kTruths);
  choice("stats", options.stats, kTruths);
  choice("strategy", options.strategy, kStrategies);
  choice("only", options.only, kProperties);
  if (options.order) parts.push_back("order " + *options.order);
  return fmt::format("{}", fmt::join(parts, ", "));
}

Options merge(const Options& preferred, const Options& fallback) {
  Options merged = fallback;
  const auto prefer = [&](auto... option) { (set(merged.*option, preferred.*option), ...); };
  prefer(&Options::timeout, &Options::steps, &Options::memory, &Options::limit, &Options::search, &Options::engine,
         &Options::trace, &Options::stats, &Options::jobs, &Options::order, &Options::strategy, &Options::only);
  return merged;
}

}  // namespace valley
