#include "interp/machine/inspect.hpp"

#include <unordered_set>
#include <vector>

#include "interp/machine/node.hpp"

namespace valley {
namespace {

/// Marks a constructor below which nothing makes a choice, as kGround marks one below which nothing changes.
constexpr Word kChoiceFree = kGround << 1U;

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
    const std::span<const Word> parts = fields(part).subspan(kind == Kind::Waiting ? 2 : 0);
    pending.insert(pending.end(), parts.rbegin(), parts.rend());
  }
}

bool is_marked(Word value, Word marks) { return tag_of(value) == Tag::Data && (*node_of(value) & marks) != 0; }

bool may_choose(State& state, Word call) {
  if (kind_at(call) == Kind::Busy || kind_at(call) == Kind::Frozen) return kind_at(call) == Kind::Frozen;
  Functions& functions = state.library.functions;
  const Effects effects = functions[id_of(*node_of(call))].effects;
  return !functions.is_deterministic(state.solves ? effects : effects & ~effect::kConflicts, Mode::Prune);
}

}  // namespace

Contents inspect(State& state, Word value, Word variable) {
  Contents contents;
  walk(state, value, [&](Word part) {
    if (variable == kNil && is_marked(part, kGround)) return false;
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

Word find_choice(State& state, Word value) {
  Word found = kNil;
  bool may_change = false;
  std::vector<Word> constructors;
  const Word taint = std::exchange(state.taint, 0);
  walk(state, value, [&](Word part) {
    if (found != kNil || is_marked(part, kGround | kChoiceFree)) return false;
    if (tag_of(part) == Tag::Data) constructors.push_back(part);
    may_change = may_change || kind_at(part) == Kind::Waiting;
    if (is_pending(part) && may_choose(state, part)) found = part;
    return true;
  });
  // With a taint, backtracking could bring back a thunk that does choose.
  if (found == kNil && state.taint == 0 && !may_change) {
    for (const Word constructor : constructors) *node_of(constructor) |= kChoiceFree;
  }
  state.taint = std::max(state.taint, taint);
  return found;
}

}  // namespace valley
