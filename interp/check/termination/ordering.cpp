#include "interp/check/termination/ordering.hpp"

#include <fmt/core.h>

namespace valley::check {

std::string parameter_name(std::size_t argument, std::size_t arity) {
  return arity <= 3 ? std::string(1, "xyz"[argument]) : fmt::format("x{}", argument + 1);
}

std::string call_on_parameters(const Alphabet& alphabet, SymbolId symbol) {
  const std::size_t arity = alphabet.system[symbol].arity;
  std::string text = alphabet.name(symbol);
  for (std::size_t i = 0; i < arity; ++i) text += (i == 0 ? "(" : ", ") + parameter_name(i, arity);
  return arity == 0 ? text : text + ")";
}

}  // namespace valley::check
