#include "interp/rewrite/search.hpp"

#include <iterator>
#include <utility>

#include "interp/rewrite/constraints.hpp"
#include "interp/rewrite/goals.hpp"
#include "interp/rewrite/reduce.hpp"
#include "interp/rewrite/select.hpp"

namespace valley::rewrite {
namespace {

using Place = std::list<Branch*>::iterator;

constexpr std::uint32_t kChoicesPerTurn = 8;
constexpr std::uint32_t kSlicesPerTurn = 16;

std::size_t count_alternatives(const Fork& fork) {
  switch (fork.kind) {
    case Fork::Kind::Choose: return 2;
    case Fork::Kind::Bind: return fork.images.size() + (fork.remainder ? 1 : 0);
    case Fork::Kind::Select: return has_alternative(*fork.node->selection) ? 2 : 1;
    case Fork::Kind::Fail: break;
  }
  return 0;
}

void take_alternative(Reduction& run, Branch* branch, const Fork& fork) {
  if (fork.kind == Fork::Kind::Choose) {
    contract(run, fork.node, fork.node->arguments[fork.next]);
  } else if (fork.kind == Fork::Kind::Select) {
    fork.next == 0 ? select_first(run, fork.node) : discard_first(*fork.node->selection);
  } else if (fork.next < fork.images.size()) {
    bind(run, fork.node, fork.images[fork.next]);
  } else {
    const auto place = branch->goals.begin() + static_cast<std::ptrdiff_t>(branch->current);
    branch->goals.insert(place, {*fork.remainder, fork.node, fork.images.front()});
  }
}

/// Takes the next alternative of the branch's fork. A copy that follows it in the frontier has the others.
void decide(Reduction& run, Frontier& frontier, Place place) {
  Branch* branch = *place;
  if (branch->fork->next + 1 < count_alternatives(*branch->fork)) {
    Branch* rest = run.graph.copy(branch);
    ++rest->fork->next;
    frontier.branches.insert(std::next(place), rest);
    ++run.budget.usage.choices;
  }
  const Fork fork = *std::exchange(branch->fork, std::nullopt);
  if (fork.kind == Fork::Kind::Select) {
    frontier.undecided |= fork.node->undecided || fork.node->selection->attempts.front().test.undecided;
  }
  run.focus.push_back({branch, branch->goals[branch->current]});
  take_alternative(run, branch, fork);
  run.focus.pop_back();
  run.tick();
  ++run.epoch;
}

void put_off(Frontier& frontier, Place& place) {
  if (frontier.search == Search::Depth || std::next(place) == frontier.branches.end()) return;
  frontier.branches.splice(frontier.branches.end(), frontier.branches, place++);
}

/// Works on one branch until something comes of it. If it Fails, `place` has moved on to the next one to take up.
Status advance(Reduction& run, Frontier& frontier, Place& place, std::span<const Variable> declared) {
  Branch* branch = *place;
  if (branch->fork) decide(run, frontier, place);
  const Status status = solve_goals(run, branch);

  if (status == Status::Paused) {
    if (++branch->pauses % kSlicesPerTurn == 0 || run.loops) put_off(frontier, place);
    return status;
  }
  if (status == Status::Forks) {
    if (owner_of(run.fork.node) != branch) return status;
    if (run.fork.kind != Fork::Kind::Fail) {
      branch->fork = std::move(run.fork);
      if (++branch->choices % kChoicesPerTurn == 0) put_off(frontier, place);
      return Status::Fails;
    }
    frontier.undecided |= run.fork.node->undecided;
  }
  if (status == Status::Done || status == Status::Waits) {
    branch->solved = status == Status::Done;
    if (branch->goals.empty() || is_satisfiable(run, *branch, declared)) return status;
  }
  frontier.undecided |= status == Status::Undecided;
  place = frontier.branches.erase(place);
  return Status::Fails;
}

}  // namespace

Status take_turn(Reduction& run, Frontier& frontier, std::span<const Variable> declared, bool& looped) {
  run.start_slice(frontier);
  auto place = frontier.branches.begin();
  Branch* branch = *place;
  const Status status = advance(run, frontier, place, declared);
  if (status == Status::Paused && run.loops) {
    if (frontier.search == Search::Depth) throw LimitReached(Limit::Loop);
    frontier.branches.remove(branch);
    looped = true;
  }
  return status;
}

Status explore(Reduction& run, Frontier& frontier, std::span<const Variable> declared) {
  std::list<Branch*>& branches = frontier.branches;
  for (auto place = branches.begin(); place != branches.end();) {
    const Status status = advance(run, frontier, place, declared);
    if (status == Status::Done) branches.splice(branches.begin(), branches, place);
    if (status == Status::Paused && branches.size() > 1) run.loops = false;
    if (status == Status::Waits) {
      ++place;
    } else if (status != Status::Fails) {
      return status;
    } else if (place != branches.end() && run.is_out_of_time()) {
      return run.pause();
    }
  }
  return branches.empty() ? Status::Fails : Status::Waits;
}

}  // namespace valley::rewrite
