// The key of a normal form: a hash whose leading bits are an index.
//
//   | head: 11 | head of the key argument: 6 | digest of the key argument: 22 | digest: 22 | contents: 3 |
//
// A bag is sorted by it. So the summands that may match `f(x)`, `f(g(x))` or `f(k, v)` with `k` known each lie in one
// range of keys. The digest of a small integer is the integer, which keeps neighbouring ones close in memory.
#pragma once

#include <cstdint>

namespace valley::ac {

using Key = std::uint64_t;

/// What a normal form holds besides data.
using Contents = std::uint8_t;
inline constexpr Contents kHasUnknown = 1, kHasStuckCall = 2, kHasClosure = 4;

struct KeyRange {
  Key low = 0;
  Key high = ~Key{0};
};

namespace key {

inline constexpr unsigned kDigestAt = 3, kArgumentDigestAt = 25, kArgumentHeadAt = 47, kHeadAt = 53;
inline constexpr Key kDigestMask = (Key{1} << 22U) - 1;
inline constexpr Key kArgumentHeadMask = 63;

/// It takes 0 to 0.
constexpr std::uint64_t mix(std::uint64_t value) {
  value = (value ^ (value >> 29U)) * 0x9E3779B97F4A7C15U;
  value = (value ^ (value >> 32U)) * 0xD6E8FEB86659FD93U;
  return value ^ (value >> 32U);
}

constexpr Contents contents(Key key) { return static_cast<Contents>(key & 7U); }
/// One of 32 bits, for sets of heads.
constexpr std::uint32_t head_bit(Key key) { return std::uint32_t{1} << ((key >> kHeadAt) & 31U); }

/// The leading fields, one more at a time.
constexpr Key of_head(std::uint32_t head) { return Key{head} << kHeadAt; }
constexpr Key of_heads(std::uint32_t head, Key argument) {
  return of_head(head) | ((argument >> kHeadAt) & kArgumentHeadMask) << kArgumentHeadAt;
}
constexpr Key of_argument(std::uint32_t head, Key argument) {
  return of_heads(head, argument) | ((argument >> kDigestAt) & kDigestMask) << kArgumentDigestAt;
}

/// All keys that agree with `prefix` from the bit `at` upwards.
constexpr KeyRange range(Key prefix, unsigned at) { return {prefix, prefix | ((Key{1} << at) - 1)}; }

/// For what has no key argument: all the bits after the head are hash.
constexpr Key of_hash(std::uint32_t head, std::uint64_t hash, Contents held) {
  return of_head(head) | (hash >> (64 - kHeadAt + kDigestAt)) << kDigestAt | held;
}

/// Literals and unknowns have the head 0, which is the number of a type.
constexpr Key of_number(std::uint64_t value) {
  const Key high = of_hash(0, mix(value >> 22U), 0);
  return high ^ (value & kDigestMask) << kDigestAt;
}

}  // namespace key
}  // namespace valley::ac
