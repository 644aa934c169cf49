// Values in order of size, and the values that are a little smaller than a given one.
//
// The size of a value is the number of its constructors. A number `n` counts as `1 + |n|`, and a character as its
// place in the theory's list.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "interp/induct/meter.hpp"
#include "interp/induct/theory.hpp"
#include "lang/term/function_ref.hpp"

namespace valley::induct {

std::size_t size_of_values(std::span<const Term> values, const Theory& theory);

class Enumeration {
 public:
  /// Answers whether to go on.
  using Visit = FunctionRef<bool(const Binding&)>;

  Enumeration(Theory& theory, Meter& meter) : theory_(theory), meter_(meter) {}

  /// Visits the tuples of values whose sizes add up to `size`. False if it was stopped, or the meter passed `deadline`.
  bool for_tuples(std::span<const SortId> sorts, std::size_t size, std::uint64_t deadline, Visit visit);

 private:
  bool extend(std::span<const SortId> sorts, std::size_t size, Binding& tuple, Visit visit);
  /// Null at the deadline.
  const std::vector<Term>* values_of(SortId sort, std::size_t size);

  Theory& theory_;
  Meter& meter_;
  std::uint64_t deadline_ = 0;
  std::map<std::pair<SortId, std::size_t>, std::vector<Term>> values_;
};

/// The value with one part replaced by something smaller, the largest savings first.
std::vector<Term> shrinkings_of(Term value, SortId sort, Theory& theory);

}  // namespace valley::induct
