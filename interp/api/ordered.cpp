#include "interp/api/ordered.hpp"

#include <algorithm>
#include <functional>
#include <unordered_map>
#include <unordered_set>

#include "interp/api/enumeration.hpp"
#include "lang/program/axioms.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/match_modulo.hpp"
#include "lang/term/subterms.hpp"

namespace valley::api {
namespace {

class OrderedEvaluator : public Evaluator {
 public:
  OrderedEvaluator(const Completed& completed, Evaluator& engine) : completed_(completed), engine_(engine) {
    for (const Rule& rule : completed.completion.rules) {
      if (!rule.conditions.empty()) heads_.insert(rule.left.symbol());
    }
    for (const Rule& equation : completed.program.equations) {
      for (const Term side : {equation.left, equation.right}) {
        if (side.is_application()) heads_.insert(side.symbol());
        applies_anywhere_ = applies_anywhere_ || !side.is_application();
      }
    }
  }

  Term evaluate(Term term, std::uint32_t unknowns, TermStore& results, Budget& budget) override {
    prover::Normaliser normaliser(*completed_.completion.system, results, budget);
    return normal_form(term, unknowns, {normaliser, Modulo(theories_, results), budget});
  }

  std::unique_ptr<valley::Answers> solve(const Statement& goal, Search search, TermStore& results,
                                         Budget& budget) override {
    if (!can_enumerate(completed_.program, goal)) return engine_.solve(goal, search, results, budget);
    const auto unknowns = static_cast<std::uint32_t>(goal.variables.size());
    const auto normaliser = std::make_shared<prover::Normaliser>(*completed_.completion.system, results, budget);
    const Means means{*normaliser, Modulo(theories_, results), budget};
    const auto normalise = [this, unknowns, normaliser, means, needs_engine = reaches_further(goal)](Term term) {
      return needs_engine ? normal_form(term, unknowns, means) : normaliser->normal_form(term, unknowns);
    };
    return enumerate_answers(completed_.program, goal, normalise, results, budget);
  }

 private:
  struct Means {
    prover::Normaliser& normaliser;
    /// Its store receives the results.
    Modulo modulo;
    Budget& budget;
  };

  /// Whether the goal uses a function that the completed system does not hold, such as one of the prelude.
  bool reaches_further(const Statement& goal) const {
    const valley::Program& program = completed_.program;
    const Axioms with_goal = axioms_of(program, terms_of(goal));
    return with_goal.rules.size() > axioms_of(program).rules.size() ||
           std::ranges::any_of(with_goal.symbols,
                               [&](SymbolId id) { return program.signature[id].builtin != Builtin::None; });
  }

  /// It is canonical.
  Term normal_form(Term term, std::uint32_t unknowns, const Means& means) {
    const Modulo& modulo = means.modulo;
    TermStore& results = modulo.terms();
    const auto by_engine = [&](Term subject, std::uint32_t variables) {
      return modulo.canonical(engine_.evaluate(modulo.nested(subject), variables, results, means.budget));
    };
    std::unordered_map<Term, Term> known;
    const std::function<Term(Term)> by_equations = [&](Term part) {
      check_depth();
      if (const auto found = known.find(part); found != known.end()) return found->second;
      if (applies_anywhere_ || (part.is_application() && heads_.contains(part.symbol()))) {
        return known[part] = means.normaliser.normal_form(part, unknowns);
      }
      if (part.arity() == 0) return part;
      std::vector<Term> arguments;
      for (const Term argument : part.arguments()) arguments.push_back(by_equations(argument));
      return known[part] = modulo.apply(part.symbol(), arguments);
    };
    for (Term by_rules = by_engine(term, unknowns);;) {
      term = by_equations(by_rules);
      if (term == by_rules) return term;
      means.budget.check(results.bytes());
      // An equation can bring in a variable that stands for any value.
      by_rules = by_engine(term, std::max(unknowns, variable_bound(term)));
      if (by_rules == term) return term;
    }
  }

  const Completed& completed_;
  Evaluator& engine_;
  Theories theories_{completed_.program.signature};
  /// Where the engine can miss a step. The rest of a value, which may be vast, is not shown to the prover.
  std::unordered_set<SymbolId> heads_;
  bool applies_anywhere_ = false;
};

}  // namespace

std::unique_ptr<Evaluator> make_ordered_evaluator(const Completed& completed, Evaluator& engine) {
  return std::make_unique<OrderedEvaluator>(completed, engine);
}

}  // namespace valley::api
