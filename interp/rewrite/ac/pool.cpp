#include "interp/rewrite/ac/pool.hpp"

#include <sys/mman.h>

#include <algorithm>

namespace valley::ac {

/// Small objects are cut a row at a time. That keeps those of one size together, and in line with the cache.
void* Pool::cut(std::size_t words) {
  constexpr std::size_t kRowLength = 8;
  if (words >= kExactSizes) return take_lines(std::bit_ceil(words) * sizeof(void*));
  std::byte* row = take_lines(kRowLength * words * sizeof(void*));
  for (std::size_t i = kRowLength; --i > 0;) deallocate(row + i * words * sizeof(void*), words);
  return row;
}

std::byte* Pool::take_lines(std::size_t bytes) {
  constexpr std::size_t kLine = 64;
  if (bytes > space_left_) {
    const std::size_t count = (bytes + kLine + kChunkBytes - 1) / kChunkBytes;
    std::byte* start = take_chunks(count);
    new (start) Pool*(this);
    // Nothing else may start in the later chunks of a large object, since they have no header.
    if (count > 1) return start + kLine;
    space_ = start + kLine;
    space_left_ = kChunkBytes - kLine;
  }
  space_ += bytes;
  space_left_ -= bytes;
  return space_ - bytes;
}

std::byte* Pool::take_chunks(std::size_t count) {
  constexpr std::size_t kHugePage = std::size_t{1} << 21U;
  if (count > chunks_left_) {
    std::size_t size = std::max(count * kChunkBytes, std::min(bytes_, 4 * kHugePage));
    const std::size_t alignment = size < kHugePage / 2 ? kChunkBytes : kHugePage;
    size = (size + alignment - 1) / alignment * alignment;
    slabs_.emplace_back();
    slabs_.back().reset(static_cast<std::byte*>(std::aligned_alloc(alignment, size)));
    if (!slabs_.back()) throw std::bad_alloc();
    chunks_ = slabs_.back().get();
    chunks_left_ = size / kChunkBytes;
#ifdef MADV_HUGEPAGE
    if (alignment == kHugePage) madvise(chunks_, size, MADV_HUGEPAGE);
#endif
  }
  bytes_ += count * kChunkBytes;
  chunks_left_ -= count;
  chunks_ += count * kChunkBytes;
  return chunks_ - count * kChunkBytes;
}

}  // namespace valley::ac
