#include "interp/complete/clause.hpp"

#include <algorithm>

#include "lang/term/deep_stack.hpp"

namespace valley::prover {
namespace {

void write_substituted(Flat term, std::uint32_t variable, Flat image, Cells& out) {
  if (term.is_variable()) return append(out, term.variable() == variable ? image : term);
  if (out.size() > 4 * kLargestClause) throw TooDeep();
  const std::size_t start = out.size();
  out.push_back(*term.begin());
  for (const Flat argument : term.arguments()) write_substituted(argument, variable, image, out);
  out[start].size = static_cast<std::uint32_t>(out.size() - start);
}

}  // namespace

Sides Clause::condition(std::uint32_t number) const {
  Flat side = right().next();
  for (; number > 0; --number) side = side.next().next();
  return {side, side.next()};
}

Sides Clause::around(std::uint32_t offset) const {
  for (Flat side = left();; side = side.next().next()) {
    if (&cells[offset] < side.end()) return {side, side.next()};
    if (&cells[offset] < side.next().end()) return {side.next(), side};
  }
}

void Clause::reverse() {
  std::rotate(cells.begin(), cells.begin() + left().size(), cells.begin() + left().size() + right().size());
}

void Clause::set_condition(std::uint32_t number, std::span<const Cell> sides) {
  const Sides old = condition(number);
  const auto start = cells.begin() + offset_of(old.left);
  cells.insert(cells.erase(start, start + old.left.size() + old.right.size()), sides.begin(), sides.end());
  if (sides.empty()) --conditions;
}

void renumber(Cells& cells) {
  std::vector<std::int32_t> names(order::variable_bound(cells));
  std::int32_t last = 0;
  for (Cell& cell : cells) {
    if (!cell.is_variable()) continue;
    std::int32_t& name = names[cell.variable()];
    if (name == 0) name = --last;
    cell.head = name;
  }
}

void replace(Cells& cells, std::uint32_t offset, Flat replacement) {
  const std::uint32_t old_size = cells[offset].size;
  for (std::uint32_t at = 0; at < offset;) {
    if (at + cells[at].size <= offset) {
      at += cells[at].size;
    } else {
      cells[at++].size += replacement.size() - old_size;
    }
  }
  const auto start = cells.begin() + offset;
  cells.insert(cells.erase(start, start + old_size), replacement.begin(), replacement.end());
}

Cells substitute(const Cells& cells, std::uint32_t variable, Flat image) {
  Cells out;
  for (const Flat term : Row(cells)) write_substituted(term, variable, image, out);
  return out;
}

bool Matcher::match(Flat pattern, Flat subject) {
  if (pattern.size() > subject.size()) return false;
  const Cell* at = subject.begin();
  for (const Cell cell : pattern) {
    if (!cell.is_variable()) {
      if (cell.head != (at++)->head) return false;
      continue;
    }
    if (cell.variable() >= images_.size()) images_.resize(cell.variable() + 1);
    Flat& image = images_[cell.variable()];
    if (!image) {
      image = Flat(at);
      trail_.push_back(cell.variable());
    } else if (image != Flat(at)) {
      return false;
    }
    at += at->size;
  }
  return true;
}

void Matcher::undo(std::size_t mark) {
  for (; trail_.size() > mark; trail_.pop_back()) images_[trail_.back()] = Flat();
}

}  // namespace valley::prover
