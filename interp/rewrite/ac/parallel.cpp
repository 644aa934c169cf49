#include "interp/rewrite/ac/parallel.hpp"

#include <algorithm>

#include "interp/rewrite/ac/match.hpp"
#include "interp/rewrite/rulebook.hpp"

namespace valley::ac {

struct OpenCall {
  OpenCall(Turn& within, const Definition& definition, Frame& registers)
      : turn(within), callee(definition), frame(registers), outer(std::exchange(within.open_calls, this)) {}
  OpenCall(const OpenCall&) = delete;
  OpenCall& operator=(const OpenCall&) = delete;
  ~OpenCall() { turn.open_calls = outer; }

  Turn& turn;
  const Definition& callee;
  Frame& frame;
  OpenCall* outer;
  /// The number of the plan that it waits for, or of the one that has overtaken that, with its registers.
  std::size_t plan = 0;
  Frame winner;
};

namespace {

struct Overtaken {
  const OpenCall* call;
};
/// A try needs a node that is being evaluated.
struct Blocked {};

/// Makes the clock run for a try, for as long as it lives.
class Try {
 public:
  Try(Run& run, std::uint64_t time) : run_(run), outer_(run.turn) {
    run.turn = {.deadline = std::min(outer_.deadline, run.clock() + time), .is_try = true};
    run.poll_soon();
  }
  Try(const Try&) = delete;
  Try& operator=(const Try&) = delete;
  ~Try() {
    run_.turn = outer_;
    run_.poll_soon();
  }

 private:
  Run& run_;
  Turn outer_;
};

/// Where two rules apply and disagree, the earlier is meant.
bool may_overtake(Run& run, const OpenCall& call, std::size_t later) {
  Rulebook& rules = run.library.rules();
  const auto linear = [&](std::size_t plan) -> const LinearRule& {
    const std::vector<LinearRule>& all = rules.definition(call.callee.symbol).ordinary;
    return *std::ranges::find(all, call.callee.ordinary[plan].rule->written, &LinearRule::source);
  };
  for (std::size_t earlier = call.plan; earlier < later; ++earlier) {
    if (rules.overlap(linear(earlier), linear(later)) == Overlap::Conflicting) return false;
  }
  return true;
}

/// True if more time might help.
bool try_later_rules(Run& run, OpenCall& call, std::uint64_t time) {
  bool needs_time = false;
  for (std::size_t later = call.plan + 1; later < call.callee.ordinary.size(); ++later) {
    if (!may_overtake(run, call, later)) continue;
    Frame frame(run.pool, call.callee.registers);
    std::copy_n(call.frame.slots(), call.callee.arity, frame.slots());
    try {
      const Try timed(run, time);
      bool is_undecided = false;
      if (!matches(run, call.callee.ordinary[later], frame.slots(), is_undecided)) continue;
    } catch (const OutOfTurn&) {
      needs_time = true;
      continue;
    } catch (const Blocked&) {
      continue;
    }
    call.plan = later;
    call.winner = std::move(frame);
    throw Overtaken{&call};
  }
  return needs_time;
}

/// The shares fall off from both ends of the chain, so that they add up to about `time` however long it is.
bool try_open_calls(Run& run, std::uint64_t time) {
  constexpr std::uint64_t kShortestTry = 16;
  std::vector<OpenCall*> calls;
  for (OpenCall* call = run.turn.open_calls; call != nullptr; call = call->outer) calls.push_back(call);
  bool needs_time = false;
  for (std::size_t i = 0; i < calls.size(); ++i) {
    const std::uint64_t rank = std::min(i + 1, calls.size() - i);
    const std::uint64_t share = time / (2 * rank * rank);
    needs_time = share < kShortestTry || try_later_rules(run, *calls[i], share) || needs_time;
  }
  return needs_time;
}

}  // namespace

const Plan* select_in_parallel(Run& run, const Definition& callee, Frame& frame, bool& is_undecided) {
  const std::vector<Plan>& plans = callee.ordinary;
  if (std::all_of(frame.slots(), frame.slots() + callee.arity, [](const Ref& part) { return part->is_normal(); })) {
    return first_matching(run, plans, frame.slots(), is_undecided);
  }
  if (run.turn.open_calls == nullptr) {
    run.turn.interval = Turn::kFirstInterval;
    run.turn.next_try = run.clock() + run.turn.interval;
  }
  OpenCall call(run.turn, callee, frame);
  try {
    while (call.plan < plans.size() && !matches(run, plans[call.plan], frame.slots(), is_undecided)) ++call.plan;
  } catch (const Overtaken& overtaken) {
    if (overtaken.call != &call) throw;
    frame = std::move(call.winner);
    run.turn.interval = Turn::kFirstInterval;
    run.turn.next_try = run.clock() + run.turn.interval;
  }
  return call.plan < plans.size() ? &plans[call.plan] : nullptr;
}

void try_other_rules(Run& run) {
  try_open_calls(run, run.turn.interval);
  run.turn.interval *= 2;
  run.turn.next_try = run.clock() + run.turn.interval;
}

void meet_loop(Run& run) {
  for (std::uint64_t time = Turn::kFirstInterval; try_open_calls(run, time); time *= 2) run.tick();
  if (run.turn.is_try) throw Blocked();
  throw LimitReached(Limit::Loop);
}

}  // namespace valley::ac
