#include "interp/cli/colour.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdlib>

namespace valley::cli {
namespace {

std::string_view variable_of_environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

std::string code_of(Colour colour) {
  return fmt::format("\x1b[{}{}m", colour == Colour::Faint ? "" : "1;", static_cast<int>(colour));
}

}  // namespace

bool is_screen(int descriptor) { return variable_of_environment("TERM") != "dumb" && isatty(descriptor) != 0; }

Painter::Painter(int descriptor) : is_on_(variable_of_environment("NO_COLOR").empty() && is_screen(descriptor)) {}

std::string Painter::operator()(Colour colour, std::string_view text) const {
  return is_on_ ? fmt::format("{}{}\x1b[0m", code_of(colour), text) : std::string(text);
}

std::string Painter::prompt(Colour colour, std::string_view text) const {
  return is_on_ ? fmt::format("\1{}\2{}\1\x1b[0m\2", code_of(colour), text) : std::string(text);
}

}  // namespace valley::cli
