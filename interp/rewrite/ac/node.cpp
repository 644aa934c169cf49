#include "interp/rewrite/ac/node.hpp"

#include <algorithm>

#include "interp/rewrite/ac/bag.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::ac {
namespace {

void let_go_of_parts(Node* node) {
  if (node->is(Node::Kind::Application)) {
    std::destroy_n(node->payload<Ref>(), node->length);
  } else if (node->is(Node::Kind::Sum)) {
    std::destroy_at(&node->bag());
  } else if (node->is(Node::Kind::Forward)) {
    std::destroy_at(node->payload<Ref>());
  }
}

bool equal_and_share(Ref& a, const Ref& b) {
  if (a.get() == b.get()) return true;
  const Ref left = a;
  Ref right = b;
  if (!equal(left.get(), right.get())) return false;
  a = std::move(right);
  return true;
}

}  // namespace

void bury(Node* node) noexcept {
  Pool& pool = Pool::of(node);
  node->next_dying = std::exchange(pool.dying, node);
  if (std::exchange(pool.is_burying, true)) return;
  while (pool.dying != nullptr) {
    Node* dead = std::exchange(pool.dying, pool.dying->next_dying);
    let_go_of_parts(dead);
    pool.deallocate(dead, words_of_node(dead->length));
  }
  pool.is_burying = false;
}

Ref make_integer(Pool& pool, bool negative, std::span<const std::uint64_t> magnitude) {
  if (magnitude.empty()) return make_small(pool, 0);
  if (magnitude.size() == 1 && magnitude[0] - (negative ? 1 : 0) <= INT64_MAX) {
    return make_small(pool, static_cast<std::int64_t>(negative ? 0 - magnitude[0] : magnitude[0]));
  }
  Ref node = make_node(pool, Node::Kind::Big, Node::State::Normal, negative ? 1 : 0, magnitude.size());
  std::ranges::copy(magnitude, node->magnitude().begin());
  std::uint64_t hash = node->head + 1;
  for (const std::uint64_t word : magnitude) hash = key::mix(hash + word);
  node->key = key::of_hash(0, hash, 0);
  return node;
}

Ref make_literal(Pool& pool, Term literal) {
  if (literal.is_integer()) return make_integer(pool, literal.is_negative(), literal.magnitude());
  Ref node = make_node(pool, Node::Kind::Character, Node::State::Normal, literal.character(), 0);
  node->key = key::of_number(literal.character());
  return node;
}

Ref make_unknown(Pool& pool, std::uint32_t number) {
  Ref node = make_node(pool, Node::Kind::Unknown, Node::State::Normal, number, 0);
  node->key = key::of_number(number) | kHasUnknown;
  node->is_flexible = true;
  return node;
}

void forward(Node* node, Ref target) {
  let_go_of_parts(node);
  node->kind = Node::Kind::Forward;
  node->state = Node::State::Pending;
  new (node->payload<Ref>()) Ref(std::move(target));
}

bool equal_parts(Node* a, Node* b) {
  if (a->kind != b->kind || a->head != b->head || a->length != b->length) return false;
  switch (a->kind) {
    case Node::Kind::Small: return a->small() == b->small();
    case Node::Kind::Big: return std::ranges::equal(a->magnitude(), b->magnitude());
    case Node::Kind::Sum: {
      check_depth();
      Bag other = b->bag();
      if (!Bag(a->bag()).equals(other)) return false;
      a->bag() = std::move(other);
      return true;
    }
    default: break;
  }
  if (a->length == 0) return true;
  check_depth();
  const std::span<Ref> left = a->arguments();
  const std::span<Ref> right = b->arguments();
  if (std::ranges::equal(left, right, equal_and_share)) return true;
  return a->commutes && equal_and_share(left[0], right[1]) && equal_and_share(left[1], right[0]);
}

}  // namespace valley::ac
