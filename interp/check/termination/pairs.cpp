#include "interp/check/termination/pairs.hpp"

#include <algorithm>
#include <unordered_set>
#include <utility>

namespace valley::check {
namespace {

bool is_associative(const Symbol& symbol) {
  return symbol.theory == Theory::Associative || symbol.theory == Theory::AssociativeCommutative;
}

void add_pairs_of(const Arrow& rule, System& system, Marks& marks, const Trs& trs, std::vector<Arrow>& pairs) {
  // What is a part of the left side terminates already.
  std::unordered_set<Term> seen;
  for (const Term argument : rule.left.arguments()) {
    visit_subterms(argument, [&](Term part) { return seen.insert(part).second; });
  }
  visit_positions(rule.right, [&](Term call, const Position& position) {
    system.tick();
    if (!call.is_application() || !seen.insert(call).second) return false;
    if (trs.rules_of(call.symbol()).empty()) return true;
    system.tick(position.size());
    pairs.push_back({marks.mark(rule.left), marks.mark(call), rule.source, rule.is_estimate, rule.right, position});
    return true;
  });
}

class GraphMaker {
 public:
  GraphMaker(System& system, const Problem& problem) : system_(system), problem_(problem), trs_(*problem.trs) {
    for (std::uint32_t i = 0; i < problem.pairs.size(); ++i) {
      const Term left = problem.pairs[i].left;
      by_root_[left.symbol()].push_back(i);
      origins_.push_back(trs_.backward_capper() != nullptr ? trs_.backward_capper()->cap_arguments(left) : Term());
    }
  }

  Graph run() {
    Graph graph;
    for (const Arrow& pair : problem_.pairs) {
      std::uint32_t unused = std::max(variable_bound(pair.left), variable_bound(pair.right));
      const Term capped = trs_.capper().cap_arguments(pair.right, unused, variables_in_chains(problem_));
      std::vector<std::uint32_t>& next = graph.emplace_back();
      for (const std::uint32_t candidate : by_root_[pair.right.symbol()]) {
        if (may_follow(pair, capped, unused, candidate)) next.push_back(candidate);
      }
      system_.tick(next.size());
    }
    return graph;
  }

 private:
  bool may_follow(const Arrow& pair, Term capped, std::uint32_t unused, std::uint32_t next) {
    const Term left = problem_.pairs[next].left;
    if (!may_unify(system_, capped, left)) return false;
    if (origins_[next] && !may_unify(system_, origins_[next], pair.right)) return false;
    if (!trs_.is_innermost()) return true;
    TermStore& terms = system_.terms();
    const Term apart = shift_variables(terms, left, unused);
    Substitution unifier;
    return unify(capped, apart, unifier) && !trs_.has_reducible_argument(unifier.resolve(terms, pair.left)) &&
           !trs_.has_reducible_argument(unifier.resolve(terms, apart));
  }

  System& system_;
  const Problem& problem_;
  const Trs& trs_;
  std::unordered_map<SymbolId, std::vector<std::uint32_t>> by_root_;
  /// For each pair, a cap of all that can be rewritten to its left side.
  std::vector<Term> origins_;
};

}  // namespace

Term Marks::mark(Term call) {
  const auto [known, is_new] = marked_.try_emplace(call.symbol());
  if (is_new) {
    const Symbol& symbol = system_[call.symbol()];
    known->second = system_.add_symbol({.name = symbol.name + "#", .arity = symbol.arity, .theory = symbol.theory});
    plain_[known->second] = call.symbol();
  }
  return system_.terms().apply(known->second, call.arguments());
}

Term Marks::unmark(Term call) const { return system_.terms().apply(unmark(call.symbol()), call.arguments()); }

std::vector<Problem> initial_problems(System& system, Marks& marks, const std::shared_ptr<const Trs>& trs) {
  Problem calls{trs};
  Problem extensions{.trs = trs, .is_of_extensions = true};
  for (const Arrow& rule : trs->rules()) {
    if (rule.source != Arrow::kNoSource) add_pairs_of(rule, system, marks, *trs, calls.pairs);
    const SymbolId root = rule.left.symbol();
    if (!is_associative(system[root])) continue;
    const Term rest = system.terms().variable(std::max(variable_bound(rule.left), variable_bound(rule.right)));
    const auto extended = [&](Term side) { return marks.mark(system.terms().apply(root, {side, rest})); };
    extensions.pairs.push_back({extended(rule.left), extended(rule.right), rule.source, true});
  }
  std::vector<Problem> problems = decompose(system, std::move(calls));
  for (Problem& problem : decompose(system, std::move(extensions))) problems.push_back(std::move(problem));
  return problems;
}

std::vector<Problem> decompose(System& system, Problem problem) {
  problem.graph = GraphMaker(system, problem).run();
  return without(problem, std::vector<bool>(problem.pairs.size()));
}

std::vector<Problem> without(const Problem& problem, const std::vector<bool>& is_removed) {
  Graph rest = problem.graph;
  for (std::size_t i = 0; i < rest.size(); ++i) {
    if (is_removed[i]) rest[i].clear();
  }
  std::vector<Problem> problems;
  for (const std::vector<std::uint32_t>& members : cyclic_components(rest)) {
    Problem& part = problems.emplace_back(Problem{.trs = problem.trs, .is_of_extensions = problem.is_of_extensions});
    for (const std::uint32_t member : members) {
      part.pairs.push_back(problem.pairs[member]);
      std::vector<std::uint32_t>& next = part.graph.emplace_back();
      for (const std::uint32_t target : rest[member]) {
        const auto place = std::ranges::lower_bound(members, target);
        if (place != members.end() && *place == target)
          next.push_back(static_cast<std::uint32_t>(place - members.begin()));
      }
    }
  }
  return problems;
}

Variables variables_in_chains(const Problem& problem) {
  return problem.trs->is_innermost() ? Variables::NormalForms : Variables::AnyTerms;
}

std::vector<Arrow> axioms_of(System& system, const Marks& marks, SymbolId symbol, bool drops) {
  if (system[symbol].theory == Theory::Free) return {};
  TermStore& terms = system.terms();
  const Term x = terms.variable(0);
  const Term y = terms.variable(1);
  const Term z = terms.variable(2);
  // A symbol that is only associative is made to commute too, which allows more steps.
  std::vector<Arrow> axioms{{terms.apply(symbol, {x, y}), terms.apply(symbol, {y, x})}};
  if (!is_associative(system[symbol])) return axioms;
  const SymbolId inner = marks.is_marked(symbol) ? marks.unmark(symbol) : symbol;
  const Term to_the_left = terms.apply(symbol, {terms.apply(inner, {x, y}), z});
  const Term to_the_right = terms.apply(symbol, {x, terms.apply(inner, {y, z})});
  axioms.insert(axioms.end(), {{to_the_left, to_the_right}, {to_the_right, to_the_left}});
  if (drops && inner != symbol) axioms.push_back({to_the_left, terms.apply(symbol, {y, z})});
  return axioms;
}

}  // namespace valley::check
