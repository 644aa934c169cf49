#include "interp/induct/specialise.hpp"

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "interp/complete/prover.hpp"
#include "interp/induct/definitions.hpp"
#include "interp/induct/relevance.hpp"
#include "interp/induct/stand_ins.hpp"
#include "interp/induct/totality.hpp"
#include "interp/induct/typing.hpp"
#include "lang/program/axioms.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/subterms.hpp"

namespace valley::induct {
namespace {

/// A rule with a larger term is left out.
constexpr std::uint32_t kLargestWritten = 4096;

bool is_small(const Rule& rule) {
  return std::ranges::all_of(terms_of(rule), [](Term term) { return term.size() <= kLargestWritten; });
}

class Specialiser {
 public:
  Specialiser(Problem& problem, const Relevance& relevance, Budget& budget)
      : problem_(problem),
        program_(problem.program),
        theory_(problem.theory),
        relevance_(relevance),
        budget_(budget),
        loaded_symbols_(program_.signature.size()),
        catalogue_(problem) {}

  void run(const Rule& claim) {
    add_claim(claim);
    define_new();
    for (Operator& each : theory_.operators) {
      each.is_topical =
          index_of(each.source) < loaded_symbols_ && each.source != SymbolId{} &&
          (each.role != Operator::Role::Function || program_.signature[each.source].origin == Origin::Declared);
    }
    for (const Rule* equation : relevance_.equations) add_instances({equation, false, false}, Law::Kind::Equation);
    for (const Relevance::Result& result : relevance_.results) add_instances(result, Law::Kind::EarlierResult);
    // Induction on an integer counts it down.
    if (std::ranges::any_of(theory_.operators, &Operator::is_ring_operation)) {
      catalogue_.operation(builtin::kSubtract, std::vector{kIntSort, kIntSort}, kIntSort);
      catalogue_.operation(builtin::kLessEqual, std::vector{kIntSort, kIntSort}, kBoolSort);
    }
    define_new();
    add_strictness();
    for (SortId sort = 0; sort < theory_.sorts.size(); ++sort) add_stand_ins(sort, catalogue_);
    define_new();
    list_characters(theory_);
    find_least_values(theory_);
    find_total_operators(problem_, relevance_.guarantees, loaded_symbols_);
  }

 private:
  void add_claim(const Rule& claim) {
    if (!is_small(claim)) throw Unsuitable("the claim is too large for a proof by induction");
    Typing typing(program_, claim, true);
    for (const Term parameter : typing.parameters()) {
      if (!typing.fix(parameter, catalogue_.new_parameter())) throw Unsuitable("the claim's types are not known");
    }
    const std::optional<Law> law = convert(claim, typing);
    if (!law) throw Unsuitable("the claim uses one variable at several types");
    problem_.claim = *law;
    for (const Variable& variable : claim.variables) problem_.names.push_back(variable.name);
  }

  std::optional<Law> convert(const Rule& rule, const Typing& typing) {
    if (!typing.is_consistent()) return std::nullopt;
    std::vector<Term> sides;
    for (const Typing::Tree& side : typing.sides()) sides.push_back(convert(side, typing));
    Law law{.left = sides[0], .right = sides[1]};
    for (std::size_t i = 0; i < rule.conditions.size(); ++i) {
      Equality condition{sides[2 * i + 2], sides[2 * i + 3]};
      if (rule.conditions[i].kind == Condition::Kind::Differ) {
        if (!theory_.sorts[theory_.sort_of(condition.left)].is_comparable) return std::nullopt;
        condition = {catalogue_.compare(builtin::kEqual, condition.left, condition.right), theory_.no};
      }
      law.conditions.push_back(condition);
    }
    for (std::uint32_t i = 0; i < rule.variables.size(); ++i) {
      law.variables.push_back(theory_.variable(i, catalogue_.sort(typing.ground(typing.type_of_variable(i)))));
    }
    return law;
  }

  Term convert(const Typing::Tree& tree, const Typing& typing) {
    check_depth();
    if (tree.term.is_literal()) {
      const Term literal = copy_into(theory_.terms, tree.term);
      if (literals_.insert(literal).second) theory_.literals.push_back(literal);
      return literal;
    }
    const SortId sort = catalogue_.sort(typing.ground(tree.type));
    if (tree.term.is_variable()) return theory_.variable(tree.term.variable(), sort);
    std::vector<Term> arguments;
    std::vector<SortId> sorts;
    for (const Typing::Tree& argument : tree.arguments) {
      sorts.push_back(theory_.sort_of(arguments.emplace_back(convert(argument, typing))));
    }
    return theory_.terms.apply(catalogue_.operation(tree.term.symbol(), sorts, sort), arguments);
  }

  bool fix_profile(Typing& typing, const Typing::Tree& call, const Operator& instance) const {
    bool fits = typing.is_consistent() && typing.fix(call.type, theory_.sorts[instance.result].type);
    for (std::size_t i = 0; fits && i < instance.parameters.size(); ++i) {
      fits = typing.fix(call.arguments[i].type, theory_.sorts[instance.parameters[i]].type);
    }
    return fits;
  }

  /// Gives rules to the operators that have none yet, and to those that these lead to.
  void define_new() {
    for (; defined_ < theory_.operators.size(); ++defined_) {
      budget_.check(theory_.terms.bytes());
      const SymbolId id{static_cast<std::uint32_t>(defined_)};
      Operator& next = theory_.operators[defined_];
      if (next.role == Operator::Role::Closure) {
        std::vector<SortId> sorts = next.parameters;
        for (const Term type : theory_.sorts[next.result].type.arguments()) sorts.push_back(catalogue_.sort(type));
        next.target = catalogue_.operation(program_.signature[next.source].target,
                                           std::span(sorts).first(sorts.size() - 1), sorts.back());
      } else if (next.builtin == Builtin::None) {
        define_by_rules(id);
      } else if (next.builtin <= Builtin::GreaterEqual) {
        define_builtin(id, catalogue_);
      }
    }
  }

  void define_by_rules(SymbolId id) {
    std::vector<WrittenRule> rules;
    const auto places = program_.rules_of(theory_[id].source);
    for (const std::uint32_t place : places) {
      const Rule& rule = program_.rules()[place];
      if (!is_small(rule)) continue;
      budget_.check(0);
      Typing typing(program_, rule, false);
      std::optional<Law> law =
          fix_profile(typing, typing.sides()[0], theory_[id]) ? convert(rule, typing) : std::nullopt;
      if (!law) continue;
      law->kind = Law::Kind::Definition;
      law->over_values = false;
      rules.push_back({std::move(*law), rule.otherwise});
    }
    const bool is_whole = rules.size() == places.size();
    define(id, std::move(rules), is_whole, catalogue_);
  }

  /// An instance of a polymorphic law for each operator that can stand for one of its calls.
  void add_instances(const Relevance::Result& result, Law::Kind kind) {
    if (!is_small(*result.rule)) return;
    const Typing open(program_, *result.rule, true);
    if (!open.is_consistent()) return;
    std::vector<const Typing::Tree*> calls;
    for (const Typing::Tree& side : open.sides()) calls.push_back(&side);
    for (std::size_t i = 0; i < calls.size(); ++i) {
      for (const Typing::Tree& argument : calls[i]->arguments) calls.push_back(&argument);
    }
    std::vector<Typing> typings;
    for (const Typing::Tree* call : calls) {
      for (const Operator& instance : theory_.operators) {
        if (!instance.is_topical || !call->term.is(instance.source)) continue;
        if (instance.role == Operator::Role::Constructor && kind != Law::Kind::Equation) continue;
        if (Typing typing = open; fix_profile(typing, *call, instance)) typings.push_back(std::move(typing));
      }
      budget_.check(0);
    }
    if (open.parameters().empty()) return add_instance(result, kind, open);
    for (const Typing& typing : typings) add_instance(result, kind, typing);
  }

  void add_instance(const Relevance::Result& result, Law::Kind kind, const Typing& typing) {
    for (const Term parameter : typing.parameters()) {
      if (!typing.is_fixed(parameter)) return;
      const bool is_comparable = theory_.sorts[catalogue_.sort(typing.ground(parameter))].is_comparable;
      if (result.over_values && result.compares && !is_comparable) return;
    }
    std::optional<Law> law = convert(*result.rule, typing);
    if (!law) return;
    law->kind = kind;
    law->over_values = result.over_values;
    if (instances_.insert(theory_.key_of(*law)).second) theory_.laws.push_back(std::move(*law));
  }

  /// Linear arithmetic cannot use `x != y`. Where values are also ordered, it can use `x < y`.
  void add_strictness() {
    std::vector<SortId> ordered;
    for (const Operator& each : theory_.operators) {
      if (each.is_comparison() && each.builtin >= Builtin::Less) ordered.push_back(each.parameters[0]);
    }
    for (SortId sort = 0; sort < theory_.sorts.size(); ++sort) {
      if (std::ranges::count(ordered, sort) == 0 || theory_.find(Builtin::Equal, sort) == Theory::kTuple) continue;
      if (!theory_.sorts[sort].is_comparable) continue;
      const Term x = theory_.variable(0, sort);
      const Term y = theory_.variable(1, sort);
      theory_.laws.push_back({.kind = Law::Kind::BuiltIn,
                              .left = catalogue_.compare(builtin::kLessEqual, y, x),
                              .right = theory_.no,
                              .conditions = {{catalogue_.compare(builtin::kEqual, x, y), theory_.no},
                                             {catalogue_.compare(builtin::kLessEqual, x, y), theory_.yes}},
                              .variables = {x, y}});
    }
  }

  Problem& problem_;
  Program& program_;
  Theory& theory_;
  const Relevance& relevance_;
  Budget& budget_;
  std::size_t loaded_symbols_;
  Catalogue catalogue_;
  std::size_t defined_ = 1;
  std::unordered_set<Term> literals_;
  std::unordered_set<Term> instances_;
};

}  // namespace

Term Problem::restore(Term term, TermStore& into) const {
  if (term.is_variable()) return into.variable(place_of(term));
  if (term.is_literal()) return copy_into(into, term);
  check_depth();
  std::vector<Term> arguments;
  for (const Term argument : term.arguments()) arguments.push_back(restore(argument, into));
  return into.apply(theory.head(term).source, arguments);
}

std::unique_ptr<Problem> specialise(const Program& program, const Statement& claim, EarlierResults earlier,
                                    Budget& budget) {
  const Rule equation = prover::as_rule(claim);
  const Relevance relevance = relevance_to(program, equation, earlier, budget);
  auto problem = std::make_unique<Problem>(program);
  for (const Rule& rule : program.rules()) problem->program.add_rule(rule);
  problem->doubt = relevance.doubt;
  problem->theory.is_confluent = relevance.doubt.empty();
  Specialiser(*problem, relevance, budget).run(equation);
  return problem;
}

}  // namespace valley::induct
