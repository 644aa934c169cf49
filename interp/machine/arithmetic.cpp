#include "interp/machine/arithmetic.hpp"

#include <gmpxx.h>

#include <algorithm>

#include "interp/machine/node.hpp"
#include "interp/machine/poll.hpp"
#include "interp/machine/preempt.hpp"

namespace valley {
namespace {

/// A number as GMP reads it, without a copy.
class View {
 public:
  explicit View(Word number) {
    if (is_small(number)) {
      const std::int64_t value = small_value(number);
      limb_ = static_cast<mp_limb_t>(value < 0 ? -value : value);
      mpz_roinit_n(&view_, &limb_, value < 0 ? -1 : 1);
    } else {
      const Word* node = node_of(number);
      const auto limbs = static_cast<mp_size_t>(limbs_of(node[0]));
      mpz_roinit_n(&view_, node + 1, id_of(node[0]) != 0 ? -limbs : limbs);
    }
  }
  View(const View&) = delete;
  View& operator=(const View&) = delete;
  ~View() = default;

  mpz_srcptr get() const { return &view_; }

 private:
  mp_limb_t limb_ = 0;
  __mpz_struct view_{};
};

Word word_of(State& state, const mpz_class& number) {
  if (number.fits_slong_p() && fits_small(number.get_si())) return small(number.get_si());
  const std::size_t limbs = mpz_size(number.get_mpz_t());
  Word* node = std::exchange(state.hp, state.hp + words_for(limbs));
  node[0] = header(Kind::Big, number < 0 ? 1 : 0, limbs);
  std::copy_n(mpz_limbs_read(number.get_mpz_t()), limbs, node + 1);
  return tagged(node, Tag::Big);
}

bool is_division(Primitive primitive) { return primitive == Primitive::Divide || primitive == Primitive::Modulo; }

}  // namespace

Word calculate(State& state, Primitive primitive, Word left, Word right) {
  const View one(left);
  const View other(right);
  // GMP aborts when it runs out of memory or of limbs, and its scratch space is a few times the result.
  constexpr std::size_t kLongLimbs = 4096;
  constexpr std::size_t kMostLimbs = std::size_t{1} << 30U;
  const std::size_t limbs = mpz_size(one.get()) + mpz_size(other.get());
  if (limbs > kMostLimbs) throw LimitReached(Limit::Memory);
  if (limbs > kLongLimbs) check_limits(state, 4 * limbs * sizeof(Word));
  // Long numbers count as many steps, or one branch of a fair search could have all the time.
  constexpr std::size_t kLimbsPerStep = 8;
  state.fuel -= static_cast<std::int64_t>(limbs / kLimbsPerStep);

  mpz_class result;
  switch (primitive) {
    case Primitive::Add: mpz_add(result.get_mpz_t(), one.get(), other.get()); break;
    case Primitive::Subtract: mpz_sub(result.get_mpz_t(), one.get(), other.get()); break;
    case Primitive::Multiply: mpz_mul(result.get_mpz_t(), one.get(), other.get()); break;
    case Primitive::Divide: mpz_fdiv_q(result.get_mpz_t(), one.get(), other.get()); break;
    default: mpz_fdiv_r(result.get_mpz_t(), one.get(), other.get());
  }
  return word_of(state, result);
}

int compare_numbers(Word left, Word right) {
  if (is_small(left) && is_small(right)) return left == right ? 0 : small_value(left) < small_value(right) ? -1 : 1;
  return mpz_cmp(View(left).get(), View(right).get());
}

Next perform_arithmetic(State& state, const Operation& operation) {
  const Instruction& instruction = operation.instruction;
  const SymbolId symbol = symbol_of(instruction.primitive);
  const Word left = follow(state, state.operand(instruction.operands[0]));
  const Word right = follow(state, state.operand(instruction.operands[1]));
  const bool is_undefined = is_division(instruction.primitive) && right == small(0);
  const bool is_cheap = is_small(left) && is_small(right);
  if (is_number(left) && is_number(right) && !is_undefined && (is_cheap || instruction.urgency != Urgency::IfCheap)) {
    return finish(state, operation, calculate(state, instruction.primitive, left, right));
  }
  if (instruction.urgency == Urgency::IfCheap) {
    // Native code does this itself, and both must poll at the same points.
    state.fp[operation.done.result] = make(state, Kind::Thunk, index_of(symbol), {left, right});
    return Next::jump(operation.done.resume);
  }
  if (instruction.urgency == Urgency::Speculative) return speculate(state, operation, index_of(symbol));
  if (is_pending(left)) return state.force(left, operation.again[0]);
  if (is_pending(right)) return state.force(right, operation.again[1]);

  const bool is_stuck =
      instruction.mode == Mode::Evaluate || is_undefined || tag_of(left) == Tag::Stuck || tag_of(right) == Tag::Stuck;
  return finish(state, operation,
                is_stuck ? make(state, Kind::Call, index_of(symbol), {left, right})
                         : make_waiting(state, symbol, {left, right}, {left, right}));
}

}  // namespace valley
