#include "interp/rewrite/ac/bag.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "lang/program/budget.hpp"

namespace valley::ac {
namespace {

/// A leaf is longer only if all its keys collide.
constexpr std::size_t kLongestLeaf = 16;
constexpr std::uint64_t kLargestBag = std::uint64_t{1} << 62U;

constexpr std::size_t kForkWords = (sizeof(Tree) + sizeof(Tree::Fork)) / 8;
constexpr std::size_t words_of_leaf(std::size_t entries) { return (sizeof(Tree) + entries * sizeof(Entry)) / 8; }

Tree::Fork& fork_of(Tree* tree) { return *reinterpret_cast<Tree::Fork*>(tree + 1); }

KeyRange keys_of(const Tree* tree) {
  return tree->is_leaf ? KeyRange{tree->entries().front().key, tree->entries().back().key} : tree->fork().keys;
}

/// A tree, or a stretch of a leaf, or nothing. It holds no reference.
struct Part {
  Tree* tree = nullptr;
  std::span<const Entry> entries;

  static Part of(Tree* tree) { return tree != nullptr && tree->is_leaf ? Part{tree, tree->entries()} : Part{tree, {}}; }

  bool is_empty() const { return tree == nullptr && entries.empty(); }
  bool is_flat() const { return !entries.empty(); }
  KeyRange keys() const { return is_flat() ? KeyRange{entries.front().key, entries.back().key} : tree->fork().keys; }

  /// A fork lies on one side of `middle`, or has it as its own.
  std::pair<Part, Part> split(Key middle) const {
    if (keys().high < middle) return {*this, {}};
    if (keys().low >= middle) return {{}, *this};
    if (!is_flat()) return {of(tree->fork().left), of(tree->fork().right)};
    std::size_t below = 1;
    while (entries[below].key < middle) ++below;
    return {{nullptr, entries.first(below)}, {nullptr, entries.subspan(below)}};
  }

  std::uint64_t count(Key key, Node* element) const {
    std::span<const Entry> candidates = entries;
    if (!is_flat()) {
      const Tree* at = tree;
      while (!at->is_leaf) at = key < middle_of(at->fork().keys) ? at->fork().left : at->fork().right;
      candidates = at->entries();
    }
    for (const Entry& entry : candidates) {
      if (entry.key == key && equal(entry.element, element)) return entry.count;
    }
    return 0;
  }
};

/// Room for entries, on the stack unless keys collide.
class Row {
 public:
  explicit Row(std::size_t capacity) {
    if (capacity <= near_.size()) return;
    far_.resize(capacity);
    begin_ = end_ = far_.data();
  }

  void push(const Entry& entry) { *end_++ = entry; }
  /// Adds to the count of an equal element if there is one, which is among the last.
  void merge(const Entry& entry) {
    for (Entry* other = end_; other != begin_ && other[-1].key == entry.key; --other) {
      if (!equal(other[-1].element, entry.element)) continue;
      other[-1].count += entry.count;
      return;
    }
    push(entry);
  }
  std::span<const Entry> entries() const { return {begin_, end_}; }

 private:
  std::array<Entry, 2 * kLongestLeaf> near_;
  std::vector<Entry> far_;
  Entry* begin_ = near_.data();
  Entry* end_ = near_.data();
};

Bag make_leaf(Pool& pool, std::span<const Entry> entries) {
  Tree* leaf = static_cast<Tree*>(pool.allocate(words_of_leaf(entries.size())));
  Tree summary{.references = 1, .distinct = static_cast<std::uint32_t>(entries.size()), .is_leaf = true};
  std::uint64_t most = 0;
  auto* place = reinterpret_cast<Entry*>(leaf + 1);
  for (const Entry& entry : entries) {
    *place++ = entry;
    ++entry.element->references;
    summary.size += entry.count;
    summary.hash += key::mix(entry.key + 8) * entry.count;
    summary.heads |= key::head_bit(entry.key);
    summary.contents |= key::contents(entry.key);
    most = std::max(most, entry.count);
  }
  summary.most = static_cast<std::uint8_t>(std::min<std::uint64_t>(most, Tree::kMostKnown));
  return Bag::adopt(new (leaf) Tree(summary));
}

/// `shell` is the memory of a fork that is no longer needed, or null.
Bag make_fork(Pool& pool, Bag left, Bag right, Tree* shell) {
  if (left.is_empty() || right.is_empty()) {
    if (shell != nullptr) pool.deallocate(shell, kForkWords);
    return left.is_empty() ? std::move(right) : std::move(left);
  }
  const Tree& a = *left.tree();
  const Tree& b = *right.tree();
  Tree* tree =
      new (shell != nullptr ? shell : pool.allocate(kForkWords)) Tree{1,
                                                                      a.distinct + b.distinct,
                                                                      a.size + b.size,
                                                                      a.hash + b.hash,
                                                                      a.heads | b.heads,
                                                                      std::max(a.most, b.most),
                                                                      static_cast<Contents>(a.contents | b.contents),
                                                                      false};
  new (tree + 1) Tree::Fork{{keys_of(&a).low, keys_of(&b).high}, left.release(), right.release()};
  return Bag::adopt(tree);
}

Bag bag_of(Pool& pool, Part part) { return part.tree != nullptr ? Bag(part.tree) : Bag::of(pool, part.entries); }

/// A fork taken apart. If nothing else held it, its memory is there to be used again.
struct Opened {
  explicit Opened(Bag whole) {
    Tree::Fork& fork = fork_of(whole.tree());
    if (whole.tree()->references > 1) {
      left = Bag(fork.left);
      right = Bag(fork.right);
    } else {
      left = Bag::adopt(fork.left);
      right = Bag::adopt(fork.right);
      shell = whole.release();
    }
  }

  Bag left;
  Bag right;
  Tree* shell = nullptr;
};

Bag merge(Pool& pool, std::span<const Entry> a, std::span<const Entry> b) {
  Row row(a.size() + b.size());
  auto next = a.begin();
  for (const Entry& entry : b) {
    while (next != a.end() && next->key <= entry.key) row.push(*next++);
    row.merge(entry);
  }
  while (next != a.end()) row.push(*next++);
  return Bag::of(pool, row.entries());
}

Key middle_of_both(KeyRange a, KeyRange b) { return middle_of({std::min(a.low, b.low), std::max(a.high, b.high)}); }

Bag unite(Pool& pool, Bag a, Part b) {
  if (b.is_empty()) return a;
  if (a.is_empty()) return bag_of(pool, b);
  if (a.tree()->is_leaf) {
    const Part leaf = Part::of(a.tree());
    return b.is_flat() ? merge(pool, leaf.entries, b.entries) : unite(pool, Bag(b.tree), leaf);
  }
  const KeyRange keys = a.tree()->fork().keys;
  const Key middle = middle_of_both(keys, b.keys());
  const auto [low, high] = b.split(middle);
  if (keys.high < middle) return make_fork(pool, unite(pool, std::move(a), low), bag_of(pool, high), nullptr);
  if (keys.low >= middle) return make_fork(pool, bag_of(pool, low), unite(pool, std::move(a), high), nullptr);
  Opened fork(std::move(a));
  if (!low.is_empty()) fork.left = unite(pool, std::move(fork.left), low);
  if (!high.is_empty()) fork.right = unite(pool, std::move(fork.right), high);
  return make_fork(pool, std::move(fork.left), std::move(fork.right), fork.shell);
}

Bag subtract(Pool& pool, Bag a, Part b, std::uint64_t times) {
  if (a.tree() == b.tree) return {};
  if (a.tree()->is_leaf) {
    Row row(a.distinct());
    for (const auto& [key, element, count] : a.tree()->entries()) {
      const std::uint64_t left = count - times * b.count(key, element);
      if (left > 0) row.push({key, element, left});
    }
    return Bag::of(pool, row.entries());
  }
  const auto [low, high] = b.split(middle_of(a.tree()->fork().keys));
  Opened fork(std::move(a));
  if (!low.is_empty()) fork.left = subtract(pool, std::move(fork.left), low, times);
  if (!high.is_empty()) fork.right = subtract(pool, std::move(fork.right), high, times);
  return make_fork(pool, std::move(fork.left), std::move(fork.right), fork.shell);
}

}  // namespace

void bury(Tree* tree) noexcept {
  if (tree->is_leaf) {
    for (const Entry& entry : tree->entries()) Ref::adopt(entry.element);
  } else {
    Bag::adopt(tree->fork().left);
    Bag::adopt(tree->fork().right);
  }
  Pool::of(tree).deallocate(tree, tree->is_leaf ? words_of_leaf(tree->distinct) : kForkWords);
}

Bag Bag::of(Pool& pool, std::span<const Entry> entries) {
  if (entries.empty()) return {};
  if (entries.size() <= kLongestLeaf || entries.front().key == entries.back().key) return make_leaf(pool, entries);
  const Part all{nullptr, entries};
  const auto [low, high] = all.split(middle_of(all.keys()));
  return make_fork(pool, of(pool, low.entries), of(pool, high.entries), nullptr);
}

std::uint64_t Bag::count(Node* element) const { return is_empty() ? 0 : Part::of(tree_).count(element->key, element); }

bool Bag::equals(const Bag& other) const {
  if (tree_ == other.tree_) return true;
  if (size() != other.size() || distinct() != other.distinct()) return false;
  const Part whole = Part::of(other.tree_);
  return !any({}, 1, [&](const Entry& entry) { return whole.count(entry.key, entry.element) != entry.count; });
}

Node* Bag::first() const {
  const Tree* tree = tree_;
  while (!tree->is_leaf) tree = tree->fork().left;
  return tree->entries().front().element;
}

std::pair<Bag, Bag> Bag::halves(Pool& pool) const {
  if (!tree_->is_leaf) return {Bag(tree_->fork().left), Bag(tree_->fork().right)};
  const std::span<const Entry> entries = tree_->entries();
  const std::size_t half = entries.size() / 2;
  if (half > 0) return {make_leaf(pool, entries.first(half)), make_leaf(pool, entries.subspan(half))};
  const auto [key, element, count] = entries.front();
  return {make_leaf(pool, {{{key, element, count / 2}}}), make_leaf(pool, {{{key, element, count - count / 2}}})};
}

Bag Bag::divided(Pool& pool, std::uint64_t times) const {
  if (is_empty() || !tree_->may_repeat(times)) return {};
  if (!tree_->is_leaf) {
    const auto [left, right] = halves(pool);
    return make_fork(pool, left.divided(pool, times), right.divided(pool, times), nullptr);
  }
  Row row(distinct());
  for (const auto& [key, element, count] : tree_->entries()) {
    if (count >= times) row.push({key, element, count / times});
  }
  return of(pool, row.entries());
}

void Bag::add(Pool& pool, Node* element) {
  const Entry entry{element->key, element, 1};
  *this = unite(pool, std::move(*this), {nullptr, {&entry, 1}});
}

void Bag::add(Pool& pool, const Bag& other) {
  if (size() + other.size() > kLargestBag) throw LimitReached(Limit::Memory);
  const Bag held = other;
  *this = unite(pool, std::move(*this), Part::of(held.tree_));
}

void Bag::remove(Pool& pool, Node* element, std::uint64_t times) {
  const Entry entry{element->key, element, 1};
  *this = subtract(pool, std::move(*this), {nullptr, {&entry, 1}}, times);
}

void Bag::remove(Pool& pool, const Bag& other, std::uint64_t times) {
  if (other.is_empty()) return;
  const Bag held = other;
  *this = subtract(pool, std::move(*this), Part::of(held.tree_), times);
}

}  // namespace valley::ac
