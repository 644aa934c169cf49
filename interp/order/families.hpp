// The families of orders, one file each. `make_order` chooses among them.
#pragma once

#include <memory>
#include <utility>

#include "interp/order/order.hpp"

namespace valley::order {

std::unique_ptr<Order> make_path_order(const Parameters& parameters, Meter& meter);
std::unique_ptr<Order> make_ac_path_order(const Parameters& parameters, Meter& meter);
std::unique_ptr<Order> make_associative_path_order(const Parameters& parameters, Meter& meter);
std::unique_ptr<Order> make_knuth_bendix_order(const Parameters& parameters, Meter& meter);
std::unique_ptr<Order> make_polynomial_order(const Parameters& parameters, Meter& meter);

/// That of kLeast if there is no AC letter.
std::int64_t highest_ac_rank(std::span<const Traits> letters);

/// Whether the interpretation stays among the integers from `least` up, and grows there with each argument.
bool is_monotone(const Interpretation& interpretation, std::uint32_t arity, std::uint64_t least);
/// Whether the interpretation of a binary letter obeys the axioms of its theory.
bool is_compatible(const Interpretation& interpretation, Theory theory);

/// Of two terms with one head: the first pair of arguments that differ, in the direction of `status`, if any do.
inline std::pair<Flat, Flat> first_difference(Flat s, Flat t, Status status) {
  std::pair<Flat, Flat> found;
  Flat b = t.first_argument();
  for (const Flat a : s.arguments()) {
    if (a != b) {
      found = {a, b};
      if (status != Status::RightToLeft) break;
    }
    b = b.next();
  }
  return found;
}

}  // namespace valley::order
