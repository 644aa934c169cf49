#include "lang/term/term.hpp"

#include <algorithm>
#include <cstring>
#include <limits>
#include <new>
#include <utility>

namespace valley {
namespace {

static_assert(sizeof(Term) == sizeof(std::uint64_t), "arguments and magnitudes share one layout");

// The running hash keeps all 64 bits and ends with the size: hashing only the argument's hash would send a long
// chain such as s(s(...)) into a short cycle.
constexpr std::uint64_t mix(std::uint64_t seed, std::uint64_t value) {
  const std::uint64_t product = (seed ^ value) * 0x9E3779B97F4A7C15U;
  return product ^ (product >> 32U);
}

constexpr std::uint64_t seed_of(TermKind kind, std::uint32_t head) {
  return mix(static_cast<std::uint64_t>(kind) + 1, std::uint64_t{head} << 8U);
}

constexpr std::uint32_t finish(std::uint64_t hash, std::uint64_t size) {
  return static_cast<std::uint32_t>(mix(hash, size));
}

}  // namespace

TermStore::TermStore(const TermStore* base) : base_(base), generation_(base->generation_ + 1) {}

Term TermStore::variable(std::uint32_t number) {
  const auto kind = TermKind::Variable;
  return intern({kind, false, generation_, number, 0, 1, finish(seed_of(kind, number), 1)}, nullptr, 0);
}

Term TermStore::character(char32_t code_point) {
  const auto kind = TermKind::Character;
  return intern({kind, true, generation_, code_point, 0, 1, finish(seed_of(kind, code_point), 1)}, nullptr, 0);
}

Term TermStore::integer(std::int64_t value) {
  const auto bits = static_cast<std::uint64_t>(value);
  const std::uint64_t magnitude = value < 0 ? 0 - bits : bits;
  return integer(value < 0, std::span(&magnitude, value == 0 ? 0 : 1));
}

Term TermStore::integer(bool negative, std::span<const std::uint64_t> magnitude) {
  const std::uint32_t sign = negative ? 1 : 0;
  std::uint64_t hash = seed_of(TermKind::Integer, sign);
  for (const std::uint64_t word : magnitude) hash = mix(hash, word);
  const auto length = static_cast<std::uint32_t>(magnitude.size());
  return intern({TermKind::Integer, true, generation_, sign, length, 1, finish(hash, 1)}, magnitude.data(), 0);
}

Term TermStore::apply(SymbolId symbol, std::span<const Term> arguments) {
  std::uint64_t hash = seed_of(TermKind::Application, index_of(symbol));
  std::uint64_t size = 1;
  bool ground = true;
  std::uint16_t newest_part = 0;
  for (const Term argument : arguments) {
    hash = mix(hash, argument.hash());
    size += argument.size();
    ground = ground && argument.is_ground();
    newest_part = std::max(newest_part, argument.node_->generation);
  }
  size = std::min<std::uint64_t>(size, std::numeric_limits<std::uint32_t>::max());
  return intern({TermKind::Application, ground, generation_, index_of(symbol),
                 static_cast<std::uint32_t>(arguments.size()), static_cast<std::uint32_t>(size), finish(hash, size)},
                arguments.data(), newest_part);
}

Term TermStore::intern(Term::Node node, const void* payload, std::uint16_t newest_part) {
  for (const TermStore* base = base_; base != nullptr && base->generation_ >= newest_part; base = base->base_) {
    if (const Term known = base->table_[base->slot_of(node, payload)]) return known;
  }
  const std::size_t slot = slot_of(node, payload);
  if (table_[slot]) return table_[slot];

  const std::size_t payload_bytes = node.length * sizeof(std::uint64_t);
  auto* stored = new (nodes_.allocate(sizeof node + payload_bytes, alignof(Term::Node))) Term::Node(node);
  if (payload != nullptr) std::memcpy(static_cast<void*>(stored + 1), payload, payload_bytes);
  node_bytes_ += sizeof node + payload_bytes;
  table_[slot] = Term(stored);
  if (++count_ * 2 > table_.size()) grow();
  return Term(stored);
}

/// The slot that holds the term, or the empty one where it belongs.
std::size_t TermStore::slot_of(const Term::Node& node, const void* payload) const {
  const std::size_t mask = table_.size() - 1;
  for (std::size_t slot = node.hash & mask;; slot = (slot + 1) & mask) {
    const Term::Node* other = table_[slot].node_;
    if (other == nullptr) return slot;
    if (other->hash == node.hash && other->kind == node.kind && other->head == node.head &&
        other->length == node.length &&
        (payload == nullptr || std::memcmp(other + 1, payload, node.length * sizeof(std::uint64_t)) == 0)) {
      return slot;
    }
  }
}

void TermStore::grow() {
  const std::vector<Term> old = std::exchange(table_, std::vector<Term>(table_.size() * 4));
  const std::size_t mask = table_.size() - 1;
  for (const Term term : old) {
    if (!term) continue;
    std::size_t slot = term.hash() & mask;
    while (table_[slot]) slot = (slot + 1) & mask;
    table_[slot] = term;
  }
}

}  // namespace valley
