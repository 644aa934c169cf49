#include "interp/rewrite/ac/evaluate.hpp"

#include <deque>

#include "interp/rewrite/ac/conditions.hpp"
#include "interp/rewrite/ac/quote.hpp"
#include "interp/rewrite/ac/reduce.hpp"

namespace valley::ac {
namespace {

struct Outcome {
  Term term;
  bool is_value = false;
};

Outcome run_branch(Library& library, const rewrite::Setting& setting, Term term, std::uint32_t unknowns,
                   Choices& choices) {
  Run run(library, setting, unknowns);
  /// The script is wanted also if the branch is given up.
  struct Lent {
    ~Lent() { std::swap(mine, theirs); }
    Choices& mine;
    Choices& theirs;
  } lent{choices, run.choices};
  std::swap(choices, run.choices);
  Ref root = unquote(run, term, !setting.rules.may_choose(term));
  if (setting.tracer) run.focus.push_back(root);
  normalise(run, root);
  run.reserve(0);
  return {Quoter(run, setting.results).quote(root), (root->key & kHasStuckCall) == 0};
}

/// Nothing in the graph can be undone. So each branch is an evaluation from the start that follows a script of choices,
/// and sharing gives call-time choice.
Term search_for_value(Library& library, const rewrite::Setting& setting, Term term, std::uint32_t unknowns) {
  constexpr std::uint64_t kFirstAllowance = 1U << 16U;
  constexpr std::size_t kNewChoices = 32;
  constexpr std::size_t kBytesPerBranch = 128;
  std::deque<Choices> branches;
  if (setting.rules.may_choose(term)) branches.push_back({.allowance = kFirstAllowance});
  bool loops = false;
  for (; !branches.empty(); branches.pop_front()) {
    Choices& choices = branches.front();
    const std::size_t given = choices.script.size();
    choices.most = given + kNewChoices;
    setting.budget.check(branches.size() * (kBytesPerBranch + given / 8));
    try {
      const Outcome outcome = run_branch(library, setting, term, unknowns, choices);
      if (outcome.is_value || choices.made == 0) return outcome.term;
    } catch (const OutOfTurn&) {
      const bool needs_time = choices.made < choices.most;
      branches.push_back({choices.script, 0, choices.allowance * (needs_time ? 2 : 1)});
    } catch (const DeadEnd&) {
      // Its alternatives may do better.
    } catch (const LimitReached& reached) {
      if (reached.limit != Limit::Loop) throw;
      loops = true;
    }
    for (std::size_t turned = choices.script.size(); turned-- > given;) {
      choices.script.resize(turned);
      choices.script.push_back(true);
      branches.push_back({choices.script, 0, choices.allowance});
    }
  }
  if (loops) throw LimitReached(Limit::Loop);
  Choices leftmost;
  return run_branch(library, setting, term, unknowns, leftmost).term;
}

}  // namespace

Term evaluate_modulo(const rewrite::Setting& setting, Term term, std::uint32_t unknowns) {
  /// A pool never shrinks, so a large one is not kept for the next statement.
  struct Held {
    ~Held() {
      if (library->pool.bytes() > std::size_t{1} << 20U) rules.drop_library();
    }
    Rulebook& rules;
    std::shared_ptr<Library> library;
  } const held{setting.rules, setting.rules.library()};
  return search_for_value(*held.library, setting, term, unknowns);
}

}  // namespace valley::ac
