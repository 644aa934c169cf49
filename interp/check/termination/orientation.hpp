// The search for a reduction pair in which some pairs, or some rules, get smaller and none grows.
//
// For pairs, only the usable rules must not grow: those that can rewrite an argument which the ordering regards (Giesl,
// Thiemann, Schneider-Kamp and Falke, 2006). Rules that get smaller in a monotone ordering can be removed for good.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "interp/check/termination/ordering.hpp"
#include "interp/check/termination/pairs.hpp"

namespace valley::check {

struct Method {
  enum class Family : std::uint8_t { Projection, Polynomials, Arctic, PathOrder, WeightedPathOrder };

  /// To be read after "by".
  std::string_view name;
  Family family = Family::Polynomials;
  Shape shape;
  /// The bits of the greatest value.
  std::uint32_t width = 5;
  /// Bounds the solver's conflicts, which cost more in a larger formula.
  std::uint32_t effort = 1;
};

struct Orientation {
  std::vector<bool> is_strict;
  /// The parameters of the ordering.
  std::vector<std::string> phrases;
};

class Orienter {
 public:
  Orienter(System& system, const Marks& marks) : system_(system), marks_(marks) {}

  std::optional<Orientation> orient_pairs(const Problem& problem, const Method& method);
  /// The method must be monotone.
  std::optional<Orientation> orient_rules(const Trs& trs, const Method& method);

  /// No ordering here tells one literal from another, so all become one constant.
  Term without_literals(Term term);
  std::string name_of(SymbolId symbol) const;

 private:
  System& system_;
  const Marks& marks_;
  std::optional<SymbolId> literal_;
};

}  // namespace valley::check
