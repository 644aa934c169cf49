#include "interp/induct/conjecture.hpp"

#include <algorithm>
#include <bit>
#include <optional>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "lang/term/substitution.hpp"
#include "lang/term/subterms.hpp"

namespace valley::induct {
namespace {

constexpr std::size_t kMostFactsKept = 12;
constexpr std::size_t kMostConditions = 3;
constexpr std::size_t kMostConfirmations = 3;
constexpr std::size_t kMostPairs = 8;
constexpr std::size_t kFewTests = 32;
constexpr std::uint32_t kLargestSide = 45;
constexpr std::size_t kMostOccurrences = 4;
/// What is added to the size of a conjecture, for each condition and for being less general than it might.
constexpr std::uint32_t kConditionCost = 2, kLessGeneralCost = 4, kSubtermCost = 3;

class Generaliser {
 public:
  Generaliser(std::vector<Equality> facts, std::uint32_t next_place, Theory& theory, Tester& tester,
              std::vector<Conjecture>& found)
      : facts_(std::move(facts)), first_place_(next_place), theory_(theory), tester_(tester), found_(found) {
    // An equation that always holds is a hypothesis, of which the different forms of the sides have made use.
    std::erase_if(facts_, [&](Equality fact) {
      if (fact.left.size() + fact.right.size() > kLargestSide) return true;
      return !theory.is_truth(fact.right) && tester.outcome(fact, kFewTests).fails.none();
    });
    facts_.resize(std::min(facts_.size(), kMostFactsKept));
  }

  /// Under a common head, it is enough that the arguments are equal.
  void add_sides(Term left, Term right, std::uint32_t cost) {
    if (left == right || !tried_.insert(theory_.terms.apply(Theory::kTuple, {left, right})).second) return;
    const bool are_alike = have_same_head(left, right);
    if (!(are_alike && theory_.is_free(left)) && pairs_ < kMostPairs &&
        std::max(left.size(), right.size()) <= kLargestSide) {
      const std::optional<Law> law = weakest({.left = left, .right = right, .conditions = facts_});
      if (!law) return;
      ++pairs_;
      generalise({.left = left, .right = right, .conditions = facts_}, *law, cost);
    }
    for (std::size_t i = 0; are_alike && i < left.arity(); ++i) add_sides(left[i], right[i], cost);
  }

  /// If no test meets all of a few facts, the others may imply that one is false.
  void add_contradictions() {
    Tester::Tests possible = Tester::Tests().set();
    for (const Equality& fact : facts_) possible &= tester_.outcome(fact).holds;
    for (std::size_t i = facts_.size(), found = 0; i-- > 0 && found < 2 && possible.none();) {
      if (!theory_.is_truth(facts_[i].right)) continue;
      Law denial{.left = facts_[i].left, .right = theory_.truth(facts_[i].right == theory_.no), .conditions = facts_};
      denial.conditions.erase(denial.conditions.begin() + static_cast<std::ptrdiff_t>(i));
      if (const std::optional<Law> law = weakest(denial)) {
        generalise(denial, *law, 0);
        ++found;
      }
    }
  }

  void add_equal_subterms(const Residue& residue) {
    std::vector<Term> whole{residue.left[0], residue.right[0]};
    for (const Equality& fact : facts_) whole.insert(whole.end(), {fact.left, fact.right});
    std::vector<Term> parts;
    visit_subterms(theory_.terms.apply(Theory::kTuple, whole), [&](Term part) {
      if (!part.is(Theory::kTuple) && part.size() <= kLargestSide) parts.push_back(part);
      return true;
    });
    std::ranges::stable_sort(parts, {}, &Term::size);
    std::unordered_map<std::uint64_t, Term> smallest;
    for (const Term part : parts) {
      std::uint64_t hash = theory_.sort_of(part);
      for (const Term value : std::span(tester_.column(part, kFewTests)).first(kFewTests))
        hash = mixed(hash, value ? value.hash() : 0);
      const auto [first, is_new] = smallest.emplace(hash, part);
      const bool is_known = std::ranges::count(residue.facts, Equality{part, first->second}) > 0;
      if (!is_new && !is_known && theory_.sort_of(part) == theory_.sort_of(first->second))
        add_sides(part, first->second, kSubtermCost);
    }
  }

 private:
  /// Conditions, and the tests that meet them.
  using Usable = std::vector<std::pair<Equality, Tester::Tests>>;

  Usable usable_conditions(const Law& law) {
    Usable usable;
    for (const Equality& fact : law.conditions) {
      const bool begs_question = fact == Equality{law.left, law.right} || fact == Equality{law.right, law.left};
      const Tester::Outcome outcome = tester_.outcome(fact);
      if (!begs_question && outcome.fails.any()) usable.emplace_back(fact, outcome.holds);
    }
    return usable;
  }

  /// With as few of its conditions as pass the tests.
  std::optional<Law> weakest(const Law& law) {
    if (tester_.refutes(law)) return std::nullopt;
    const Tester::Outcome conclusion = tester_.outcome({law.left, law.right});
    if (conclusion.holds.none()) return std::nullopt;
    const Usable usable = conclusion.fails.any() ? usable_conditions(law) : Usable();
    std::size_t confirmations = 0;
    for (std::size_t count = 0; count <= std::min(kMostConditions, usable.size()); ++count) {
      for (std::uint32_t subset = 0; subset < 1U << usable.size(); ++subset) {
        if (static_cast<std::size_t>(std::popcount(subset)) != count) continue;
        Tester::Tests met = Tester::Tests().set();
        for (std::uint32_t rest = subset; rest != 0; rest &= rest - 1) met &= usable[std::countr_zero(rest)].second;
        if ((met & conclusion.fails).any() || (met & conclusion.holds).none()) continue;
        Law chosen{.left = law.left, .right = law.right};
        for (std::uint32_t rest = subset; rest != 0; rest &= rest - 1)
          chosen.conditions.push_back(usable[std::countr_zero(rest)].first);
        if (tester_.passes(theory_.canonical(chosen))) return chosen;
        if (++confirmations == kMostConfirmations) return std::nullopt;
      }
    }
    return std::nullopt;
  }

  /// `law` is the weakest form of `pool`, which has all facts as its conditions.
  void generalise(Law pool, Law law, std::uint32_t cost) {
    next_place_ = first_place_;
    std::vector<Law> stages{law};
    for (bool has_changed = true; std::exchange(has_changed, false);) {
      for (const Term part : parts_of(law)) {
        if (part.arity() == 0 || occurrences_in(theory_.key_of(pool), part) < 2 || !theory_.is_call(part)) continue;
        Law wider = without(pool, part);
        const std::optional<Law> weaker = weakest(wider);
        const bool is_repeated = weaker && occurrences_in(theory_.key_of(*weaker), variable_for(part)) > 1;
        if (!is_repeated) continue;
        pool = std::move(wider);
        law = *weaker;
        ++next_place_;
        has_changed = true;
        break;
      }
    }
    if (law.conditions.empty()) lean_on_a_fact(law, pool.conditions);
    stages.push_back(law);
    while (abstract_a_part(law) || tell_a_variable_apart(law)) ++next_place_;
    stages.push_back(law);
    for (std::size_t i = stages.size(); i-- > 0; cost += kLessGeneralCost) {
      while (i > 0 && theory_.key_of(stages[i - 1]) == theory_.key_of(stages[i])) --i;
      emit(stages[i], cost);
    }
  }

  /// The subterms that are no variables, the largest first.
  std::vector<Term> parts_of(const Law& law) {
    std::vector<Term> parts;
    visit_subterms(theory_.key_of(law), [&](Term part) {
      if (!part.is(Theory::kTuple) && !part.is_variable() && !theory_.is_truth(part)) parts.push_back(part);
      return true;
    });
    std::ranges::stable_sort(parts, std::greater(), &Term::size);
    return parts;
  }

  Term variable_for(Term part) { return theory_.variable(next_place_, theory_.sort_of(part)); }

  Law without(const Law& law, Term part) {
    return transformed(law, [&](Term term) { return theory_.replace(term, part, variable_for(part)); });
  }

  bool accept(const Law& wider, Law& law) {
    const std::optional<Law> weaker = weakest(wider);
    if (weaker) law = *weaker;
    return weaker.has_value();
  }

  bool abstract_a_part(Law& law) {
    return std::ranges::any_of(parts_of(law),
                               [&](Term part) { return theory_.is_value(part) && accept(without(law, part), law); });
  }

  /// Renames one occurrence on each side, or one on a side alone.
  bool tell_a_variable_apart(Law& law) {
    for (const Term variable : variables_of(theory_.terms.apply(Theory::kTuple, {law.left, law.right}))) {
      const std::size_t on_left = occurrences_in(law.left, variable);
      const std::size_t on_right = occurrences_in(law.right, variable);
      if (std::max(on_left, on_right) > kMostOccurrences) continue;
      for (std::size_t i = 0; i <= on_left; ++i) {
        for (std::size_t j = 0; j <= on_right; ++j) {
          const std::size_t renamed = (i < on_left ? 1 : 0) + (j < on_right ? 1 : 0);
          if (renamed == 0 || renamed == on_left + on_right) continue;
          Law wider = law;
          wider.left = rename(law.left, variable, i);
          wider.right = rename(law.right, variable, j);
          if (accept(wider, law)) return true;
        }
      }
    }
    return false;
  }

  /// From `p(xs, x : xs)` and the fact `p(xs, xs)`, it makes `p(xs, x : ys) if p(xs, ys)`.
  void lean_on_a_fact(Law& law, std::span<const Equality> facts) {
    for (const Equality& fact : facts) {
      if (!have_same_head(fact.left, law.left) || fact.right != law.right) continue;
      for (const Term variable : variables_of(fact.left)) {
        const std::size_t in_fact = occurrences_in(fact.left, variable);
        const std::size_t in_law = occurrences_in(law.left, variable);
        for (std::size_t i = 0; in_fact == 2 && in_law == 2 && i < 2; ++i) {
          const Law wider{.left = rename(law.left, variable, i),
                          .right = law.right,
                          .conditions = {{rename(fact.left, variable, i), fact.right}}};
          if (accept(wider, law)) return void(++next_place_);
        }
      }
    }
  }

  Term rename(Term term, Term variable, std::size_t occurrence) {
    if (occurrence >= occurrences_in(term, variable)) return term;
    if (term == variable) return variable_for(variable);
    std::vector<Term> arguments;
    for (const Term argument : term.arguments()) {
      arguments.push_back(rename(argument, variable, occurrence));
      // Once it has wrapped round, it is beyond all the rest.
      occurrence -= occurrences_in(argument, variable);
    }
    return theory_.terms.apply(term.symbol(), arguments);
  }

  void emit(Law law, std::uint32_t cost) {
    if (law.left == law.right) return;
    if (law.left.size() < law.right.size() && !theory_.is_truth(law.right)) std::swap(law.left, law.right);
    law = theory_.canonical(std::move(law));
    cost += theory_.key_of(law).size() + kConditionCost * static_cast<std::uint32_t>(law.conditions.size());
    found_.push_back({std::move(law), cost});
  }

  std::vector<Equality> facts_;
  std::uint32_t first_place_;
  std::uint32_t next_place_ = 0;
  Theory& theory_;
  Tester& tester_;
  std::vector<Conjecture>& found_;
  std::unordered_set<Term> tried_;
  std::size_t pairs_ = 0;
};

}  // namespace

void conjecture(Residue residue, std::uint32_t next_place, Theory& theory, Tester& tester,
                std::vector<Conjecture>& conjectures) {
  // Tests would seldom meet a condition that only names a term, so the term is put in its place.
  for (std::size_t i = residue.facts.size(); i-- > 0;) {
    const auto [term, name] = residue.facts[i];
    if (!name.is_variable() || has_subterm(term, name) || !tester.refutes({.left = term, .right = name})) continue;
    residue.facts.erase(residue.facts.begin() + static_cast<std::ptrdiff_t>(i));
    const auto put = [&theory, from = name, to = term](Term& each) { each = theory.replace(each, from, to); };
    std::ranges::for_each(residue.left, put);
    std::ranges::for_each(residue.right, put);
    for (Equality& fact : residue.facts) {
      put(fact.left);
      put(fact.right);
    }
  }
  Generaliser generaliser(residue.facts, next_place, theory, tester, conjectures);
  generaliser.add_contradictions();
  for (std::size_t sum = 0; sum < residue.left.size() + residue.right.size(); ++sum) {
    for (std::size_t i = 0; i <= sum && i < residue.left.size(); ++i) {
      if (sum - i < residue.right.size()) generaliser.add_sides(residue.left[i], residue.right[sum - i], 0);
    }
  }
  generaliser.add_equal_subterms(residue);
}

bool is_instance(const Law& law, const Law& general, const Theory& theory) {
  const auto matches = [&](Term left, Term right) {
    Binding binding(general.variables.size());
    return theory.sort_of(general.left) == theory.sort_of(left) && theory.match(general.left, left, binding) &&
           theory.match(general.right, right, binding) && std::ranges::all_of(general.conditions, [&](Equality needed) {
             return std::ranges::any_of(law.conditions, [&](Equality given) {
               Binding further = binding;
               return theory.match(needed.left, given.left, further) &&
                      theory.match(needed.right, given.right, further);
             });
           });
  };
  return matches(law.left, law.right) || matches(law.right, law.left);
}

}  // namespace valley::induct
