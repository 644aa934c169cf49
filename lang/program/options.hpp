// What a statement's `with` and the command line's flags can both say.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

namespace valley {

enum class Search : std::uint8_t { Fair, Depth };
enum class Engine : std::uint8_t { Auto, Bytecode, Native, Reference };
enum class Strategy : std::uint8_t { Decreasing, Unit };
enum class Property : std::uint8_t { Orthogonality, Termination, Confluence, Exhaustiveness };

/// An option that is not set was not given.
struct Options {
  /// `limit all`.
  static constexpr std::uint64_t kAll = std::numeric_limits<std::uint64_t>::max();
  /// `timeout none`.
  static constexpr double kNever = std::numeric_limits<double>::infinity();

  std::optional<double> timeout;
  std::optional<std::uint64_t> steps;
  std::optional<std::uint64_t> memory;
  std::optional<std::uint64_t> limit;
  std::optional<Search> search;
  std::optional<Engine> engine;
  std::optional<bool> trace;
  std::optional<bool> stats;
  std::optional<std::uint64_t> jobs;
  /// As written.
  std::optional<std::string> order;
  std::optional<Strategy> strategy;
  std::optional<Property> only;
};

/// Sets the option `name` from `text`, as in `timeout` and `2.5`, or `memory` and `200M`. A switch such as `trace`
/// needs no text. Gives a message when either is wrong.
std::optional<std::string> parse_option(std::string_view name, std::string_view text, Options& options);

/// Those that are set, as after `with`.
std::string show_options(const Options& options);

/// Each option of `preferred` that is set, and the others from `fallback`.
Options merge(const Options& preferred, const Options& fallback);

}  // namespace valley
