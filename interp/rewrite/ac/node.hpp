// The graph that is rewritten modulo C and AC.
//
// A node starts as a pending call, which is shared and evaluated once, and then forwards to its value. A normal form
// has a key (key.hpp), so two different ones are nearly always told apart by one comparison. References are counted:
// evaluation is plain C++ recursion, with no roots to register, and the only cycles pass through constants.
#pragma once

#include <cstdint>
#include <span>
#include <utility>

#include "interp/rewrite/ac/key.hpp"
#include "interp/rewrite/ac/pool.hpp"
#include "lang/term/term.hpp"

namespace valley::ac {

class Bag;
class Ref;

/// `length` words follow it, or one if that is 0.
struct Node {
  enum class Kind : std::uint8_t {
    /// The words are its arguments. With an AC symbol it is pending, and has two or more.
    Application,
    /// An AC symbol over a bag of two or more normal forms. While it is pending, a rule may apply at its root.
    Sum,
    /// An integer that fits one word.
    Small,
    /// Any other. The words are its magnitude, and the head is its sign.
    Big,
    Character,
    Unknown,
    /// The first word is what it has become.
    Forward,
  };
  enum class State : std::uint8_t { Pending, Busy, Head, Normal };

  std::uint32_t references = 1;
  Kind kind = Kind::Application;
  State state = State::Pending;
  /// Whether values for the unknowns might give it another head.
  bool is_flexible = false;
  bool commutes = false;
  /// A symbol, a character, or the number of an unknown.
  std::uint32_t head = 0;
  std::uint32_t length = 0;
  union {
    /// Of a normal form.
    Key key = 0;
    Node* next_dying;
  };

  bool is(Kind wanted) const { return kind == wanted; }
  bool is_normal() const { return state == State::Normal; }
  bool is_evaluated() const { return state >= State::Head; }
  bool is_integer() const { return is(Kind::Small) || is(Kind::Big); }
  SymbolId symbol() const { return SymbolId{head}; }

  template <typename Payload>
  Payload* payload() {
    return reinterpret_cast<Payload*>(this + 1);
  }
  std::span<Ref> arguments();
  Bag& bag() { return *payload<Bag>(); }
  std::int64_t& small() { return *payload<std::int64_t>(); }
  std::span<std::uint64_t> magnitude() { return {payload<std::uint64_t>(), length}; }
};

/// Frees a node that has lost its last reference, and all that only it held, without recursion.
void bury(Node* node) noexcept;

class Ref {
 public:
  Ref() = default;
  explicit Ref(Node* node) : node_(node) { ++node->references; }
  Ref(const Ref& other) : node_(other.node_) {
    if (node_ != nullptr) ++node_->references;
  }
  Ref(Ref&& other) noexcept : node_(std::exchange(other.node_, nullptr)) {}
  Ref& operator=(Ref other) noexcept {
    std::swap(node_, other.node_);
    return *this;
  }
  ~Ref() {
    if (node_ != nullptr && --node_->references == 0) bury(node_);
  }

  /// Takes over a reference that is counted already.
  static Ref adopt(Node* node) {
    Ref ref;
    ref.node_ = node;
    return ref;
  }

  explicit operator bool() const { return node_ != nullptr; }
  Node* get() const { return node_; }
  Node* operator->() const { return node_; }

 private:
  Node* node_ = nullptr;
};

inline std::span<Ref> Node::arguments() { return {payload<Ref>(), length}; }

inline std::size_t words_of_node(std::uint32_t length) { return sizeof(Node) / 8 + (length == 0 ? 1 : length); }

/// The words after it are 0, which is an empty reference or bag.
inline Ref make_node(Pool& pool, Node::Kind kind, Node::State state, std::uint32_t head, std::uint32_t length) {
  Node* node = new (pool.allocate(words_of_node(length))) Node{1, kind, state, false, false, head, length, {0}};
  new (node + 1) Ref();
  for (std::uint32_t i = 1; i < length; ++i) new (node->payload<Ref>() + i) Ref();
  return Ref::adopt(node);
}

inline Ref make_small(Pool& pool, std::int64_t value) {
  Ref node = make_node(pool, Node::Kind::Small, Node::State::Normal, 0, 0);
  node->small() = value;
  node->key = key::of_number(static_cast<std::uint64_t>(value));
  return node;
}

Ref make_integer(Pool& pool, bool negative, std::span<const std::uint64_t> magnitude);
Ref make_literal(Pool& pool, Term literal);
Ref make_unknown(Pool& pool, std::uint32_t number);

/// Makes the reference point past any forwarding.
inline void resolve(Ref& ref) {
  while (ref->is(Node::Kind::Forward)) ref = *ref->payload<Ref>();
}

inline Node* past_forwarding(Node* node) {
  while (node->is(Node::Kind::Forward)) node = node->payload<Ref>()->get();
  return node;
}

/// Makes a call, a pending sum or a forwarding node stand for `target`.
void forward(Node* node, Ref target);

bool equal_parts(Node* a, Node* b);

/// Whether two normal forms are equal modulo the axioms. Parts that are found equal become shared, so that a graph is
/// not walked as a tree. Whoever looks at a node's arguments or bag meanwhile must hold references of its own.
inline bool equal(Node* a, Node* b) { return a == b || (a->key == b->key && equal_parts(a, b)); }

/// The registers of one call. The first ones hold its arguments.
class Frame {
 public:
  Frame() = default;
  Frame(Pool& pool, std::uint32_t size) : slots_(static_cast<Ref*>(pool.allocate(size))), size_(size) {
    for (std::uint32_t i = 0; i < size; ++i) new (slots_ + i) Ref();
  }
  Frame(Frame&& other) noexcept : slots_(std::exchange(other.slots_, nullptr)), size_(other.size_) {}
  Frame& operator=(Frame other) noexcept {
    std::swap(slots_, other.slots_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~Frame() {
    if (slots_ == nullptr) return;
    std::destroy_n(slots_, size_);
    Pool::of(slots_).deallocate(slots_, size_);
  }

  explicit operator bool() const { return slots_ != nullptr; }
  Ref& operator[](std::size_t slot) const { return slots_[slot]; }
  Ref* slots() const { return slots_; }

 private:
  Ref* slots_ = nullptr;
  std::uint32_t size_ = 0;
};

}  // namespace valley::ac
