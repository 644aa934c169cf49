// The REPL's commands, which start with a colon. They are called directives here, apart from those of the command line.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>

namespace valley::cli {

struct Directive {
  enum class Kind : std::uint8_t {
    Help,
    Load,
    Reload,
    Type,
    Rules,
    Why,
    Trace,
    Set,
    List,
    Undo,
    Unset,
    Clear,
    Save,
    Quit
  };

  Kind kind;
  std::string_view name;
  /// In brackets if it may be left out.
  std::string_view parameter;
  std::string_view help;
};

inline constexpr auto kDirectives = std::to_array<Directive>({
    {Directive::Kind::Help, ":help", "", "show this"},
    {Directive::Kind::Load, ":load", "FILE", "take a file's definitions, in place of the last's"},
    {Directive::Kind::Reload, ":reload", "", "read that file and the imports again"},
    {Directive::Kind::Type, ":type", "TERM", "show a term's type"},
    {Directive::Kind::Rules, ":rules", "NAME", "show a function's rules, or a type's constructors"},
    {Directive::Kind::Why, ":why", "TERM", "tell what keeps each stuck call from rewriting"},
    {Directive::Kind::Trace, ":trace", "[STATEMENT]", "show its steps; alone, turn tracing on or off"},
    {Directive::Kind::Set, ":set", "[OPTION VALUE]", "as in :set timeout 2; alone, show all options"},
    {Directive::Kind::List, ":list", "", "show the definitions typed here"},
    {Directive::Kind::Undo, ":undo", "", "forget the last of them"},
    {Directive::Kind::Clear, ":clear", "", "forget them all"},
    {Directive::Kind::Save, ":save", "[FILE]", "write the loaded file with them added, and load that"},
    {Directive::Kind::Unset, ":unset", "OPTION", "give an option its default again"},
    {Directive::Kind::Quit, ":quit", "", "leave"},
});

/// An abbreviation means the first that it fits. Null if there is none.
inline const Directive* directive_named(std::string_view name) {
  const auto fits = [&](const Directive& each) { return each.name.starts_with(name); };
  const auto* const found = std::ranges::find_if(kDirectives, fits);
  return found == kDirectives.end() ? nullptr : found;
}

}  // namespace valley::cli
