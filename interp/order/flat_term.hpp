// Flat terms (Christian, "Flatterms, discrimination nets, and fast term rewriting", 1993).
//
// A flat term is its symbols in prefix order, each with the size of the subterm that it heads:
//
//   f(g(x), a)    f:4 g:2 x:1 a:1
//
// So a subterm is a pointer, equality and copying work on plain memory, and a term that is thrown away leaves
// nothing behind. That suits a prover, which builds millions of small terms and keeps few. Symbols are numbered
// densely for the problem at hand, and are called letters, to tell them from those of a Signature.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

namespace valley::order {

using Letter = std::int32_t;

/// A constant that every alphabet has, and that every order puts lowest. It stands in where any term would do.
inline constexpr Letter kLeast = 0;

struct Cell {
  /// A letter, or the complement of a variable's number.
  std::int32_t head;
  std::uint32_t size;

  bool operator==(const Cell&) const = default;
  bool is_variable() const { return head < 0; }
  std::uint32_t variable() const { return static_cast<std::uint32_t>(~head); }
};

constexpr Cell variable_cell(std::uint32_t number) { return {~static_cast<std::int32_t>(number), 1}; }

/// Holds one term, or several in a row.
using Cells = std::vector<Cell>;

class Row;

/// A view of a term.
class Flat {
 public:
  /// `Flat()` is no term. A plain `Flat` is left uninitialised, as a pointer is, so that large arrays cost nothing.
  Flat() = default;
  explicit Flat(const Cell* root) : root_(root) {}
  explicit Flat(const Cells& cells) : root_(cells.data()) {}
  explicit operator bool() const { return root_ != nullptr; }

  Letter head() const { return root_->head; }
  bool is_variable() const { return root_->is_variable(); }
  std::uint32_t variable() const { return root_->variable(); }
  std::uint32_t size() const { return root_->size; }

  const Cell* begin() const { return root_; }
  const Cell* end() const { return root_ + root_->size; }
  Flat first_argument() const { return Flat(root_ + 1); }
  /// The term that follows in the same row.
  Flat next() const { return Flat(end()); }
  Row arguments() const;

  bool is_ground() const {
    return std::none_of(begin(), end(), [](Cell cell) { return cell.is_variable(); });
  }
  bool has_variable(std::uint32_t number) const { return std::find(begin(), end(), variable_cell(number)) != end(); }

  bool operator==(Flat other) const {
    if (*root_ != *other.root_) return false;
    for (std::uint32_t i = 1; i < size(); ++i) {
      if (root_[i].head != other.root_[i].head) return false;
    }
    return true;
  }

 private:
  const Cell* root_;
};

/// Terms that lie one after another.
class Row {
 public:
  struct Iterator {
    const Cell* at;

    Flat operator*() const { return Flat(at); }
    void operator++() { at += at->size; }
    bool operator==(const Iterator&) const = default;
  };

  Row(const Cell* begin, const Cell* end) : begin_(begin), end_(end) {}
  explicit Row(const Cells& cells) : Row(cells.data(), cells.data() + cells.size()) {}

  Iterator begin() const { return {begin_}; }
  Iterator end() const { return {end_}; }

 private:
  const Cell* begin_;
  const Cell* end_;
};

inline Row Flat::arguments() const { return {root_ + 1, end()}; }

inline void append(Cells& cells, Flat term) { cells.insert(cells.end(), term.begin(), term.end()); }
inline Cells copy_of(Flat term) { return {term.begin(), term.end()}; }

/// One more than the greatest number of a variable.
inline std::uint32_t variable_bound(std::span<const Cell> cells) {
  std::int32_t lowest = 0;
  for (const Cell cell : cells) lowest = std::min(lowest, cell.head);
  return static_cast<std::uint32_t>(-lowest);
}

}  // namespace valley::order
