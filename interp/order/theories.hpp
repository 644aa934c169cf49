// Flat terms modulo associativity and commutativity.
//
// An AC letter stays binary. A nest of it, such as `(c + a) + b`, stands for the multiset of its leaves, and its
// canonical form has them sorted and bracketed to the right: `a + (b + c)`. The two arguments of a letter that is only
// commutative are sorted too. So two canonical terms are equal modulo the theories just when their cells are.
#pragma once

#include <span>
#include <vector>

#include "interp/order/flat_term.hpp"
#include "lang/term/signature.hpp"

namespace valley::order {

/// The theory of each letter. Associativity alone is not among them.
class Theories {
 public:
  void set(Letter letter, valley::Theory theory);
  bool is_empty() const { return theories_.empty(); }
  /// The letters from this one on are free.
  Letter size() const { return static_cast<Letter>(theories_.size()); }

  /// A variable is free.
  valley::Theory operator[](Letter head) const {
    return static_cast<std::size_t>(head) < theories_.size() ? theories_[head] : valley::Theory::Free;
  }
  bool is_free(Letter head) const { return (*this)[head] == valley::Theory::Free; }
  bool is_ac(Letter head) const { return (*this)[head] == valley::Theory::AssociativeCommutative; }
  /// Whether all the letters of a term or a row are.
  bool are_free(std::span<const Cell> cells) const;

  /// The leaves of a nest, or the arguments of any other term.
  std::vector<Flat> operands(Flat term) const;
  /// Of each term in the row. Throws TooDeep.
  Cells canonical(std::span<const Cell> row) const;

 private:
  void write_canonical(Flat term, Cells& out) const;

  std::vector<valley::Theory> theories_;
};

/// The order in which a canonical term has its operands.
inline bool sorts_before(Flat a, Flat b) {
  return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end(),
                                      [](Cell x, Cell y) { return x.head < y.head; });
}

/// Visits the leaves of the term as a nest of `head`. A term with another head is its own one leaf.
template <typename Visit>
void for_each_leaf(Flat term, Letter head, const Visit& visit) {
  for (const Cell* at = term.begin(); at != term.end(); at += at->head == head ? 1 : at->size) {
    if (at->head != head) visit(Flat(at));
  }
}

/// Writes the nest of one or more leaves, in the order given, and tells where it ends.
template <typename Output>
Output write_nest(Letter head, std::span<const Flat> leaves, Output out) {
  auto size = static_cast<std::uint32_t>(leaves.size() - 1);
  for (const Flat leaf : leaves) size += leaf.size();
  for (const Flat leaf : leaves) {
    if (size > leaf.size()) *out++ = Cell{head, size};
    out = std::copy(leaf.begin(), leaf.end(), out);
    size -= leaf.size() + 1;
  }
  return out;
}

}  // namespace valley::order
