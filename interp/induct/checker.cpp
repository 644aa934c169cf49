#include "interp/induct/checker.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "interp/induct/builtins.hpp"
#include "interp/induct/polynomial.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/substitution.hpp"

namespace valley::induct {
namespace {

/// What holds in one case: the values of the law's variables, and the assumptions.
struct Situation {
  Binding instance;
  std::vector<Equality> assumptions;

  bool has(Term variable) const {
    const auto is_in = [&](Term term) { return has_subterm(term, variable); };
    return std::ranges::any_of(instance, is_in) ||
           std::ranges::any_of(assumptions, [&](Equality each) { return is_in(each.left) || is_in(each.right); });
  }
};

/// Whether `after` is `before` with some occurrences of `from` replaced by `to`.
bool replaces(Term before, Term after, Term from, Term to) {
  if (before == after || (before == from && after == to)) return true;
  check_depth();
  if (!before.is_application() || !after.is(before.symbol()) || before.arity() != after.arity()) return false;
  return std::ranges::equal(before.arguments(), after.arguments(),
                            [&](Term a, Term b) { return replaces(a, b, from, to); });
}

void count_variables(Term pattern, int weight, std::unordered_map<Term, int>& counts) {
  check_depth();
  if (pattern.is_variable()) counts[pattern] += weight;
  for (const Term part : pattern.arguments()) count_variables(part, weight, counts);
}

/// Whether each value of one pattern is smaller than that of the other.
bool is_smaller(Term small, Term large) {
  std::unordered_map<Term, int> spare;
  count_variables(large, 1, spare);
  count_variables(small, -1, spare);
  return small.size() < large.size() && std::ranges::all_of(spare, [](const auto& each) { return each.second >= 0; });
}

/// Checks the chains of one leaf.
class LeafChecker {
 public:
  LeafChecker(const Theorem& theorem, const Situation& situation, const std::unordered_set<LawId>& proved,
              Theory& theory, Meter& meter)
      : theorem_(theorem), situation_(situation), proved_(proved), theory_(theory), meter_(meter) {}

  bool check(const Chain& chain) {
    check_depth();
    Term term = chain.start;
    for (const auto& [result, inference] : chain.steps) {
      meter_.charge(term.size());
      if (!inference || !result || !check(*inference)) return false;
      const auto [left, right] = std::pair(inference->left, inference->right);
      if (!replaces(term, result, left, right) && !replaces(term, result, right, left)) return false;
      term = result;
    }
    return is_well_sorted(chain.start);
  }

 private:
  bool check(const Inference& inference) {
    if (checked_.contains(&inference)) return true;
    if (!is_well_sorted(inference.left) || !is_well_sorted(inference.right)) return false;
    if (theory_.sort_of(inference.left) != theory_.sort_of(inference.right)) return false;
    if (!std::ranges::all_of(inference.premises, [&](const Chain& premise) { return check(premise); })) return false;
    return follows(inference) && checked_.insert(&inference).second;
  }

  bool is_well_sorted(Term term) const {
    check_depth();
    if (!term || term.is_literal()) return static_cast<bool>(term);
    // Any other variable might be of a sort that has no values.
    if (term.is_variable()) return situation_.has(term);
    return std::ranges::equal(term.arguments(), theory_.head(term).parameters, [&](Term part, SortId sort) {
      return is_well_sorted(part) && theory_.sort_of(part) == sort;
    });
  }

  bool follows(const Inference& inference) {
    const Equality sides{inference.left, inference.right};
    std::vector<Equality> due;
    switch (inference.kind) {
      case Inference::Kind::Assumption: return std::ranges::count(situation_.assumptions, sides) > 0;
      case Inference::Kind::Computation:
        return sides.left.is_application() && compute(theory_, sides.left) == sides.right;
      case Inference::Kind::Injectivity:
        return inference.premises.size() == 1 && are_fields(sides, inference.premises[0]);
      case Inference::Kind::Arithmetic: return adds_up(inference);
      case Inference::Kind::Law:
        if (inference.law >= theorem_.place) return false;
        if (theory_.laws[inference.law].kind == Law::Kind::Lemma && !proved_.contains(inference.law)) return false;
        if (instance_of(theory_.laws[inference.law], inference.binding, due) != sides) return false;
        break;
      case Inference::Kind::Hypothesis:
        if (instance_of(theory_.laws[theorem_.place], inference.binding, due) != sides) return false;
        if (!descends(inference, due)) return false;
    }
    return std::ranges::equal(inference.premises, due, [](const Chain& premise, Equality needed) {
      return premise.start == needed.left && premise.end() == needed.right;
    });
  }

  /// Adds its conditions to what is due. It has no sides if the binding is not allowed.
  Equality instance_of(const Law& law, const Binding& binding, std::vector<Equality>& due) {
    const auto fits = [&](Term variable, Term image) {
      return is_well_sorted(image) && theory_.sort_of(image) == theory_.sort_of(variable) &&
             (!law.over_values || theory_.is_value(image));
    };
    if (!std::ranges::equal(law.variables, binding, fits)) return {};
    const Law instance = transformed(law, [&](Term term) { return theory_.instantiate(term, binding); });
    due.insert(due.end(), instance.conditions.begin(), instance.conditions.end());
    return {instance.left, instance.right};
  }

  bool are_fields(Equality fields, const Chain& premise) const {
    if (!theory_.is_free(premise.start) || !have_same_head(premise.start, premise.end())) return false;
    for (std::size_t i = 0; i < premise.start.arity(); ++i) {
      if (fields == Equality{premise.start[i], premise.end()[i]}) return true;
    }
    return false;
  }

  bool descends(const Inference& hypothesis, std::vector<Equality>& due) {
    const Measure& measure = theorem_.proof.measure;
    if (measure.kind == Measure::Kind::Recursion) return descends_by_calls(hypothesis, due);
    for (const Term variable : measure.variables) {
      const Term then = theory_.instantiate(variable, hypothesis.binding);
      const Term now = theory_.instantiate(variable, situation_.instance);
      if (measure.kind == Measure::Kind::Integer) {
        const SymbolId at_most = theory_.find(Builtin::LessEqual, kIntSort);
        due.push_back({theory_.terms.apply(at_most, {theory_.terms.integer(0), then}), theory_.yes});
        due.push_back({theory_.terms.apply(at_most, {now, then}), theory_.no});
        return theory_.sorts[kIntSort].is_comparable;
      }
      if (then != now) return theory_.is_pattern(then) && is_smaller(then, now);
    }
    return false;
  }

  bool descends_by_calls(const Inference& hypothesis, std::vector<Equality>& due) {
    const Term measured = theorem_.proof.measure.call;
    if (!measured || !theory_.is_call(measured) || !theory_.head(measured).terminates || !theory_.is_confluent)
      return false;
    Term call = theory_.instantiate(measured, situation_.instance);
    const auto equate_arguments = [&](Term other) {
      for (std::size_t i = 0; i < call.arity() && other.is(call.symbol()); ++i) due.push_back({call[i], other[i]});
      return other.is(call.symbol()) &&
             std::ranges::all_of(call.arguments(), [&](Term each) { return theory_.is_value(each); });
    };
    for (const auto& [id, binding, callee] : hypothesis.descent) {
      if (id >= theorem_.place) return false;
      const Law& rule = theory_.laws[id];
      if (rule.kind != Law::Kind::Definition || !theory_.head(rule.left).is_by_cases) return false;
      if (!takes_apart_freely(rule) || !theory_.is_call(callee) || !has_subterm(rule.right, callee)) return false;
      if (!equate_arguments(theory_.instantiate(rule.left, binding)) || !instance_of(rule, binding, due).left)
        return false;
      call = theory_.instantiate(callee, binding);
    }
    return !hypothesis.descent.empty() && equate_arguments(theory_.instantiate(measured, hypothesis.binding));
  }

  /// Whether a value that equals one of its patterns is an instance of it, so that the rule really applies.
  bool takes_apart_freely(const Law& rule) const {
    bool is_free = true;
    visit_subterms(theory_.key_of(rule), [&](Term part) {
      return is_free = is_free && (!theory_.is_constructed(part) || theory_.is_free(part));
    });
    return is_free;
  }

  bool adds_up(const Inference& inference) const try {
    Polynomials polynomials(theory_);
    std::vector<Constraint> constraints;
    std::vector<Term> atoms;
    std::vector<Term> numbers;
    const auto add_atoms = [&](Equality sides) {
      const bool is_test = theory_.is_truth(sides.right) || theory_.sort_of(sides.left) != kBoolSort;
      for (const Term side : {sides.left, sides.right})
        is_test ? polynomials.add_atoms(side, atoms) : atoms.push_back(side);
    };
    for (const Chain& premise : inference.premises) {
      const Equality fact{premise.start, premise.end()};
      const std::optional<Constraint> constraint = polynomials.constraint(fact);
      if (!constraint) return false;
      constraints.push_back(*constraint);
      add_atoms(fact);
      if (polynomials.shows_numbers(fact)) polynomials.add_atoms(fact.left, numbers);
    }
    add_atoms({inference.left, inference.right});
    const auto has_value = [&](Term atom) { return theory_.is_value(atom) || std::ranges::count(numbers, atom) > 0; };
    const auto is_refuted = [&](const Constraint& negation, const std::vector<std::int64_t>& factors) {
      Constraint total;
      for (std::size_t i = 0; i < factors.size() && i <= constraints.size(); ++i) {
        const Constraint& next = i < constraints.size() ? constraints[i] : negation;
        if (factors[i] < 0 && next.sign != Constraint::Sign::Zero) return false;
        if (factors[i] != 0) total = {combine(1, total.sum, factors[i], next.sum), std::max(total.sign, next.sign)};
      }
      return total.is_absurd();
    };
    return std::ranges::all_of(atoms, has_value) && !inference.factors.empty() &&
           std::ranges::equal(polynomials.negations({inference.left, inference.right}), inference.factors, is_refuted);
  } catch (const Overflow&) {
    return false;
  }

  const Theorem& theorem_;
  const Situation& situation_;
  const std::unordered_set<LawId>& proved_;
  Theory& theory_;
  Meter& meter_;
  std::unordered_set<const Inference*> checked_;
};

class TheoremChecker {
 public:
  TheoremChecker(Theory& theory, Meter& meter) : theory_(theory), meter_(meter) {}

  bool check(const Theorem& theorem) {
    if (theorem.place >= theory_.laws.size()) return false;
    const Law& law = theory_.laws[theorem.place];
    const auto is_listed = [&](Term variable) {
      return variable.is_variable() && place_of(variable) < law.variables.size() &&
             law.variables[place_of(variable)] == variable;
    };
    const Measure& measure = theorem.proof.measure;
    return law.over_values && std::ranges::all_of(variables_of(theory_.key_of(law)), is_listed) &&
           std::ranges::all_of(measure.variables, is_listed) &&
           (!measure.call || std::ranges::all_of(measure.call.arguments(), is_listed)) &&
           check(theorem, theorem.proof.root, {law.variables, law.conditions}) && proved_.insert(theorem.place).second;
  }

 private:
  bool check(const Theorem& theorem, const Case& proof, const Situation& situation) {
    check_depth();
    if (!proof.subject) return check_leaf(theorem, proof, situation);
    const Sort& sort = theory_.sorts[theory_.sort_of(proof.subject)];
    if (sort.kind != Sort::Kind::Data || !theory_.is_value(proof.subject)) return false;
    if (!std::ranges::all_of(variables_of(proof.subject), [&](Term each) { return situation.has(each); })) return false;
    return std::ranges::equal(proof.cases, sort.constructors, [&](const Case& below, SymbolId constructor) {
      return is_general(below.pattern, constructor, situation) &&
             check(theorem, below, assuming(situation, proof.subject, below.pattern));
    });
  }

  /// Whether it is the constructor, applied to distinct new variables.
  bool is_general(Term pattern, SymbolId constructor, const Situation& situation) const {
    return pattern && pattern.is(constructor) && variables_of(pattern).size() == pattern.arity() &&
           std::ranges::equal(pattern.arguments(), theory_[constructor].parameters, [&](Term field, SortId sort) {
             return field.is_variable() && theory_.sort_of(field) == sort && !situation.has(field);
           });
  }

  Situation assuming(Situation situation, Term subject, Term pattern) {
    if (!subject.is_variable()) {
      situation.assumptions.push_back({subject, pattern});
      return situation;
    }
    const auto refine = [&](Term& term) { term = theory_.replace(term, subject, pattern); };
    std::ranges::for_each(situation.instance, refine);
    for (auto& [left, right] : situation.assumptions) {
      refine(left);
      refine(right);
    }
    return situation;
  }

  bool check_leaf(const Theorem& theorem, const Case& leaf, const Situation& situation) {
    if (!leaf.chain.start || !LeafChecker(theorem, situation, proved_, theory_, meter_).check(leaf.chain)) return false;
    const Term start = leaf.chain.start;
    const Term end = leaf.chain.end();
    if (leaf.is_absurd) return theory_.is_free(start) && theory_.is_free(end) && !have_same_head(start, end);
    const Law& law = theory_.laws[theorem.place];
    return start == theory_.instantiate(law.left, situation.instance) &&
           end == theory_.instantiate(law.right, situation.instance);
  }

  Theory& theory_;
  Meter& meter_;
  std::unordered_set<LawId> proved_;
};

}  // namespace

bool replays(std::span<const Theorem> theorems, Theory& theory, Meter& meter) {
  TheoremChecker checker(theory, meter);
  return std::ranges::all_of(theorems, [&](const Theorem& theorem) { return checker.check(theorem); });
}

}  // namespace valley::induct
