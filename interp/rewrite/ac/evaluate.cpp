#include "interp/rewrite/ac/evaluate.hpp"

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
  const Following following(run.choices, choices);
  Ref root = unquote(run, term, !setting.rules.may_choose(term));
  if (setting.tracer) run.focus.push_back(root);
  normalise(run, root);
  run.reserve(0);
  return {Quoter(run, setting.results).quote(root), (root->key & kHasStuckCall) == 0};
}

Term search_for_value(Library& library, const rewrite::Setting& setting, Term term, std::uint32_t unknowns) {
  constexpr std::uint64_t kFirstAllowance = 1U << 16U;
  const bool may_choose = setting.rules.may_choose(term);
  bool loops = false;
  for (Branches branches(kFirstAllowance); may_choose && !branches.is_empty(); branches.finish()) {
    Choices& choices = branches.start();
    setting.budget.check(branches.bytes());
    try {
      const Outcome outcome = run_branch(library, setting, term, unknowns, choices);
      if (outcome.is_value || choices.made == 0) return outcome.term;
    } catch (const OutOfTurn&) {
      branches.put_off();
    } catch (const DeadEnd&) {
      // Its alternatives may do better.
    } catch (const LimitReached& reached) {
      if (reached.limit != Limit::Loop) throw;
      loops = true;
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
