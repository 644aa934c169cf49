// Whether the axioms make distinct values equal.
//
// Rules and equations are taken at their word, so `f(0) -> 1` and `f(n) -> 2` prove `1 = 2`, and much else with it. One
// short run on the axioms alone finds most such slips, since they come from an overlap or two.
#include <algorithm>
#include <unordered_set>

#include "interp/complete/extraction.hpp"
#include "interp/complete/limits.hpp"
#include "interp/complete/naming.hpp"
#include "interp/complete/prover.hpp"
#include "interp/complete/saturation.hpp"
#include "lang/program/show.hpp"

namespace valley::prover {
namespace {

constexpr std::uint64_t kContradictionWork = 200'000;

class Clashes {
 public:
  explicit Clashes(const Theory& theory) : alphabet_(theory.alphabet), program_(alphabet_.program()) {
    const auto is_constructor = [&](Cell cell) {
      const std::optional<SymbolId> symbol = cell.is_variable() ? std::nullopt : alphabet_[cell.head].symbol;
      return cell.is_variable() || (symbol && program_.signature[*symbol].kind == SymbolKind::Constructor);
    };
    for (const Input& input : theory.inputs) {
      const Clause& clause = input.clause;
      const bool is_own = clause.sort != kAnySort && program_.signature[SymbolId{clause.sort}].file &&
                          !program_.is_standard(SymbolId{clause.sort});
      if (is_own && std::all_of(clause.left().begin(), clause.right().end(), is_constructor))
        quotients_.insert(clause.sort);
    }
  }

  bool is_contradiction(const Clause& clause) const {
    if (clause.conditions > 0) return false;
    const auto [left, right] = clause.conclusion();
    const auto is_loose = [](Flat side, Flat other) {
      return side.is_variable() && !other.has_variable(side.variable());
    };
    return is_loose(left, right) || is_loose(right, left) ? has_distinct_values(clause.sort) : clash(left, right);
  }

 private:
  bool has_distinct_values(Sort sort) const {
    if (sort == kAnySort) return true;
    const Symbol& type = program_.signature[SymbolId{sort}];
    const bool has_literals = SymbolId{sort} == builtin::kInt || SymbolId{sort} == builtin::kChar;
    return has_literals ||
           (type.kind == SymbolKind::DataType && type.constructors.size() > 1 && !quotients_.contains(sort));
  }

  bool is_rigid(Flat term) const {
    if (term.is_variable()) return false;
    const Alphabet::Entry& head = alphabet_[term.head()];
    return head.is_value && head.theory == valley::Theory::Free && !quotients_.contains(head.sort);
  }

  bool clash(Flat left, Flat right) const {
    check_depth();
    if (!is_rigid(left) || !is_rigid(right)) return false;
    if (left.head() != right.head()) return true;
    Flat other = right.first_argument();
    for (const Flat argument : left.arguments()) {
      if (clash(argument, other)) return true;
      other = other.next();
    }
    return false;
  }

  const Alphabet& alphabet_;
  const Program& program_;
  /// The user's types whose constructors an axiom relates, so that they are not meant to be distinct.
  std::unordered_set<Sort> quotients_;
};

std::optional<std::string> contradiction_in(const Theory& theory, const Request& request) {
  // In a path order, calls rewrite to values however large those are.
  Saturation run(theory, {.order = theory.alphabet.default_order(order::Family::Lpo)}, request.budget);
  run.run(kContradictionWork);
  const Clashes clashes(theory);
  for (const Fact* fact : run.active()) {
    if (!clashes.is_contradiction(fact->clause)) continue;
    if (!follow_at_every_type({&fact, 1}, {theory, run.derivations(), request.terms, request.budget})) continue;
    const auto lifted = [&](Flat side) { return theory.alphabet.lift(side, 0, request.terms); };
    const Rule equation{.left = lifted(fact->clause.right()), .right = lifted(fact->clause.left())};
    return show_equation(request.program, Namer(request.program).finish(equation, request.terms));
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> find_contradiction(const Statement& claim, const Request& request) {
  std::optional<std::string> found;
  const std::optional<Limit> limit = limit_met_by([&] {
    found = contradiction_in(Theory(request.program, premises_of(request.program, claim, {}, request.terms)), request);
  });
  if (limit == Limit::Interrupt) throw LimitReached(*limit);
  return found;
}

}  // namespace valley::prover
