#pragma once

#include <stdexcept>

namespace valley {

/// What the user gave as an order is none. `what()` says why.
class BadOrder : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace valley
