#include "interp/order/circuit.hpp"

#include <algorithm>
#include <array>
#include <cadical.hpp>
#include <cstdlib>

namespace valley::order {
namespace {

constexpr int kSatisfiable = 10;
/// What a clause costs, and a variable in each search, in the units of a Meter.
constexpr std::uint64_t kClauseWork = 20;
constexpr std::uint64_t kVariableWork = 6;
/// And what the solver does between two questions whether to stop.
constexpr std::uint64_t kPollWork = 2000;

Bit bit_at(const Bits& bits, std::size_t i) { return i < bits.size() ? bits[i] : kFalse; }

}  // namespace

/// CaDiCaL asks it all the time whether to stop, so limits hold within a search too.
class Circuit::Solver final : public CaDiCaL::Terminator {
 public:
  explicit Solver(Meter& meter) : meter_(meter) {
    cadical.set("quiet", 1);
    // Its first guesses would pass over the values that the inputs like.
    cadical.set("lucky", 0);
    cadical.connect_terminator(this);
  }

  bool terminate() override {
    try {
      meter_.tick(kPollWork);
      meter_.check();
      return false;
    } catch (const LimitReached&) {
      return true;
    }
  }

  CaDiCaL::Solver cadical;

 private:
  Meter& meter_;
};

Circuit::Circuit(Meter& meter) : meter_(meter), solver_(std::make_unique<Solver>(meter)) { require(kTrue); }

Circuit::~Circuit() = default;

Bit Circuit::input(bool liked) {
  solver_->cadical.reserve(++last_);
  solver_->cadical.phase(liked ? last_ : -last_);
  return last_;
}

Bits Circuit::input(std::uint64_t liked, std::size_t width) {
  Bits bits;
  for (std::size_t i = 0; i < width; ++i) bits.push_back(input((liked >> i & 1U) != 0));
  return bits;
}

Bits Circuit::constant(std::uint64_t value) {
  Bits bits;
  for (; value > 0; value >>= 1U) bits.push_back((value & 1U) != 0 ? kTrue : kFalse);
  return bits;
}

void Circuit::add_clause(std::span<const Bit> clause) {
  meter_.tick(kClauseWork);
  for (const Bit bit : clause) solver_->cadical.add(bit);
  solver_->cadical.add(0);
}

Bit Circuit::all(std::vector<Bit> bits) {
  std::erase(bits, kTrue);
  if (std::ranges::count(bits, kFalse) > 0) return kFalse;
  if (bits.size() <= 1) return bits.empty() ? kTrue : bits[0];
  const Bit gate = ++last_;
  for (Bit& bit : bits) {
    add_clause(std::array{-gate, bit});
    bit = -bit;
  }
  bits.push_back(gate);
  add_clause(bits);
  return gate;
}

Bit Circuit::any(std::vector<Bit> bits) {
  for (Bit& bit : bits) bit = -bit;
  return -all(std::move(bits));
}

Bit Circuit::both(Bit a, Bit b) {
  if (a == kFalse || b == kFalse || a == -b) return kFalse;
  if (a == kTrue || a == b) return b;
  if (b == kTrue) return a;
  if (a > b) std::swap(a, b);
  Bit& gate = conjunctions_[std::uint64_t{static_cast<std::uint32_t>(a)} << 32U | static_cast<std::uint32_t>(b)];
  if (gate == 0) gate = all({a, b});
  return gate;
}

Bit Circuit::choose(Bit test, Bit then, Bit otherwise) {
  if (test == kTrue || then == otherwise) return then;
  if (test == kFalse) return otherwise;
  if (std::abs(then) == kTrue) return then == kTrue ? either(test, otherwise) : both(-test, otherwise);
  if (std::abs(otherwise) == kTrue) return choose(-test, otherwise, then);
  const Bit gate = ++last_;
  for (const int sign : {1, -1}) {
    add_clause(std::array{-test, -sign * then, sign * gate});
    add_clause(std::array{test, -sign * otherwise, sign * gate});
    if (then != -otherwise) add_clause(std::array{-sign * then, -sign * otherwise, sign * gate});
  }
  return gate;
}

Bit Circuit::differ(Bit a, Bit b) { return choose(a, -b, b); }

Bit Circuit::majority(Bit a, Bit b, Bit c) {
  if (std::abs(a) == kTrue) return a == kTrue ? either(b, c) : both(b, c);
  if (std::abs(b) == kTrue || std::abs(c) == kTrue) return majority(b, c, a);
  const Bit gate = ++last_;
  for (const auto& [x, y] : {std::pair(a, b), std::pair(b, c), std::pair(a, c)}) {
    add_clause(std::array{-x, -y, gate});
    add_clause(std::array{x, y, -gate});
  }
  return gate;
}

Bits Circuit::add(const Bits& a, const Bits& b) {
  Bits sum;
  Bit carry = kFalse;
  for (std::size_t i = 0; i < std::max(a.size(), b.size()); ++i) {
    sum.push_back(differ(differ(bit_at(a, i), bit_at(b, i)), carry));
    carry = majority(bit_at(a, i), bit_at(b, i), carry);
  }
  if (carry != kFalse) sum.push_back(carry);
  return sum;
}

Bits Circuit::scale(const Bits& a, std::uint64_t factor) {
  Bits product;
  for (Bits shifted = a; factor > 0; factor >>= 1U) {
    if ((factor & 1U) != 0) product = add(product, shifted);
    shifted.insert(shifted.begin(), kFalse);
  }
  return product;
}

Bit Circuit::greater(const Bits& a, const Bits& b) {
  Bit so_far = kFalse;
  for (std::size_t i = 0; i < std::max(a.size(), b.size()); ++i) so_far = majority(bit_at(a, i), -bit_at(b, i), so_far);
  return so_far;
}

void Circuit::require(Bit bit) { add_clause({&bit, 1}); }

bool Circuit::try_to_require(Bit bit, int conflicts) {
  if (bit == kFalse) return false;
  if (static_cast<std::size_t>(std::abs(bit)) >= solution_.size() || !value(bit)) {
    CaDiCaL::Solver& cadical = solver_->cadical;
    meter_.tick(kVariableWork * static_cast<std::uint64_t>(last_));
    cadical.assume(bit);
    cadical.limit("conflicts", conflicts);
    const int outcome = cadical.solve();
    meter_.check();
    if (outcome != kSatisfiable) return false;
    solution_.resize(static_cast<std::size_t>(last_) + 1);
    for (Bit known = 1; known <= last_; ++known) solution_[known] = cadical.val(known) > 0;
  }
  require(bit);
  return true;
}

bool Circuit::value(Bit bit) const { return solution_[std::abs(bit)] == (bit > 0); }

std::uint64_t Circuit::value(const Bits& bits) const {
  std::uint64_t number = 0;
  for (std::size_t i = 0; i < bits.size(); ++i) number |= (value(bits[i]) ? std::uint64_t{1} : 0) << i;
  return number;
}

}  // namespace valley::order
