#include "interp/machine/unify.hpp"

#include <optional>
#include <utility>
#include <vector>

#include "interp/machine/arithmetic.hpp"
#include "interp/machine/constraint.hpp"
#include "interp/machine/guard.hpp"
#include "interp/machine/pairs.hpp"
#include "interp/machine/poll.hpp"
#include "interp/machine/preempt.hpp"
#include "interp/machine/search.hpp"

namespace valley {
namespace {

/// Answers the constraints that watched the variable.
Word bind(State& state, Word variable, Word value) {
  const Word watchers = field(variable, 0);
  ++state.search.commitments;
  state.taint = state.search.height;
  overwrite(state, node_of(variable), value, state.taint);
  return watchers;
}

/// A stuck call is no value. But a guard's arguments may hold one, and its rules must see it as it is.
bool is_rigid(const State& state, Word value) {
  return tag_of(value) != Tag::Stuck || kind_at(value) == Kind::Unknown || state.search.guard != 0;
}

/// Whether the value is known to be ground data on this path of the search.
bool is_marked(Word value) { return tag_of(value) == Tag::Data && (*node_of(value) & kStampMask) != 0; }

/// Copies the constructors at the top of a value, with new variables for the rest. Parts that are data already are
/// shared, and marked if they are ground, so that the tails of one list are not walked again and again.
class Skeleton {
 public:
  Skeleton(State& state, Word variable) : state_(state), variable_(variable), stack_(state.scratch) {}

  /// Nothing if the variable occurs in the value, or a stuck call does.
  std::optional<Word> of(Word value) {
    stack_.clear();
    open(value);
    for (;;) {
      const Word node = stack_[start_];
      const std::size_t done = stack_.size() - start_ - kEntryWords;
      if (done < fields(node).size()) {
        if (!visit(field(node, done))) return std::nullopt;
      } else if (const Word built = close(); stack_.empty()) {
        return built;
      } else {
        stack_.push_back(built);
      }
    }
  }

  /// The new variables, each with what it stands for, from left to right.
  std::vector<std::pair<Word, Word>> holes;

 private:
  // An entry on the stack is a node, the start of its parent's entry, its traits and its taint, and then its finished
  // fields.
  static constexpr std::size_t kParent = 1, kTraits = 2, kTaint = 3, kEntryWords = 4;
  /// Data may be cyclic, so beyond this it is left for later too.
  static constexpr std::size_t kMostNodes = 200000;
  static constexpr Word kHasHoles = 1, kIsOpen = 2;

  void open(Word node) {
    const std::size_t parent = std::exchange(start_, stack_.size());
    stack_.insert(stack_.end(), {node, parent, 0, 0});
  }

  bool visit(Word part) {
    auto [value, taint] = follow_with_taint(state_, part);
    const Word mark = tag_of(value) == Tag::Data ? *node_of(value) & kStampMask : 0;
    if (mark < kGround) taint = std::max(taint, stamp_of(mark));
    stack_[start_ + kTaint] = std::max(stack_[start_ + kTaint], taint);
    state_.taint = std::max(taint, state_.taint);
    if (value == variable_ || !is_rigid(state_, value)) return false;
    const bool has_parts = tag_of(value) == Tag::Data && mark == 0;
    if (has_parts && ++opened_ < kMostNodes) {
      --state_.fuel;
      open(value);
      return true;
    }
    if (is_reference(value) || tag_of(value) == Tag::Stuck) stack_[start_ + kTraits] |= kIsOpen;
    if (has_parts || (is_reference(value) && !is_variable(value))) {
      stack_[start_ + kTraits] |= kHasHoles;
      holes.emplace_back(make_variable(state_), value);
      value = holes.back().first;
    }
    stack_.push_back(value);
    return true;
  }

  Word close() {
    Word node = stack_[start_];
    const Word traits = stack_[start_ + kTraits];
    const Word taint = stack_[start_ + kTaint];
    if (traits == 0) mark_as_ground(node_of(node), taint);
    if ((traits & kHasHoles) != 0) {
      Word* copy = allocate(state_, *node_of(node));
      std::ranges::copy(std::span(stack_).subspan(start_ + kEntryWords), copy + 1);
      node = tagged(copy, Tag::Data);
    }
    const std::size_t parent = stack_[start_ + kParent];
    stack_.resize(std::exchange(start_, parent));
    if (stack_.empty()) return node;
    stack_[start_ + kTraits] |= traits;
    stack_[start_ + kTaint] = std::max(stack_[start_ + kTaint], taint);
    return node;
  }

  /// The collector may fold a successor away, which its entry in the trail would not survive.
  void mark_as_ground(Word* node, Word taint) {
    if (taint == 0 || state_.search.height == 0) {
      node[0] |= kGround;
    } else if (kind_of(node[0]) == Kind::Constructor && taint < stamp_of(kGround)) {
      trail(state_, node);
      node[0] |= taint << kStampShift;
    }
  }

  State& state_;
  Word variable_;
  std::vector<Word>& stack_;
  std::size_t start_ = 0;
  std::size_t opened_ = 0;
};

// The steps below answer nothing when the unification goes on with the pair that they leave at hand.

const Site& resumption(const State& state) { return state.routines.unify.resuming(Mode::Prune); }

std::optional<Next> escape_to_bind(State& state, std::uint32_t guard, Word variable, Word value) {
  if (is_known_to_differ(state, variable, value)) return Next::fail();
  if (tag_of(value) == Tag::Stuck && kind_at(value) == Kind::Call) return Next::fail();
  const bool splits = is_immediate(value) || (kind_at(value) != Kind::Closure && kind_at(value) != Kind::Unknown);
  return escape(state, guard, variable, splits ? std::optional(value) : std::nullopt);
}

std::optional<Next> eliminate(State& state, Word variable, Word value) {
  if (state.speculating > 0) return stop_speculating(state, resumption(state));
  if (is_variable(value) && field(value, 1) > field(variable, 1)) std::swap(variable, value);
  if (state.search.guard != 0) {
    if (const std::uint32_t guard = guard_against(state, variable))
      return escape_to_bind(state, guard, variable, value);
  }
  Word& pairs = state.fp[kPairs];
  if (tag_of(value) == Tag::Data && !is_marked(value)) {
    Skeleton skeleton(state, variable);
    const std::optional<Word> top = skeleton.of(value);
    if (!top) return Next::fail();
    value = *top;
    for (auto hole = skeleton.holes.rbegin(); hole != skeleton.holes.rend(); ++hole) {
      pairs = push_pair(state, hole->first, hole->second, pairs);
    }
  }
  const Word watchers = bind(state, variable, value);
  if (watchers != kNil && !wake(state, watchers, pairs)) return Next::fail();
  state.fp[kLeft] = state.fp[kRight] = kNil;
  return std::nullopt;
}

/// The equation that is the same as `call = value` and simpler, if there is one.
std::optional<std::pair<Word, Word>> invert(State& state, Word call, Word value) {
  const SymbolId symbol = symbol_at(call);
  if (symbol < builtin::kAdd || symbol > builtin::kNotEqual) return std::nullopt;
  const Word left = follow(state, field(call, 2));
  const Word right = follow(state, field(call, 3));
  if (symbol == builtin::kEqual || symbol == builtin::kNotEqual) {
    return value == boolean(symbol == builtin::kEqual) ? std::optional(std::pair(left, right)) : std::nullopt;
  }
  const bool adds = symbol == builtin::kAdd;
  if (!is_number(value) || (!adds && symbol != builtin::kSubtract)) return std::nullopt;
  if (is_number(right))
    return std::pair(left, calculate(state, adds ? Primitive::Subtract : Primitive::Add, value, right));
  if (!is_number(left)) return std::nullopt;
  return std::pair(right, calculate(state, Primitive::Subtract, adds ? value : left, adds ? left : value));
}

std::optional<Next> postpone(State& state, Word left, Word right) {
  Word* frame = state.fp;
  if (const auto simpler = is_waiting(left) ? invert(state, left, right) : invert(state, right, left)) {
    frame[kLeft] = simpler->first;
    frame[kRight] = simpler->second;
    return std::nullopt;
  }
  if (state.speculating > 0) return stop_speculating(state, resumption(state));
  for (const Word side : {left, right}) {
    if (!is_reference(side)) continue;
    for (const Word variable : blockers_of(side)) {
      if (const std::uint32_t guard = guard_against(state, variable)) return escape(state, guard, variable, {});
    }
  }
  post_equation(state, left, right);
  frame[kLeft] = frame[kRight] = kNil;
  return std::nullopt;
}

/// One side is a variable or waits. It is kept out of the loop, which is then small enough to stay in registers.
[[gnu::noinline]] std::optional<Next> unify_open(State& state, Word left, Word right) {
  if (is_waiting(left) || is_waiting(right)) return postpone(state, left, right);
  return is_reference(left) ? eliminate(state, left, right) : eliminate(state, right, left);
}

}  // namespace

Next unify(State& state, Word left, Word right, Word pairs) {
  state.fp[kLeft] = left;
  state.fp[kRight] = right;
  state.fp[kPairs] = pairs;
  return resume_unifying(state, Mode::Prune);
}

Next resume_unifying(State& state, Mode mode) {
  for (;;) {
    if (needs_forcing(state, kLeft)) return force_side(state, state.routines.unify, kLeft, mode);
    if (needs_forcing(state, kRight)) return force_side(state, state.routines.unify, kRight, mode);
    const Word left = state.fp[kLeft];
    const Word right = state.fp[kRight];
    if (left == right && (is_immediate(left) || is_variable(left))) {
      const bool is_outermost = state.search.has_overdue && state.fp == state.heap.stack.start + 1;
      if (is_outermost) state.fp[kPairs] = wake_overdue(state, state.fp[kPairs]);
      if (!next_pair(state)) return Next::give(kTrue);
      continue;
    }
    if (!is_rigid(state, left) || !is_rigid(state, right)) return Next::fail();
    if (!is_reference(left) && !is_reference(right)) {
      if (!decompose(state, left, right)) return Next::fail();
    } else if (const std::optional<Next> next = unify_open(state, left, right)) {
      return *next;
    }
    if (is_time_to_poll(state)) return pause(state, resumption(state));
  }
}

bool bind_at_once(State& state, Word left, Word right) {
  if (is_reference(right)) std::swap(left, right);
  if (!is_variable(left) || field(left, 0) != kNil || !(is_immediate(right) || is_marked(right))) return false;
  if (state.speculating > 0 || state.search.guard != 0) return false;
  bind(state, left, right);
  return true;
}

Next bind_and_resume(State& state, const Site& site, Word variable, Word value) {
  const Word watchers = bind(state, variable, value);
  Word pairs = kNil;
  if (watchers != kNil && !wake(state, watchers, pairs)) return Next::fail();
  if (pairs == kNil) return Next::jump(site.resume);
  state.wait_at(site);
  return unify(state, kNil, kNil, pairs);
}

}  // namespace valley
