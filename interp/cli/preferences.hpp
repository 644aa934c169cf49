// What holds for every statement unless it says otherwise: given by flags, and changed by `:set`.
#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "interp/api/valley.hpp"

namespace valley::cli {

/// The kinds of statement that an option has a bearing on, as bits.
enum Use : unsigned { kEvaluating = 1, kCompleting = 2, kProving = 4, kChecking = 8, kAnyStatement = 15 };

struct Option {
  std::string_view name;
  /// Words in lower case are values as they stand. A switch has none.
  std::string_view placeholder;
  unsigned uses;
  std::string_view help;
  /// Whether a statement can give it after `with`.
  bool follows_with = true;
};

inline constexpr auto kOptions = std::to_array<Option>({
    {"timeout", "SECONDS|none", kAnyStatement, "Time limit. Default: none for eval and assert, else 10"},
    {"steps", "N", kAnyStatement, "Step limit. Default: none"},
    {"memory", "SIZE", kAnyStatement, "Memory limit, such as 200M. Default: half of what there is"},
    {"limit", "N|all", kEvaluating, "How many answers solve looks for. Default: 10"},
    {"search", "fair|depth", kEvaluating, "How solve searches. Default: fair"},
    {"order", "ORDER", kCompleting | kProving,
     "The reduction order, such as 'lpo(f, g)'. Default: one is searched for"},
    {"strategy", "decreasing|unit", kCompleting | kProving, "For conditional equations. Default: decreasing"},
    {"only", "orthogonality|termination|confluence|exhaustiveness", kChecking, "Check this property alone"},
    {"jobs", "N", kProving, "Threads for prove. Default: up to 2"},
    {"engine", "auto|native|bytecode|reference", kEvaluating, "What runs the statement. Default: auto"},
    {"trace", "", kEvaluating, "Show each step, on standard error"},
    {"stats", "", kAnyStatement, "Show the engine, counts, time and memory, on standard error"},
    {"graph", "FILE.dot", kEvaluating, "Draw each eval and solve into this file, for Graphviz", false},
    {"graph-nodes", "N", kEvaluating, "How many nodes each picture may have. Default: 50", false},
});

/// Null if there is none.
const Option* option_named(std::string_view name);

class Preferences {
 public:
  /// Both throw std::invalid_argument, with a message for the user, and then nothing has changed.
  void set(std::string_view name, std::string_view value);
  void unset(std::string_view name);

  /// Nothing for an option that has its default.
  std::optional<std::string> get(std::string_view name) const;
  api::Settings settings() const;

 private:
  std::map<std::string, std::string, std::less<>> given_;
};

}  // namespace valley::cli
