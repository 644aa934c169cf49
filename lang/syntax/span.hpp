#pragma once

#include <cstdint>

namespace valley {

/// A stretch of source text: byte offsets into one of the files of a `Sources`.
struct Span {
  std::uint32_t file = 0;
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
};

}  // namespace valley
