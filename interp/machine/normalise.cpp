#include "interp/machine/normalise.hpp"

#include "interp/machine/node.hpp"
#include "interp/machine/poll.hpp"

namespace valley {
namespace {

// A frame walks from its root along the last arguments, and starts another frame for each of the others. So a list
// takes one frame. A root that turns out to be ground data is marked, and shared parts are then walked only once.
constexpr std::uint32_t kRoot = 0, kCurrent = 1, kNextField = 2, kFindings = 3, kInnerFindings = 4;

// Findings are the bits of a small number.
constexpr Word kNothing = small(0);
constexpr Word kNotGround = 8, kUnknown = 16, kOutermost = 32;

Word follow_noting(State& state, Word value, Word& findings) {
  if (!is_reference(value)) return value;
  const auto [followed, taint] = follow_with_taint(state, value);
  if (taint != 0) findings |= kNotGround;
  return followed;
}

bool is_ground(Word value) { return is_immediate(value) || tag_of(value) == Tag::Big || is_ground_data(value); }

void begin_frame(State& state, Word value, Word findings) {
  Word* frame = state.fp;
  frame[kRoot] = frame[kCurrent] = value;
  frame[kNextField] = small(0);
  frame[kFindings] = findings;
  frame[kInnerFindings] = kNothing;
}

Next end_frame(State& state) {
  const Word findings = state.fp[kFindings];
  if ((findings & kNotGround) == 0) {
    const Word root = follow(state, state.fp[kRoot]);
    if (!is_ground(root)) *node_of(root) |= kGround;
  }
  return Next::give((findings & kOutermost) != 0 ? boolean((findings & kUnknown) == 0) : findings);
}

}  // namespace

Next normalise(State& state, Word value, Mode mode) {
  begin_frame(state, value, kNothing | kOutermost);
  return resume_normalising(state, mode);
}

Next resume_normalising(State& state, Mode mode) {
  const Routine& routine = state.routines.normalise;
  state.fp[kFindings] |= state.fp[kInnerFindings];
  for (;;) {
    Word* frame = state.fp;
    Word& findings = frame[kFindings];
    const Word value = follow_noting(state, frame[kCurrent], findings);
    if (is_ground(value)) return end_frame(state);
    if (is_pending(value)) return state.force(value, routine.resuming(mode));
    if (tag_of(value) != Tag::Data) {
      const Kind kind = kind_at(value);
      if (kind == Kind::Call && mode == Mode::Prune) return Next::fail();
      const bool is_unknown = kind == Kind::Unknown || (is_reference(value) && mode == Mode::Evaluate);
      findings |= kNotGround | (is_unknown ? kUnknown : 0);
    }
    if (is_reference(value) || fields(value).empty()) return end_frame(state);

    const std::span<const Word> arguments = fields(value);
    auto place = static_cast<std::size_t>(small_value(frame[kNextField]));
    while (place + 1 < arguments.size() && is_ground(follow_noting(state, arguments[place], findings))) ++place;
    if (place + 1 < arguments.size()) {
      frame[kNextField] = small(static_cast<std::int64_t>(place + 1));
      state.wait_at(routine.receiving(kInnerFindings, mode));
      begin_frame(state, arguments[place], kNothing);
    } else {
      frame[kCurrent] = arguments[place];
      frame[kNextField] = small(0);
    }
    if (is_time_to_poll(state)) return pause(state, routine.resuming(mode));
  }
}

}  // namespace valley
