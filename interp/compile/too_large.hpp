#pragma once

#include <stdexcept>

namespace valley {

/// A program has more of something than the bits of a header can count. The rewriter has no such limits.
class TooLargeToCompile : public std::length_error {
 public:
  using std::length_error::length_error;
};

}  // namespace valley
