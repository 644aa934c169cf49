// The families of orders, one file each. `make_order` chooses among them.
#pragma once

#include <memory>
#include <utility>

#include "interp/order/order.hpp"

namespace valley::order {

std::unique_ptr<Order> make_path_order(const Parameters& parameters, Meter& meter);
std::unique_ptr<Order> make_knuth_bendix_order(const Parameters& parameters, Meter& meter);
std::unique_ptr<Order> make_polynomial_order(const Parameters& parameters, Meter& meter);

/// Whether the interpretation stays among the integers from `least` up, and grows there with each argument.
bool is_monotone(const Interpretation& interpretation, std::uint32_t arity, std::uint64_t least);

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
