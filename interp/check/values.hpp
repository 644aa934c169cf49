// Types of terms, and small ground terms of a type: the stuff that witnesses are made of.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "interp/check/system.hpp"

namespace valley::check {

/// The most general types of the variables of some terms, by their numbers. Nothing if a term is ill typed.
std::optional<std::vector<Term>> infer_types(System& system, std::span<const Term> terms);

class Values {
 public:
  /// With `with_calls`, the terms hold defined functions as well as constructors.
  explicit Values(System& system, bool with_calls = false) : system_(system), with_calls_(with_calls) {}

  /// Offers instances of the terms, the smallest first, until `accept` answers true or `limit` were offered. A variable
  /// is left in place if its type has no known value. Integers are taken from around the literals in `hints`.
  bool find_instance(std::span<const Term> terms, std::span<const Term> hints, std::size_t limit,
                     const std::function<bool(const Substitution&)>& accept);

 private:
  const std::vector<Term>& of_type(Term type, std::size_t depth);
  std::vector<Term> built_by(SymbolId symbol, Term type, std::size_t depth);
  void gather_literals(std::span<const Term> hints);

  System& system_;
  bool with_calls_;
  std::vector<Term> integers_;
  std::vector<Term> characters_;
  /// For each depth.
  std::vector<std::unordered_map<Term, std::vector<Term>>> known_;
};

}  // namespace valley::check
