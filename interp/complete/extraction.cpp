#include "interp/complete/extraction.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <unordered_map>
#include <utility>

#include "interp/complete/checker.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::prover {
namespace {

/// A lemma with more steps is worth a name, even if it is used once.
constexpr std::size_t kLongestSpliced = 8;
/// Above the number of any variable of a clause.
constexpr std::uint32_t kFirstFresh = 1U << 24U;

Letter letter_of(Term derived) { return static_cast<Letter>(derived.symbol()); }

/// Where a term comes twice, drops what lies between.
void cut_detours(Chain& chain) {
  std::unordered_map<Term, std::size_t> last_seen{{chain.start, 0}};
  for (std::size_t i = 0; i < chain.steps.size(); ++i) last_seen[chain.steps[i].result] = i + 1;
  std::vector<Step> direct;
  for (std::size_t i = last_seen[chain.start]; i < chain.steps.size(); i = last_seen[direct.back().result]) {
    direct.push_back(std::move(chain.steps[i]));
  }
  chain.steps = std::move(direct);
}

/// Puts `part` where the application has its redex, beside the rest.
Term plug(const Modulo& modulo, Term whole, const Application& application, Term part, std::size_t depth = 0) {
  const std::vector<std::uint32_t>& path = application.site.path;
  if (depth == path.size()) return application.rest ? modulo.apply(whole.symbol(), {part, application.rest}) : part;
  check_depth();
  std::vector<Term> arguments(whole.arguments().begin(), whole.arguments().end());
  arguments[path[depth]] = plug(modulo, whole[path[depth]], application, part, depth + 1);
  return modulo.apply(whole.symbol(), arguments);
}

/// Continues `chain` by `part`, at the place and in the direction of the application.
void splice(Chain& chain, Chain part, const Application& application, const Modulo& modulo) {
  if (application.is_reversed) part = reversed(std::move(part));
  const Term whole = chain.end();
  for (Step& step : part.steps) {
    step.result = plug(modulo, whole, application, step.result);
    chain.steps.push_back(std::move(step));
  }
}

/// Puts the premises' proofs in place of the steps that take them for granted.
Chain discharge(Chain chain, std::span<const Chain> premises, const Modulo& modulo) {
  check_depth();
  Chain result{chain.start};
  for (Step& step : chain.steps) {
    if (step.result == result.end()) continue;
    if (step.reason.kind != Reason::Kind::Condition) {
      for (Chain& inner : step.premises) inner = discharge(std::move(inner), premises, modulo);
      result.steps.push_back(std::move(step));
      continue;
    }
    for (const Chain& premise : premises) {
      if (const auto found = find_replacement(modulo, {result.end(), step.result}, {premise.start, premise.end()})) {
        splice(result, premise, *found, modulo);
        break;
      }
    }
  }
  cut_detours(result);
  return result;
}

class Extractor {
 public:
  explicit Extractor(const Extraction& extraction)
      : from_(extraction),
        terms_(extraction.terms),
        modulo_(modulo_of(alphabet_.program().signature, terms_, extraction.budget)),
        claimed_(static_cast<std::uint32_t>(extraction.theory.fixed.size())),
        fixed_(claimed_ + (alphabet_.has_several_types() ? 1 : 0)) {}

  /// Brings over all that the roots rest on.
  void gather(std::span<const Reason> roots) {
    std::map<std::uint32_t, std::size_t> uses;
    const auto use = [&](Reason reason) {
      if (reason.kind == Reason::Kind::Lemma) ++uses[reason.index];
    };
    std::ranges::for_each(roots, use);
    // A lemma uses only earlier ones, which this walk has yet to reach.
    for (auto at = uses.end(); at != uses.begin();) {
      for_each_step(from_.derivations.lemmas()[(--at)->first].chain, [&](const Step& step) { use(step.reason); });
    }
    for (const auto& [index, count] : uses) {
      from_.budget.check(0);
      Lemma lemma = bring_over(from_.derivations.lemmas()[index]);
      std::size_t length = 0;
      for_each_step(lemma.chain, [&](const Step&) { ++length; });
      const bool is_spliced = length <= (count == 1 ? kLongestSpliced : 1) || lemma.chain.start == lift(kGoal);
      lemmas_.emplace(index, Brought{std::move(lemma), is_spliced});
    }
  }

  Proof prove_goal(Reason reached) {
    Proof proof;
    // All the lemmas about the goal were spliced into one step by the goal itself.
    Step last = reached.kind == Reason::Kind::Lemma ? lemmas_.at(reached.index).lemma.chain.steps.at(0)
                                                    : Step{.reason = reached};
    const Rule& goal = from_.theory.inputs[last.reason.index].rule;
    // A goal that seeks variables has no fixed ones, and its own are numbered from 0.
    const auto shifted = [&](Term side) {
      return goal.variables.empty() ? side : shift_variables(terms_, side, fixed_);
    };
    for (const Condition& condition : goal.conditions)
      proof.goal.push_back({shifted(condition.left), shifted(condition.right)});
    proof.sought = goal.variables;
    proof.chains = std::move(last.premises);
    std::vector<Chain*> roots;
    for (Chain& chain : proof.chains) roots.push_back(&chain);
    number_reasons(roots, proof);
    return proof;
  }

  Proof prove_facts(std::span<const Fact* const> facts, std::vector<Lemma>& corollaries) {
    for (const Fact* fact : facts) {
      Derivations own;
      own.add(fact->clause, own.apply(fact->proof, fact->clause));
      lifted_.clear();
      corollaries.push_back(bring_over(own.lemmas()[0]));
    }
    Proof proof;
    std::vector<Chain*> roots;
    for (Lemma& corollary : corollaries) roots.push_back(&corollary.chain);
    number_reasons(roots, proof);
    return proof;
  }

 private:
  struct Brought {
    Lemma lemma;
    bool is_spliced = false;
  };

  Term lift(Letter constant) { return alphabet_.lift(constant, {}, terms_); }

  Term lift(Term term) {
    if (term.arity() == 0) {
      const Cell leaf = term.is_variable() ? order::variable_cell(term.variable()) : Cell{letter_of(term), 1};
      return modulo_.canonical(alphabet_.lift(Flat(&leaf), claimed_, terms_));
    }
    if (const auto known = lifted_.find(term); known != lifted_.end()) return known->second;
    check_depth();
    std::vector<Term> arguments;
    for (const Term argument : term.arguments()) arguments.push_back(lift(argument));
    return lifted_[term] = modulo_.apply(*alphabet_[letter_of(term)].symbol, arguments);
  }

  Lemma bring_over(const Lemma& original) {
    Lemma lemma{.chain = bring_over(original.chain)};
    std::unordered_map<Term, std::uint32_t> numbers;
    const auto renumbered = [&](Term term) {
      return modulo_.canonical(map_variables(terms_, term, [&](Term variable) {
        if (variable.variable() < fixed_) return variable;
        return terms_.variable(fixed_ + numbers.try_emplace(variable, numbers.size()).first->second);
      }));
    };
    // The statement's variables come first.
    if (lemma.chain.start != lift(kGoal)) {
      renumbered(lemma.chain.start);
      renumbered(lemma.chain.end());
    }
    for (const auto& [left, right] : original.conditions)
      lemma.conditions.push_back({renumbered(lift(left)), renumbered(lift(right))});
    map_terms(lemma.chain, renumbered);
    return lemma;
  }

  Chain bring_over(const Chain& original) {
    check_depth();
    Chain chain{lift(original.start)};
    for (const Step& old : original.steps) {
      Step step{.result = lift(old.result), .reason = old.reason};
      // That is how a step by a definition looks, now that names are unfolded.
      if (step.result == chain.end()) continue;
      for (const Chain& premise : old.premises) step.premises.push_back(bring_over(premise));
      if (step.reason.kind == Reason::Kind::Lemma && lemmas_.at(step.reason.index).is_spliced) {
        splice_lemma(chain, step);
      } else {
        chain.steps.push_back(std::move(step));
      }
    }
    cut_detours(chain);
    return chain;
  }

  void splice_lemma(Chain& chain, const Step& step) {
    const Lemma& lemma = lemmas_.at(step.reason.index).lemma;
    std::optional<Application> found = find_application(
        modulo_, chain.end(), step, {{lemma.chain.start, lemma.chain.end()}, lemma.conditions, fixed_});
    if (!found) throw IllTyped();
    Chain instance = lemma.chain;
    map_terms(instance, [&](Term term) {
      return modulo_.canonical(map_variables(terms_, term, [&](Term variable) {
        const std::uint32_t number = variable.variable();
        if (!found->matcher[number]) found->matcher.bind(number, terms_.variable(fresh_++));
        return found->matcher[number];
      }));
    });
    splice(chain, discharge(std::move(instance), step.premises, modulo_), *found, modulo_);
  }

  /// Moves the axioms and lemmas that the chains rest on into the proof, and has each reason point there.
  void number_reasons(std::vector<Chain*> chains, Proof& proof) {
    std::map<std::uint32_t, Reason> inputs;
    std::map<std::uint32_t, Reason> lemmas;
    for (std::size_t next = 0; next < chains.size();) {
      for_each_step(*chains[next++], [&](const Step& step) {
        const std::uint32_t index = step.reason.index;
        if (step.reason.kind == Reason::Kind::Axiom) inputs.try_emplace(index);
        if (step.reason.kind == Reason::Kind::Lemma && lemmas.try_emplace(index).second)
          chains.push_back(&lemmas_.at(index).lemma.chain);
      });
    }
    add_inputs(inputs, proof);
    std::uint32_t count = 0;
    for (auto& [index, reason] : lemmas) reason = {Reason::Kind::Lemma, count++};
    for (Chain* chain : chains) {
      for_each_step(*chain, [&](Step& step) {
        if (step.reason.kind == Reason::Kind::Condition) return;
        step.reason = (step.reason.kind == Reason::Kind::Axiom ? inputs : lemmas).at(step.reason.index);
      });
    }
    for (const auto& [index, reason] : lemmas) proof.lemmas.push_back(std::move(lemmas_.at(index).lemma));
  }

  /// The hypotheses are all part of the claim, used or not.
  void add_inputs(std::map<std::uint32_t, Reason>& used, Proof& proof) const {
    proof.fixed = from_.theory.fixed;
    if (fixed_ > claimed_) {
      proof.fixed.push_back({.name = "_any"});
      proof.arbitrary = terms_.variable(claimed_);
    }
    for (std::uint32_t index = 0; index < from_.theory.inputs.size(); ++index) {
      const Input& input = from_.theory.inputs[index];
      if (input.kind == Input::Kind::Hypothesis) {
        used[index] = {Reason::Kind::Hypothesis, static_cast<std::uint32_t>(proof.hypotheses.size())};
        proof.hypotheses.push_back({input.rule.left, input.rule.right});
      } else if (input.kind == Input::Kind::Axiom && used.contains(index)) {
        used[index] = {Reason::Kind::Axiom, static_cast<std::uint32_t>(proof.axioms.size())};
        proof.axioms.push_back(input.rule);
      }
    }
  }

  const Extraction& from_;
  const Alphabet& alphabet_ = from_.theory.alphabet;
  TermStore& terms_;
  Modulo modulo_;
  /// The numbers of the claim's variables, and of those that no lemma may instantiate. kLeast becomes the variable
  /// `claimed_`. Where it stands at several types, no one term could take its place, so it is fixed.
  std::uint32_t claimed_;
  std::uint32_t fixed_;
  std::uint32_t fresh_ = kFirstFresh;
  std::unordered_map<Term, Term> lifted_;
  /// By their numbers in the run, which their reasons still use.
  std::unordered_map<std::uint32_t, Brought> lemmas_;
};

}  // namespace

Proof extract_proof(Reason reached, const Extraction& extraction) {
  Extractor extractor(extraction);
  extractor.gather({&reached, 1});
  return extractor.prove_goal(reached);
}

bool follow_at_every_type(std::span<const Fact* const> facts, const Extraction& extraction) try {
  std::vector<Reason> roots;
  for (const Fact* fact : facts) roots.push_back(fact->proof);
  Extractor extractor(extraction);
  extractor.gather(roots);
  std::vector<Lemma> corollaries;
  const Proof proof = extractor.prove_facts(facts, corollaries);
  return check(proof, {extraction.theory.alphabet.program().signature, extraction.terms, extraction.budget},
               corollaries);
} catch (const IllTyped&) {
  return false;
}

}  // namespace valley::prover
