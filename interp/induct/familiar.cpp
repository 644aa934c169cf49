#include "interp/induct/familiar.hpp"

#include <algorithm>
#include <array>

namespace valley::induct {
namespace {

constexpr std::size_t kMostOfAKind = 8;
constexpr std::size_t kMostFunctions = 60;

class Shapes {
 public:
  Shapes(Theory& theory, Tester& tester) : theory_(theory), tester_(tester) {
    for (std::uint32_t i = 1; i < theory.operators.size(); ++i) {
      const Operator& each = theory.operators[i];
      if (!each.is_topical || !each.is_total || each.role != Operator::Role::Function || each.is_comparison()) continue;
      const bool is_own = each.builtin == Builtin::None && !each.is_connective();
      const bool is_binary = each.parameters.size() == 2 && each.parameters[0] == each.parameters[1];
      if (is_own && functions_.size() < kMostFunctions) functions_.push_back(SymbolId{i});
      if (is_binary && each.result == each.parameters[0] && operations_.size() < 2 * kMostOfAKind)
        operations_.push_back(SymbolId{i});
      if (is_binary && is_own && each.result == kBoolSort && relations_.size() < kMostOfAKind)
        relations_.push_back(SymbolId{i});
    }
    // What is met later is likelier to be what the others are defined by.
    std::ranges::reverse(functions_);
  }

  std::vector<Law> laws() {
    for (const SymbolId relation : relations_) add_relation(relation);
    for (const SymbolId first : relations_) {
      for (const SymbolId second : relations_) add_links(first, second);
    }
    for (const SymbolId operation : operations_) add_algebra(operation);
    for (const SymbolId function : functions_) add_accumulators(function);
    for (const SymbolId function : functions_) add_homomorphisms(function);
    for (const SymbolId function : functions_) add_bounds(function);
    return std::move(laws_);
  }

 private:
  Term call(SymbolId function, Term left, Term right) { return theory_.terms.apply(function, {left, right}); }
  Equality test(SymbolId relation, Term left, Term right, bool truth) {
    return {call(relation, left, right), theory_.truth(truth)};
  }

  /// The function on variables at the places from 3 on, but with `argument` at `position`.
  Term call_with(SymbolId function, std::size_t position, Term argument) {
    std::vector<Term> arguments;
    for (const SortId sort : theory_[function].parameters)
      arguments.push_back(theory_.variable(3 + arguments.size(), sort));
    if (argument) arguments[position] = argument;
    return theory_.terms.apply(function, arguments);
  }

  std::array<Term, 3> variables(SortId sort) {
    return {theory_.variable(0, sort), theory_.variable(1, sort), theory_.variable(2, sort)};
  }

  /// What may be the unit of an operation: the least value, and the one after it.
  std::vector<Term> units(SortId sort) {
    const Term least = theory_.sorts[sort].least;
    if (sort == kIntSort) return {least, theory_.terms.integer(1)};
    if (!least || theory_.sorts[sort].kind != Sort::Kind::Data) return {};
    std::vector<Term> found{least};
    for (const SymbolId constructor : theory_.sorts[sort].constructors) {
      if (theory_[constructor].parameters == std::vector{sort})
        found.push_back(theory_.terms.apply(constructor, {least}));
    }
    if (sort == kBoolSort) found.push_back(theory_.yes);
    return found;
  }

  bool offer(Equality conclusion, std::vector<Equality> conditions = {}) {
    Law law =
        theory_.canonical({.left = conclusion.left, .right = conclusion.right, .conditions = std::move(conditions)});
    if (!tester_.passes(law)) return false;
    laws_.push_back(std::move(law));
    return true;
  }

  void add_relation(SymbolId relation) {
    const auto [x, y, z] = variables(theory_[relation].parameters[0]);
    for (const bool truth : {true, false}) {
      offer(test(relation, x, x, truth));
      // If it is equality, that says all.
      if (offer({x, y}, {test(relation, x, y, truth)})) break;
      offer({x, y}, {test(relation, x, y, truth), test(relation, y, x, truth)});
      offer(test(relation, y, x, truth), {test(relation, x, y, !truth)});
      offer(test(relation, x, z, truth), {test(relation, x, y, truth), test(relation, y, z, truth)});
    }
    offer({call(relation, x, y), call(relation, y, x)});
  }

  void add_links(SymbolId first, SymbolId second) {
    if (first == second || theory_[first].parameters != theory_[second].parameters) return;
    const auto [x, y, z] = variables(theory_[first].parameters[0]);
    for (const bool given : {true, false}) {
      for (const bool implied : {true, false}) {
        offer(test(second, x, y, implied), {test(first, x, y, given)});
        offer(test(second, y, x, implied), {test(first, x, y, given)});
      }
    }
  }

  void add_algebra(SymbolId operation) {
    if (std::ranges::count(functions_, operation) == 0) return;
    const auto [x, y, z] = variables(theory_[operation].result);
    for (const Term unit : units(theory_[operation].result)) {
      offer({call(operation, x, unit), x}) || offer({call(operation, x, unit), unit});
    }
    offer({call(operation, call(operation, x, y), z), call(operation, x, call(operation, y, z))});
    offer({call(operation, x, y), call(operation, y, x)});
  }

  /// f(x, a) = f(x, unit) + a
  void add_accumulators(SymbolId function) {
    const Operator& own = theory_[function];
    for (std::size_t i = 0; i < own.parameters.size() && own.cycle != 0; ++i) {
      if (own.parameters[i] != own.result) continue;
      const Term held = variables(own.result)[0];
      for (const SymbolId operation : operations_) {
        if (operation == function || theory_[operation].result != own.result) continue;
        for (const Term unit : units(own.result)) {
          const Term whole = call_with(function, i, held);
          const Term alone = call_with(function, i, unit);
          offer({whole, call(operation, alone, held)}) || offer({whole, call(operation, held, alone)});
        }
      }
    }
  }

  /// f(x * y) = f(x) + f(y)
  void add_homomorphisms(SymbolId function) {
    const Operator& own = theory_[function];
    for (std::size_t i = 0; i < own.parameters.size(); ++i) {
      const auto [x, y, z] = variables(own.parameters[i]);
      for (const SymbolId inner : operations_) {
        if (inner == function || theory_[inner].result != own.parameters[i] || theory_[inner].is_connective()) continue;
        const Term whole = call_with(function, i, call(inner, x, y));
        const Term first = call_with(function, i, x);
        const Term second = call_with(function, i, y);
        const auto fits = [&](SymbolId outer) {
          return theory_[outer].result == own.result &&
                 (offer({whole, call(outer, first, second)}) || offer({whole, call(outer, second, first)}));
        };
        if (!std::ranges::any_of(operations_, fits)) add_sequence(function, i, inner);
      }
    }
  }

  /// f(x * y, a) = f(y, f(x, a))
  void add_sequence(SymbolId function, std::size_t position, SymbolId operation) {
    const Operator& own = theory_[function];
    const auto [x, y, z] = variables(own.parameters[position]);
    const Term whole = call_with(function, position, call(operation, x, y));
    for (std::size_t i = 0; i < own.parameters.size(); ++i) {
      if (i == position || own.parameters[i] != own.result) continue;
      const auto in_turn = [&](Term earlier, Term later) {
        return theory_.replace(call_with(function, position, later), whole[i], call_with(function, position, earlier));
      };
      offer({whole, in_turn(x, y)}) || offer({whole, in_turn(y, x)});
    }
  }

  /// 0 <= f(x)
  void add_bounds(SymbolId function) {
    const SymbolId at_most = theory_.find(Builtin::LessEqual, kIntSort);
    if (theory_[function].result != kIntSort || at_most == Theory::kTuple) return;
    const Term result = call_with(function, 0, {});
    offer(test(at_most, theory_.terms.integer(1), result, true)) ||
        offer(test(at_most, theory_.terms.integer(0), result, true));
  }

  Theory& theory_;
  Tester& tester_;
  /// All of the claim's own, then the operations on one sort with those built in, and the binary predicates.
  std::vector<SymbolId> functions_;
  std::vector<SymbolId> operations_;
  std::vector<SymbolId> relations_;
  std::vector<Law> laws_;
};

}  // namespace

std::vector<Law> familiar_laws(Theory& theory, Tester& tester) { return Shapes(theory, tester).laws(); }

}  // namespace valley::induct
