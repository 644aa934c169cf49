#include "interp/complete/checker.hpp"

#include <algorithm>
#include <utility>

#include "interp/complete/typing.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::prover {
namespace {

bool match_sides(Equation pattern, Equation subject, Substitution& matcher) {
  return match(pattern.left, subject.left, matcher) && match(pattern.right, subject.right, matcher);
}

bool match_all(std::span<const Equation> patterns, std::span<const Chain> chains, std::uint32_t fixed,
               Substitution& matcher) {
  if (patterns.size() != chains.size()) return false;
  for (std::size_t i = 0; i < patterns.size(); ++i) {
    if (!match_sides(patterns[i], {chains[i].start, chains[i].end()}, matcher)) return false;
  }
  for (std::uint32_t i = 0; i < fixed; ++i) {
    if (matcher[i] && !(matcher[i].is_variable() && matcher[i].variable() == i)) return false;
  }
  return true;
}

/// Moves to the one pair of arguments in which the terms differ, if there is just one.
bool descend(Application& application) {
  const auto [before, after] = application.redex;
  if (!before.is_application() || !after.is(before.symbol())) return false;
  std::size_t differences = 0;
  for (std::uint32_t i = 0; i < before.arity(); ++i) {
    if (before[i] == after[i]) continue;
    ++differences;
    application.path.push_back(i);
    application.redex = {before[i], after[i]};
  }
  return differences == 1;
}

class Checker {
 public:
  Checker(const Proof& proof, const Checking& checking)
      : proof_(proof), checking_(checking), claim_(checking.signature, checking.terms), typing_(claim_) {}

  bool check(std::span<const Lemma> corollaries) {
    type_the_claim();
    for (const Rule& axiom : proof_.axioms) axioms_.push_back(accept(axiom));
    for (const Lemma& lemma : proof_.lemmas) {
      typing_ = claim_;
      if (!follows(lemma.chain, lemma.conditions)) return false;
      lemmas_.push_back(accept({{lemma.chain.start, lemma.chain.end()}, lemma.conditions, fixed()}));
    }
    typing_ = claim_;
    Substitution witness;
    return match_all(proof_.goal, proof_.chains, fixed(), witness) &&
           std::ranges::all_of(proof_.chains, [&](const Chain& chain) { return follows(chain, {}); }) &&
           std::ranges::all_of(corollaries, [&](const Lemma& corollary) { return follows_at_every_type(corollary); });
  }

 private:
  struct Accepted {
    Law law;
    Scheme scheme;
  };

  std::uint32_t fixed() const { return static_cast<std::uint32_t>(proof_.fixed.size()); }

  void type_the_claim() {
    if (!checking_.infers_types || !proof_.sought.empty()) return;
    for (const Equation& equation : proof_.hypotheses) claim_.type_of(equation);
    for (const Equation& equation : proof_.goal) claim_.type_of(equation);
    claim_.freeze();
  }

  Accepted accept(const Rule& axiom) {
    Law law{.sides = {axiom.left, axiom.right}};
    for (const Condition& condition : axiom.conditions) law.conditions.push_back({condition.left, condition.right});
    typing_ = Typing(checking_.signature, checking_.terms);
    return accept(std::move(law));
  }

  /// At the types that `typing_` leaves open.
  Accepted accept(Law law) {
    if (!checking_.infers_types) return {std::move(law), {}};
    for (const Equation& condition : law.conditions) typing_.type_of(condition);
    const Term type = typing_.type_of(law.sides);
    return {std::move(law), typing_.generalise(type)};
  }

  bool follows_at_every_type(const Lemma& corollary) {
    typing_ = claim_;
    if (!corollary.chain.start.is_variable()) {
      for (const Equation& condition : corollary.conditions) typing_.type_of(condition);
      const Term type = typing_.type_of(corollary.chain.start);
      typing_.freeze();
      typing_.equate(type, typing_.type_of(corollary.chain.end()));
    }
    return follows(corollary.chain, corollary.conditions);
  }

  bool follows(const Chain& chain, std::span<const Equation> conditions) {
    check_depth();
    Term from = chain.start;
    for (const Step& step : chain.steps) {
      checking_.budget.check(0);
      if (checking_.infers_types) typing_.type_of(Equation{from, step.result});
      if (!is_justified(from, step, conditions)) return false;
      for (const Chain& premise : step.premises) {
        if (!follows(premise, conditions)) return false;
      }
      from = step.result;
    }
    return typing_.is_consistent();
  }

  bool is_justified(Term from, const Step& step, std::span<const Equation> conditions) {
    const std::uint32_t index = step.reason.index;
    const auto replaces = [&](Equation sides) { return find_replacement(from, step.result, sides).has_value(); };
    switch (step.reason.kind) {
      case Reason::Kind::Axiom: return index < axioms_.size() && applies(axioms_[index], from, step);
      case Reason::Kind::Lemma: return index < lemmas_.size() && applies(lemmas_[index], from, step);
      case Reason::Kind::Hypothesis: return index < proof_.hypotheses.size() && replaces(proof_.hypotheses[index]);
      case Reason::Kind::Condition: break;
    }
    return std::ranges::any_of(conditions, replaces);
  }

  bool applies(const Accepted& accepted, Term from, const Step& step) {
    const std::optional<Application> found = find_application(from, step, accepted.law);
    if (found && checking_.infers_types)
      typing_.instantiate(accepted.scheme, typing_.type_of(found->redex), found->matcher);
    return found.has_value();
  }

  const Proof& proof_;
  const Checking& checking_;
  /// The types of the fixed variables, and then those of the lemma at hand too.
  Typing claim_;
  Typing typing_;
  std::vector<Accepted> axioms_;
  /// Those checked so far.
  std::vector<Accepted> lemmas_;
};

}  // namespace

std::optional<Application> find_application(Term from, const Step& step, const Law& law) {
  Application application{.redex = {from, step.result}};
  do {
    for (const bool is_reversed : {false, true}) {
      const Equation sides = is_reversed ? Equation{law.sides.right, law.sides.left} : law.sides;
      application.is_reversed = is_reversed;
      application.matcher = {};
      if (match_sides(sides, application.redex, application.matcher) &&
          match_all(law.conditions, step.premises, law.fixed, application.matcher)) {
        return application;
      }
    }
  } while (descend(application));
  return std::nullopt;
}

std::optional<Application> find_replacement(Term from, Term to, Equation sides) {
  Application application{.redex = {from, to}};
  do {
    const auto [before, after] = application.redex;
    application.is_reversed = before == sides.right && after == sides.left;
    if (application.is_reversed || (before == sides.left && after == sides.right)) return application;
  } while (descend(application));
  return std::nullopt;
}

bool check(const Proof& proof, const Checking& checking, std::span<const Lemma> corollaries) {
  return Checker(proof, checking).check(corollaries);
}

}  // namespace valley::prover
