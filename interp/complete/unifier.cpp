#include "interp/complete/unifier.hpp"

#include <utility>

namespace valley::prover {

bool Unifier::unify(Banked a, Banked b) {
  for (const std::size_t index : trail_) slots_[index] = {};
  trail_.clear();
  last_name_ = 0;
  return solve(a, b);
}

Unifier::Slot& Unifier::touch(Banked variable) {
  const std::size_t index = index_of(variable);
  if (index >= slots_.size()) slots_.resize(2 * index + 2);
  if (slots_[index].name == 0) trail_.push_back(index);
  return slots_[index];
}

inline Banked Unifier::resolve(Banked source) const {
  while (source.term.is_variable()) {
    const std::size_t index = index_of(source);
    if (index >= slots_.size() || !slots_[index].image.term) break;
    source = slots_[index].image;
  }
  return source;
}

bool Unifier::solve(Banked a, Banked b) {
  meter_.tick();
  a = resolve(a);
  b = resolve(b);
  if (!a.term.is_variable()) std::swap(a, b);
  if (a.term.is_variable()) {
    if (b.term.is_variable() && index_of(a) == index_of(b)) return true;
    if (b.term.size() > 1 && occurs(index_of(a), b)) return false;
    touch(a).image = b;
    return true;
  }
  if (a.term.head() != b.term.head()) return false;
  Flat other = b.term.first_argument();
  for (const Flat argument : a.term.arguments()) {
    if (!solve({argument, a.bank}, {other, b.bank})) return false;
    other = other.next();
  }
  return true;
}

bool Unifier::occurs(std::size_t variable, Banked source) {
  meter_.tick();
  for (const Cell& cell : source.term) {
    if (!cell.is_variable()) continue;
    const Banked value = resolve({Flat(&cell), source.bank});
    if (value.term.is_variable() ? index_of(value) == variable : occurs(variable, value)) return true;
  }
  return false;
}

void Unifier::write(Banked source, Cells& out) {
  source = resolve(source);
  if (source.term.is_variable()) {
    Slot& slot = touch(source);
    if (slot.name == 0) slot.name = --last_name_;
    out.push_back({slot.name, 1});
    return;
  }
  const std::size_t start = out.size();
  if (start > 4 * kLargestClause) throw TooDeep();
  meter_.tick();
  out.push_back(*source.term.begin());
  for (const Flat argument : source.term.arguments()) write({argument, source.bank}, out);
  out[start].size = static_cast<std::uint32_t>(out.size() - start);
}

void Unifier::write(Banked source, const Cell* place, Banked replacement, Cells& out) {
  if (place == source.term.begin()) return write(replacement, out);
  if (place < source.term.begin() || place >= source.term.end()) return write(source, out);
  const std::size_t start = out.size();
  out.push_back(*source.term.begin());
  for (const Flat argument : source.term.arguments()) write({argument, source.bank}, place, replacement, out);
  out[start].size = static_cast<std::uint32_t>(out.size() - start);
}

}  // namespace valley::prover
