#include "interp/api/ordered.hpp"

#include <algorithm>
#include <functional>
#include <unordered_map>
#include <unordered_set>

#include "lang/program/axioms.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/substitution.hpp"

namespace valley::api {
namespace {

using Normalise = std::function<Term(Term)>;

/// The symbols that build the values of each type that a goal's variables lead to. Nothing where they cannot be listed.
std::optional<std::unordered_map<Term, std::vector<SymbolId>>> builders_of(const valley::Program& program,
                                                                           const Statement& goal) {
  std::unordered_map<Term, std::vector<SymbolId>> builders;
  std::vector<Term> pending;
  for (const Variable& variable : goal.variables) pending.push_back(variable.type);
  while (!pending.empty()) {
    const Term type = pending.back();
    pending.pop_back();
    if (type.is_variable() || type.arity() > 0 || type.is(builtin::kInt) || type.is(builtin::kChar))
      return std::nullopt;
    if (!builders.try_emplace(type).second) continue;
    const bool is_sort = program.signature[type.symbol()].kind == SymbolKind::Sort;
    for (std::uint32_t i = 0; i < program.signature.size(); ++i) {
      const Symbol& symbol = program.signature[SymbolId{i}];
      if (symbol.result != type || !(is_sort ? symbol.file.has_value() : symbol.kind == SymbolKind::Constructor))
        continue;
      builders[type].push_back(SymbolId{i});
      pending.insert(pending.end(), symbol.parameters.begin(), symbol.parameters.end());
    }
  }
  return builders;
}

/// Generate and test. The parts of a normal form are normal, so each size is built from the smaller ones. The goal's
/// own variables count as atoms, which gives the answers that hold for any value.
class Enumeration : public Answers {
 public:
  Enumeration(const valley::Program& program, const Statement& goal, Normalise normalise, TermStore& terms,
              Budget& budget)
      : program_(program),
        goal_(goal),
        normalise_(std::move(normalise)),
        terms_(terms),
        budget_(budget),
        builders_(*builders_of(program, goal)) {
    for (const Variable& variable : goal.variables) types_.push_back(variable.type);
    for (const auto& [type, symbols] : builders_) {
      by_size_[type].emplace_back();
      for (const SymbolId id : symbols) widest_ = std::max<std::size_t>(widest_, program.signature[id].arity);
    }
  }

  std::optional<valley::Answer> next() override {
    for (;;) {
      while (position_ == tuples_.size()) {
        if (!grow()) return std::nullopt;
      }
      const Term tuple = tuples_[position_++];
      if (holds(tuple) && is_new(tuple)) return answer_of(tuple);
    }
  }

 private:
  /// Moves on to the tuples of the next size. False once there can be none.
  bool grow() {
    if (size_ > largest_ * std::max(widest_, types_.size()) + 1) return false;
    if (size_ > 0) add_normal_forms();
    tuples_.clear();
    position_ = 0;
    std::vector<Term> chosen;
    each_tuple(types_, size_++, chosen, [&] { tuples_.push_back(terms_.apply(builtin::kNil, chosen)); });
    return true;
  }

  void add_normal_forms() {
    for (const auto& [type, symbols] : builders_) {
      std::vector<Term> found;
      for (std::uint32_t variable = 0; size_ == 1 && variable < types_.size(); ++variable) {
        if (types_[variable] == type) found.push_back(terms_.variable(variable));
      }
      for (const SymbolId id : symbols) {
        std::vector<Term> chosen;
        each_tuple(program_.signature[id].parameters, size_ - 1, chosen, [&] {
          const Term term = terms_.apply(id, chosen);
          if (normalise_(term) == term) found.push_back(term);
        });
      }
      if (!found.empty()) largest_ = size_;
      by_size_[type].push_back(std::move(found));
    }
  }

  /// Calls `visit` with each choice of normal forms of these types, whose sizes add up to `size`, in `chosen`.
  void each_tuple(std::span<const Term> types, std::size_t size, std::vector<Term>& chosen,
                  const std::function<void()>& visit) {
    check_depth();
    ++budget_.usage.steps;
    budget_.check(terms_.bytes());
    if (types.empty()) return size == 0 ? visit() : void();
    for (std::size_t first = types.size() == 1 ? size : 1; first <= size; ++first) {
      for (const Term term : by_size_[types[0]][first]) {
        chosen.push_back(term);
        each_tuple(types.subspan(1), size - first, chosen, visit);
        chosen.pop_back();
      }
    }
  }

  bool holds(Term tuple) {
    const Substitution values(tuple.arguments());
    return std::ranges::all_of(goal_.conditions, [&](const Condition& each) {
      return normalise_(values.apply(terms_, each.left)) == normalise_(values.apply(terms_, each.right));
    });
  }

  /// Whether what it lists is no instance of an earlier answer.
  bool is_new(Term tuple) {
    const Term listed = terms_.apply(builtin::kNil, answer_of(tuple).values);
    const auto covers = [&](Term earlier) {
      Substitution matcher;
      return match(earlier, listed, matcher);
    };
    if (std::ranges::any_of(given_, covers)) return false;
    given_.push_back(listed);
    // An answer that leaves every variable open covers all others.
    if (variables_of(listed).size() == listed.arity() && std::ranges::all_of(listed.arguments(), &Term::is_variable)) {
      size_ = SIZE_MAX;
      position_ = tuples_.size();
    }
    return true;
  }

  valley::Answer answer_of(Term tuple) {
    std::vector<Term> values;
    for (std::size_t i = 0; i < tuple.arity(); ++i) {
      if (!goal_.variables[i].name.starts_with('_')) values.push_back(tuple[i]);
    }
    Rule numbered{.left = terms_.apply(builtin::kNil, values), .variables = goal_.variables};
    renumber_variables(terms_, numbered);
    return {.values = {numbered.left.arguments().begin(), numbered.left.arguments().end()}};
  }

  const valley::Program& program_;
  const Statement& goal_;
  Normalise normalise_;
  TermStore& terms_;
  Budget& budget_;
  std::unordered_map<Term, std::vector<SymbolId>> builders_;
  std::vector<Term> types_;
  std::size_t widest_ = 1;

  /// For each type, its normal forms of each size below `size_`.
  std::unordered_map<Term, std::vector<std::vector<Term>>> by_size_;
  std::size_t size_ = 0;
  std::size_t largest_ = 1;
  /// A tuple is kept as the arguments of a term, whose symbol means nothing.
  std::vector<Term> tuples_;
  std::size_t position_ = 0;
  std::vector<Term> given_;
};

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
    std::unordered_map<Term, Term> known;
    const std::function<Term(Term)> by_equations = [&](Term part) {
      check_depth();
      if (const auto found = known.find(part); found != known.end()) return found->second;
      if (applies_anywhere_ || (part.is_application() && heads_.contains(part.symbol()))) {
        return known[part] = prover::normal_form(*completed_.completion.system, part, unknowns, results, budget);
      }
      if (part.arity() == 0) return part;
      std::vector<Term> arguments;
      for (const Term argument : part.arguments()) arguments.push_back(by_equations(argument));
      return known[part] = results.apply(part.symbol(), arguments);
    };
    for (Term by_rules = engine_.evaluate(term, unknowns, results, budget);;) {
      term = by_equations(by_rules);
      if (term == by_rules) return term;
      budget.check(results.bytes());
      // An equation can bring in a variable that stands for any value.
      std::uint32_t variables = unknowns;
      for (const Term variable : variables_of(term)) variables = std::max(variables, variable.variable() + 1);
      by_rules = engine_.evaluate(term, variables, results, budget);
      if (by_rules == term) return term;
    }
  }

  std::unique_ptr<Answers> solve(const Statement& goal, Search search, TermStore& results, Budget& budget) override {
    if (!can_enumerate(completed_.program, goal)) return engine_.solve(goal, search, results, budget);
    const auto unknowns = static_cast<std::uint32_t>(goal.variables.size());
    const auto normalise = [this, unknowns, &results, &budget](Term term) {
      return evaluate(term, unknowns, results, budget);
    };
    return std::make_unique<Enumeration>(completed_.program, goal, normalise, results, budget);
  }

 private:
  const Completed& completed_;
  Evaluator& engine_;
  /// Where the engine can miss a step. The rest of a value, which may be vast, is not shown to the prover.
  std::unordered_set<SymbolId> heads_;
  bool applies_anywhere_ = false;
};

}  // namespace

std::unique_ptr<Evaluator> make_ordered_evaluator(const Completed& completed, Evaluator& engine) {
  return std::make_unique<OrderedEvaluator>(completed, engine);
}

/// Testing sees only the first value of a term, so a goal that makes choices is left to the engine too.
bool can_enumerate(const valley::Program& program, const Statement& goal) {
  return builders_of(program, goal) &&
         std::ranges::count(axioms_of(program, terms_of(goal)).symbols, builtin::kChoice) == 0;
}

}  // namespace valley::api
