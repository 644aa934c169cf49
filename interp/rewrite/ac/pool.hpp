// Memory for small objects that come and go: one free list for each size.
//
// It is cut from aligned chunks that start with a pointer to their pool. So an object can be given back by its address
// alone, and a counted reference needs to be no more than a pointer.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <new>
#include <vector>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#endif

namespace valley::ac {

struct Node;

class Pool {
 public:
  Pool() = default;
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;

  static Pool& of(const void* object) {
    return **reinterpret_cast<Pool* const*>(reinterpret_cast<std::uintptr_t>(object) & ~(kChunkBytes - 1));
  }

  /// Sizes are in words of 8 bytes, and are not 0.
  void* allocate(std::size_t words) {
    Free*& list = free_[class_of(words)];
    if (list == nullptr) return cut(words);
    Free* first = list;
    mark(first, words, true);
    list = first->next;
    return first;
  }

  void deallocate(void* object, std::size_t words) {
    Free*& list = free_[class_of(words)];
    list = new (object) Free{list};
    mark(object, words, false);
  }

  /// All that was ever handed out.
  std::size_t bytes() const { return bytes_; }

  /// Nodes that have lost their last reference, and have yet to let go of their parts.
  Node* dying = nullptr;
  bool is_burying = false;

 private:
  static constexpr std::size_t kChunkBytes = std::size_t{1} << 16U;
  /// Larger sizes are rounded up to a power of two.
  static constexpr std::size_t kExactSizes = 64;

  struct Free {
    Free* next;
  };
  struct Release {
    void operator()(std::byte* slab) const { std::free(slab); }
  };

  static std::size_t class_of(std::size_t words) {
    return words < kExactSizes ? words : kExactSizes + std::bit_width(words - 1);
  }
  /// Lets AddressSanitizer see a use after `deallocate`.
  static void mark([[maybe_unused]] void* object, [[maybe_unused]] std::size_t words, [[maybe_unused]] bool is_in_use) {
#ifdef __SANITIZE_ADDRESS__
    (is_in_use ? __asan_unpoison_memory_region : __asan_poison_memory_region)(object, words * sizeof(void*));
#endif
  }
  void* cut(std::size_t words);
  std::byte* take_lines(std::size_t bytes);
  std::byte* take_chunks(std::size_t count);

  std::array<Free*, kExactSizes + 64> free_{};
  std::vector<std::unique_ptr<std::byte, Release>> slabs_;
  /// What is left of the newest slab, and of the newest chunk.
  std::byte* chunks_ = nullptr;
  std::size_t chunks_left_ = 0;
  std::byte* space_ = nullptr;
  std::size_t space_left_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace valley::ac
