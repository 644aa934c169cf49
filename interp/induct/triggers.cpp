#include "interp/induct/triggers.hpp"

#include <algorithm>

#include "lang/term/deep_stack.hpp"
#include "lang/term/substitution.hpp"

namespace valley::induct {
namespace {

/// The test for an embedding may take exponential time.
constexpr std::uint32_t kLargestEmbedded = 24;

/// Whether `small` is `large` with some symbols struck out.
bool is_embedded(Term small, Term large) {
  if (small.size() > large.size()) return false;
  if (have_same_head(small, large) && std::ranges::equal(small.arguments(), large.arguments(), is_embedded))
    return true;
  return std::ranges::any_of(large.arguments(), [&](Term argument) { return is_embedded(small, argument); });
}

}  // namespace

bool complete_trigger(Trigger& trigger, const Law& law, std::vector<Term> bound) {
  const auto binds_more = [&](Term pattern) {
    const std::size_t known = bound.size();
    for (const Term variable : variables_of(pattern)) {
      if (std::ranges::count(bound, variable) == 0) bound.push_back(variable);
    }
    return bound.size() > known;
  };
  binds_more(trigger.pattern);
  for (Equality condition : law.conditions) {
    if (!condition.left.is_application()) std::swap(condition.left, condition.right);
    if (!condition.left.is_application()) continue;
    const bool is_left_needed = binds_more(condition.left);
    if (binds_more(condition.right) || is_left_needed) trigger.further.push_back(condition);
  }
  return bound.size() == law.variables.size();
}

Triggers::Triggers(const Theory& theory) : theory_(theory), by_head_(theory.operators.size()) {
  for (LawId id = 0; id < theory.laws.size(); ++id) {
    const Law& law = theory.laws[id];
    const bool is_rule = law.left.is_application() && theory.head(law.left).is_by_cases &&
                         std::ranges::count(theory.head(law.left).rules, id) > 0;
    if (!is_rule) add(id);
  }
}

void Triggers::add(LawId id) {
  const Law& law = theory_.laws[id];
  if (law.cue) return add({.law = id, .pattern = law.cue});
  add_sides(id);
  if (law.kind == Law::Kind::Definition) return;
  // A statement about a term may help where it is not itself asked for.
  if (theory_.is_truth(law.right) && law.kind != Law::Kind::BuiltIn) {
    for (const Term argument : law.left.arguments()) add_parts(id, argument);
  }
  std::uint32_t largest = 1;
  for (const Equality& condition : law.conditions)
    largest = std::max({largest, condition.left.size(), condition.right.size()});
  if (law.conditions.empty() || std::max(law.left.size(), law.right.size()) > largest) return;
  if (theory_.is_call(law.conditions[0].left)) add({Trigger::Kind::Forward, id, law.conditions[0].left});
}

void Triggers::add_sides(LawId id) {
  const Law& law = theory_.laws[id];
  for (const auto& [side, other] : {Equality{law.left, law.right}, {law.right, law.left}}) {
    const bool is_free_pattern =
        theory_.is_pattern(side) && (!side.is_application() || theory_.is_free(side) || side.arity() == 0);
    if (is_free_pattern && (side.arity() == 0 || theory_.is_confluent)) continue;
    const bool grows = other.size() > side.size();
    if (grows && other.size() <= kLargestEmbedded && is_embedded(side, other)) continue;
    add({grows ? Trigger::Kind::Growing : Trigger::Kind::Simplifying, id, side});
  }
}

/// The innermost calls that have all the law's variables. It tells whether there are any.
bool Triggers::add_parts(LawId id, Term term) {
  check_depth();
  if (!term.is_application() || variables_of(term).size() < theory_.laws[id].variables.size()) return false;
  bool has_inner = false;
  for (const Term argument : term.arguments()) has_inner = add_parts(id, argument) || has_inner;
  if (!has_inner && theory_.is_call(term)) add({Trigger::Kind::Growing, id, term});
  return has_inner || theory_.is_call(term);
}

void Triggers::add(Trigger trigger) {
  if (!complete_trigger(trigger, theory_.laws[trigger.law], {})) return;
  by_head_[index_of(trigger.pattern.symbol())].push_back(std::move(trigger));
}

}  // namespace valley::induct
