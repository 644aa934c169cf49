#include "interp/machine/heap.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <new>

#include "lang/program/budget.hpp"

namespace valley {
namespace {

constexpr std::size_t kSpaces = 9;
constexpr std::size_t kHugePage = std::size_t{2} << 20U;
constexpr std::size_t kKeptBytes = std::size_t{8} << 20U;
constexpr std::uint64_t kLargestLimit = std::uint64_t{1} << 40U;
/// Room for what is allocated between two polls.
constexpr std::uint64_t kSlack = std::uint64_t{1} << 30U;
constexpr std::uint64_t kSmallestStride = std::uint64_t{16} << 20U;

}  // namespace

void Space::clear() {
  if (bytes() > kKeptBytes) madvise(start + kKeptBytes / sizeof(Word), bytes() - kKeptBytes, MADV_DONTNEED);
  top = start;
}

Heap::~Heap() { release(); }

void Heap::release() {
  if (reservation_ != nullptr) munmap(reservation_, kSpaces * stride_ + kHugePage);
  reservation_ = nullptr;
}

void Heap::reset(std::uint64_t limit) {
  limit = std::min(limit, kLargestLimit);
  if (reservation_ == nullptr || limit > requested_) reserve(limit);
  limit_ = std::min(limit, granted_);
  for (Space* space :
       {&choices, &trail, &saved, &stack, &nursery, &old.front(), &old.back(), &survivors.front(), &survivors.back()}) {
    space->clear();
  }
  remembered.clear();
  old_allowance = std::min<std::size_t>(kKeptBytes, limit_ / 4);
}

void Heap::run_out() const {
  if (limit_ == granted_ && granted_ < requested_) throw std::bad_alloc();
  throw LimitReached(Limit::Memory);
}

void Heap::reserve(std::uint64_t limit) {
  release();
  for (stride_ = (2 * limit + kSlack) / kHugePage * kHugePage;; stride_ = stride_ / 2 / kHugePage * kHugePage) {
    if (stride_ < kSmallestStride) throw std::bad_alloc();
    void* found = mmap(nullptr, kSpaces * stride_ + kHugePage, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (found == MAP_FAILED) continue;
    reservation_ = found;
    break;
  }
  requested_ = limit;
  granted_ = std::min<std::uint64_t>(limit, stride_ / 2);

  const Word first = (reinterpret_cast<Word>(reservation_) + kHugePage - 1) / kHugePage * kHugePage;
  const auto space = [&](std::size_t place) {
    Word* start = node_of(first + place * stride_);
    // Large pages make deep stacks and large heaps much cheaper to touch. A small run never gets to them.
    madvise(start + kHugePage / sizeof(Word), stride_ - kHugePage, MADV_HUGEPAGE);
    return Space{start, start};
  };
  choices = space(0);
  trail = space(1);
  saved = space(2);
  stack = space(3);
  old = {space(4), space(5)};
  survivors = {space(6), space(8)};
  nursery = space(7);
  young_start_ = reinterpret_cast<Word>(survivors[0].start);
}

}  // namespace valley
