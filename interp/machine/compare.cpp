#include "interp/machine/compare.hpp"

#include <algorithm>
#include <optional>

#include "interp/machine/arithmetic.hpp"
#include "interp/machine/constraint.hpp"
#include "interp/machine/inspect.hpp"
#include "interp/machine/normalise.hpp"
#include "interp/machine/pairs.hpp"
#include "interp/machine/poll.hpp"
#include "interp/machine/search.hpp"
#include "interp/machine/unify.hpp"

namespace valley {
namespace {

// The other slots of the frame: the operands as they were, the primitive, and flags.
constexpr std::uint32_t kFirst = 3, kSecond = 4, kPrimitive = 5, kFlags = 6;
/// Some pair was undecided, or lay below a head that unknowns could change.
constexpr Word kUndecided = 8;
/// The pair at hand is in normal form.
constexpr Word kNormalised = 16;
/// The bits from here on count the pairs.
constexpr Word kPair = 32;
constexpr Word kManyPairs = 1000 * kPair;

/// `order` is negative, zero or positive.
Word verdict(Primitive primitive, int order) {
  switch (primitive) {
    case Primitive::NotEqual: return boolean(order != 0);
    case Primitive::Less: return boolean(order < 0);
    case Primitive::LessEqual: return boolean(order <= 0);
    case Primitive::Greater: return boolean(order > 0);
    case Primitive::GreaterEqual: return boolean(order >= 0);
    default: return boolean(order == 0);
  }
}

/// The place of a value's constructor in the declaration of its type.
std::ptrdiff_t rank(const State& state, Word value) {
  const SymbolId symbol = is_immediate(value) ? constant_symbol(value) : symbol_at(value);
  const std::vector<SymbolId>& siblings = state.program().signature.siblings(symbol);
  const std::ptrdiff_t place = std::ranges::find(siblings, symbol) - siblings.begin();
  return is_immediate(value) && constant_count(value) > 0 ? 1 - place : place;
}

/// The order of two values that differ at their heads, or are both constants.
int order_of(const State& state, Word left, Word right) {
  if (is_number(left)) return compare_numbers(left, right);
  if (is_literal(left)) return left < right ? -1 : 1;
  if (is_immediate(left) && is_immediate(right) && constant_symbol(left) == constant_symbol(right)) {
    const bool zero_is_least = rank(state, constant(constant_symbol(left))) == 0;
    return (left < right) == zero_is_least ? -1 : 1;
  }
  return rank(state, left) < rank(state, right) ? -1 : 1;
}

/// The steps answer nothing when the comparison goes on with the pair that they leave at hand.
class Comparison {
 public:
  Comparison(State& state, Mode mode)
      : state_(state),
        frame_(state.fp),
        mode_(mode),
        primitive_(static_cast<Primitive>(small_value(frame_[kPrimitive]))) {}

  Next run() {
    for (;;) {
      if (needs_forcing(state_, kLeft)) return force_side(state_, state_.routines.compare, kLeft, mode_);
      if (needs_forcing(state_, kRight)) return force_side(state_, state_.routines.compare, kRight, mode_);
      const Word left = frame_[kLeft];
      const Word right = frame_[kRight];
      if (is_surely_equal(left, right)) {
        frame_[kFlags] &= ~kNormalised;
        if (next_pair(state_)) continue;
        return has(kUndecided) && primitive_ != Primitive::Same ? stuck() : Next::give(verdict(primitive_, 0));
      }
      forget_what_is_equal(left, right);
      const bool is_open = mode_ != Mode::Evaluate && (is_reference(left) || is_reference(right));
      if (const std::optional<Next> next = is_open ? compare_open(left, right) : compare_heads(left, right))
        return *next;
      if (is_time_to_poll(state_)) return pause(state_, resumption());
    }
  }

  Next separate() {
    const Word left = frame_[kLeft];
    const Word right = frame_[kRight];
    post_disequality(state_, left, right);
    if (is_variable(left) ? has_no_value_left(state_, left, right) : has_no_value_left(state_, right, left)) {
      return Next::fail();
    }
    return Next::give(verdict(primitive_, 1));
  }

 private:
  bool has(Word flag) const { return (frame_[kFlags] & flag) != 0; }
  const Site& resumption() const { return state_.routines.compare.resuming(mode_); }

  /// When all but the pair at hand was equal, that pair can stand for long operands, which need not be kept then.
  void forget_what_is_equal(Word left, Word right) {
    frame_[kFlags] += kPair;
    if (frame_[kFlags] < kManyPairs || frame_[kPairs] != kNil || has(kUndecided)) return;
    frame_[kFirst] = left;
    frame_[kSecond] = right;
  }

  Next stuck() {
    return Next::give(make(state_, Kind::Call, index_of(symbol_of(primitive_)), {frame_[kFirst], frame_[kSecond]}));
  }
  Next wait(Word left, Word right) {
    return Next::give(make_waiting(state_, symbol_of(primitive_), {frame_[kFirst], frame_[kSecond]}, {left, right}));
  }

  bool is_surely_equal(Word left, Word right) const {
    if (left != right || left == state_.library.constants.opaque()) return false;
    if (is_immediate(left) || is_variable(left) || kind_at(left) == Kind::Unknown) return true;
    return primitive_ == Primitive::Same && mode_ == Mode::Evaluate;
  }

  std::optional<Next> undecided() {
    if (orders(primitive_) || primitive_ == Primitive::Same) return stuck();
    frame_[kFlags] |= kUndecided;
    frame_[kLeft] = frame_[kRight] = kNil;
    return std::nullopt;
  }

  Next normalise_pair(Word left, Word right) {
    frame_[kFlags] |= kNormalised;
    const Word both = make(state_, Kind::Record, 0, {left, right});
    state_.wait_at(resumption());
    return normalise(state_, both, mode_);
  }

  /// Whether some value of the unknowns could let a rule apply at its head.
  bool is_unstable(Word value) const {
    return state_.has_unknowns && !is_immediate(value) && tag_of(value) != Tag::Big &&
           !state_.program().is_free(symbol_at(value));
  }

  std::optional<Next> compare_heads(Word left, Word right) {
    const auto is = [&](Kind kind) {
      return (!is_immediate(left) && kind_at(left) == kind) || (!is_immediate(right) && kind_at(right) == kind);
    };
    if (is_reference(left) || is_reference(right) || is(Kind::Unknown)) return undecided();
    const bool unstable = is_unstable(left) || is_unstable(right);
    if (primitive_ == Primitive::Same) {
      if (unstable) frame_[kFlags] |= kUndecided;
    } else if (is(Kind::Call) || is(Kind::Closure)) {
      return undecided();
    } else if (unstable) {
      if (!has(kNormalised)) return normalise_pair(left, right);
      if (inspect(state_, left).has_unknown || inspect(state_, right).has_unknown) return undecided();
    }
    frame_[kFlags] &= ~kNormalised;
    if (decompose(state_, left, right)) return std::nullopt;
    if (primitive_ == Primitive::Same && has(kUndecided)) return stuck();
    return Next::give(verdict(primitive_, orders(primitive_) ? order_of(state_, left, right) : 1));
  }

  /// One side is a variable or waits.
  std::optional<Next> compare_open(Word left, Word right) {
    const Word variable = is_variable(left) ? left : right;
    const Word other = is_variable(left) ? right : left;
    if (is_waiting(left) || is_waiting(right)) return wait(left, right);
    if (orders(primitive_)) {
      if (is_variable(other) || is_literal(other)) return wait(left, right);
      if (!is_immediate(other) && (tag_of(other) == Tag::Stuck || kind_at(other) == Kind::Closure)) return stuck();
      const SymbolId constructor = is_immediate(other) ? constant_symbol(other) : symbol_at(other);
      return narrow(state_, resumption(), variable, shapes_of_type(state_, constructor));
    }
    if (!is_immediate(other) && !is_variable(other)) {
      const Contents contents = inspect(state_, other, variable);
      if (!has(kNormalised) || contents.has_work) return normalise_pair(left, right);
      if (contents.waiting != kNil) return wait(contents.waiting, kNil);
      if (contents.has_variable || (contents.has_call && primitive_ == Primitive::Same)) return differ();
      if (contents.has_call || contents.has_closure) return undecided();
    }
    if (is_known_to_differ(state_, variable, other)) return differ();
    return branch(state_, resumption(), state_.routines.equate.code(mode_), {&state_.routines.separate.code(mode_), 1});
  }

  Next differ() {
    state_.taint = state_.search.height;
    return Next::give(verdict(primitive_, 1));
  }

  State& state_;
  Word* frame_;
  Mode mode_;
  Primitive primitive_;
};

}  // namespace

Next perform_comparison(State& state, const Operation& operation) {
  const Instruction& instruction = operation.instruction;
  const Primitive primitive = instruction.primitive;
  const Word left = follow(state, state.operand(instruction.operands[0]));
  if (is_pending(left)) return state.force(left, operation.again[0]);
  const Word right = follow(state, state.operand(instruction.operands[1]));
  if (is_pending(right)) return state.force(right, operation.again[1]);
  if (is_immediate(left) && is_immediate(right)) {
    const int order = left == right ? 0 : orders(primitive) ? order_of(state, left, right) : 1;
    return Next::jump(operation.targets[verdict(primitive, order) == kTrue ? 0 : 1]);
  }
  if (primitive == Primitive::Unify && bind_at_once(state, left, right)) return Next::jump(operation.targets[0]);
  state.wait_at(operation.done);
  if (primitive == Primitive::Unify) return unify(state, left, right);
  // A clash may settle an equality even after a stuck part, so such a part must not fail.
  const bool observes = instruction.mode == Mode::Prune && !orders(primitive);
  return compare(state, primitive, left, right, observes ? Mode::Observe : instruction.mode);
}

Next compare(State& state, Primitive primitive, Word left, Word right, Mode mode) {
  Word* frame = state.fp;
  frame[kLeft] = frame[kFirst] = left;
  frame[kRight] = frame[kSecond] = right;
  frame[kPairs] = kNil;
  frame[kPrimitive] = small(static_cast<std::int64_t>(primitive));
  frame[kFlags] = small(0);
  return resume_comparing(state, mode);
}

Next resume_comparing(State& state, Mode mode) { return Comparison(state, mode).run(); }

Next resume_as_equal(State& state, Mode mode) {
  const Word left = std::exchange(state.fp[kLeft], kNil);
  const Word right = std::exchange(state.fp[kRight], kNil);
  state.wait_at(state.routines.compare.resuming(mode));
  return unify(state, left, right);
}

Next resume_as_different(State& state, Mode mode) { return Comparison(state, mode).separate(); }

}  // namespace valley
