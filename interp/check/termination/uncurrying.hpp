// Uncurrying (Hirokawa, Middeldorp and Zankl, 2008): `app(app(f, x), y)` becomes `f2(x, y)`.
//
// In an applicative system one symbol heads every rule, so every pair can follow every other, and no order can tell
// functions apart. Uncurrying gives each function its own symbols, and keeps termination and non-termination.
#pragma once

#include <optional>
#include <vector>

#include "interp/check/termination/trs.hpp"

namespace valley::check {

struct Uncurried {
  SymbolId application{};
  std::vector<Arrow> rules;
};

/// Nothing unless a symbol is used for application, and no left side applies a variable. The rules must be plain.
std::optional<Uncurried> uncurry(System& system, const Trs& trs);

}  // namespace valley::check
