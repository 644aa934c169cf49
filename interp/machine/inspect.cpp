#include "interp/machine/inspect.hpp"

#include <unordered_set>
#include <vector>

#include "interp/machine/node.hpp"

namespace valley {
namespace {

/// Calls `visit` on the nodes of a value, and looks inside those for which it answers true.
void walk(State& state, Word value, const auto& visit) {
  // Most values are small, and are not worth the set.
  constexpr std::size_t kFewParts = 64;
  if (is_immediate(value)) return;
  std::unordered_set<Word> seen;
  std::size_t visited = 0;
  for (std::vector<Word> pending{value}; !pending.empty();) {
    const Word part = follow(state, pending.back());
    pending.pop_back();
    if (is_immediate(part) || tag_of(part) == Tag::Big) continue;
    if ((++visited > kFewParts && !seen.insert(part).second) || !visit(part)) continue;
    const Kind kind = kind_at(part);
    if (kind == Kind::Variable || kind == Kind::Frozen || kind == Kind::Busy) continue;
    const std::span<const Word> parts = arguments_of(part);
    pending.insert(pending.end(), parts.rbegin(), parts.rend());
  }
}

}  // namespace

Contents inspect(State& state, Word value, Word variable) {
  Contents contents;
  walk(state, value, [&](Word part) {
    if (variable == kNil && is_ground_data(part)) return false;
    const Kind kind = kind_at(part);
    contents.has_variable = contents.has_variable || part == variable;
    contents.has_unknown = contents.has_unknown || kind == Kind::Unknown || kind == Kind::Variable;
    contents.has_call = contents.has_call || kind == Kind::Call;
    contents.has_closure = contents.has_closure || kind == Kind::Closure;
    contents.has_work = contents.has_work || is_pending(part);
    if (is_waiting(part)) contents.waiting = part;
    if (kind == Kind::Frozen) contents.frozen = part;
    return true;
  });
  contents.has_work = contents.has_work && contents.waiting == kNil;
  contents.has_variable = contents.has_variable && !contents.has_call && contents.waiting == kNil;
  return contents;
}

bool may_need_busy_thunk(State& state, Word value) {
  bool may = false;
  // An old thunk is not marked while it is evaluated, so only its update frame tells.
  std::unordered_set<Word> unmarked;
  walk(state, value, [&](Word part) {
    may = may || kind_at(part) == Kind::Busy || kind_at(part) == Kind::Frozen;
    if (is_pending(part) && *node_of(part) < state.floor) unmarked.insert(part);
    return !may && !is_ground_data(part);
  });
  if (may || unmarked.empty()) return may;
  for (const Word* frame = state.fp; frame != state.heap.stack.start;) {
    const Site* site = &site_of(frame[-1]);
    frame -= site->size;
    if (site == &state.routines.update_in_search && unmarked.contains(frame[0])) return true;
  }
  return false;
}

}  // namespace valley
