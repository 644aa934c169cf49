#include "interp/check/termination/formula.hpp"

#include <algorithm>
#include <utility>

namespace valley::check {
namespace {

order::Bits widened(const Number& number, std::size_t size) {
  order::Bits bits = number.bits;
  bits.resize(size, number.is_negative());
  return bits;
}

Number trimmed(order::Bits bits) {
  while (bits.size() > 1 && bits.back() == bits[bits.size() - 2]) bits.pop_back();
  return {std::move(bits)};
}

}  // namespace

Number Number::of(std::int64_t value) {
  order::Bits bits;
  for (; value != 0 && value != -1; value >>= 1) bits.push_back((value & 1) != 0 ? kTrue : kFalse);
  bits.push_back(value < 0 ? kTrue : kFalse);
  return {std::move(bits)};
}

std::int64_t Number::value() const {
  std::int64_t value = is_negative() == kTrue ? -1 : 0;
  for (std::size_t i = bits.size() - 1; i-- > 0;) value = 2 * value + (bits[i] == kTrue ? 1 : 0);
  return value;
}

Bit Formula::unknown() {
  if (replayed_) return value(unknowns_.at((*replayed_)++)) ? kTrue : kFalse;
  return unknowns_.emplace_back(input(false));
}

Number Formula::natural(std::size_t bits) {
  order::Bits digits;
  for (std::size_t i = 0; i < bits; ++i) digits.push_back(unknown());
  digits.push_back(kFalse);
  return trimmed(std::move(digits));
}

Number Formula::integer(std::size_t bits) {
  order::Bits digits;
  for (std::size_t i = 0; i <= bits; ++i) digits.push_back(unknown());
  return trimmed(std::move(digits));
}

Number Formula::fitted(order::Bits bits) {
  if (size() > most_gates_) throw TooLarge();
  while (bits.size() > width_ + 1) {
    const Bit excess = bits[bits.size() - 2];
    demand(choose(bits.back(), excess, -excess));
    bits.erase(bits.end() - 2);
  }
  return trimmed(std::move(bits));
}

Number Formula::sum(const Number& a, const Number& b) {
  if (a == Number()) return b;
  if (b == Number()) return a;
  const std::size_t size = std::max(a.bits.size(), b.bits.size()) + 1;
  order::Bits bits = add(widened(a, size), widened(b, size));
  bits.resize(size);
  return fitted(std::move(bits));
}

Number Formula::product(const Number& factor, const Number& b) {
  Number total;
  Number shifted = b;
  for (std::size_t i = 0; i + 1 < factor.bits.size(); ++i) {
    total = sum(total, fitted(select(factor.bits[i], shifted, {}).bits));
    shifted.bits.insert(shifted.bits.begin(), kFalse);
  }
  return total;
}

Number Formula::select(Bit test, const Number& then, const Number& otherwise) {
  const std::size_t size = std::max(then.bits.size(), otherwise.bits.size());
  order::Bits bits = widened(then, size);
  const order::Bits others = widened(otherwise, size);
  for (std::size_t i = 0; i < size; ++i) bits[i] = choose(test, bits[i], others[i]);
  return trimmed(std::move(bits));
}

Bit Formula::exceeds(const Number& a, const Number& b) {
  if (a == b) return kFalse;
  const std::size_t size = std::max(a.bits.size(), b.bits.size());
  order::Bits ours = widened(a, size);
  order::Bits theirs = widened(b, size);
  // The sign has the opposite weight.
  std::swap(ours.back(), theirs.back());
  return greater(ours, theirs);
}

void Formula::demand(Bit bit) {
  if (size() > most_gates_) throw TooLarge();
  if (replayed_) is_confirmed_ = is_confirmed_ && bit == kTrue;
  if (!replayed_ && bit != kTrue) require(bit);
}

void Formula::start_replay() { replayed_ = 0; }

}  // namespace valley::check
