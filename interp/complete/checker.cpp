#include "interp/complete/checker.hpp"

#include <algorithm>
#include <utility>

#include "interp/complete/typing.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::prover {
namespace {

Equation canonical(const Modulo& modulo, Equation equation) {
  return {modulo.canonical(equation.left), modulo.canonical(equation.right)};
}

std::vector<Equation> ends_of(const Modulo& modulo, std::span<const Chain> chains) {
  std::vector<Equation> ends;
  for (const Chain& chain : chains) ends.push_back(canonical(modulo, {chain.start, chain.end()}));
  return ends;
}

/// Each of the first variables is its own image.
Substitution holding_fixed(std::uint32_t fixed, TermStore& terms) {
  Substitution identity;
  for (std::uint32_t i = 0; i < fixed; ++i) identity.bind(i, terms.variable(i));
  return identity;
}

/// Finds the matcher and the rest of an application. Only the first subject can have a rest.
bool match_all(const Modulo& modulo, std::span<const Equation> patterns, std::span<const Equation> subjects,
               Application& application) {
  return each_instance(modulo, patterns, subjects, application.matcher, [&](Term rest) {
    application.rest = rest;
    const auto gives = [&](Term pattern, Term subject, Term beside) {
      const Term instance = modulo.instance(pattern, application.matcher);
      return subject == (beside ? modulo.apply(subject.symbol(), {instance, beside}) : instance);
    };
    for (std::size_t i = 0; i < patterns.size() && !modulo.theories().is_empty(); ++i, rest = {}) {
      if (!gives(patterns[i].left, subjects[i].left, rest) || !gives(patterns[i].right, subjects[i].right, rest))
        return false;
    }
    return true;
  });
}

class Checker {
 public:
  Checker(const Proof& proof, const Checking& checking)
      : proof_(proof),
        checking_(checking),
        modulo_(modulo_of(checking.signature, checking.terms, checking.budget)),
        claim_(checking.signature, checking.terms, proof.arbitrary),
        typing_(claim_) {}

  bool check(std::span<const Lemma> corollaries) {
    type_the_claim();
    for (const Rule& axiom : proof_.axioms) axioms_.push_back(accept(axiom));
    for (const Lemma& lemma : proof_.lemmas) {
      typing_ = claim_;
      if (!follows(lemma.chain, lemma.conditions)) return false;
      lemmas_.push_back(accept({{lemma.chain.start, lemma.chain.end()}, lemma.conditions, fixed()}));
    }
    typing_ = claim_;
    return shows_goal() && std::ranges::all_of(proof_.chains, [&](const Chain& chain) { return follows(chain, {}); }) &&
           std::ranges::all_of(corollaries, [&](const Lemma& corollary) { return follows_at_every_type(corollary); });
  }

 private:
  struct Accepted {
    Law law;
    Scheme scheme;
  };

  std::uint32_t fixed() const { return static_cast<std::uint32_t>(proof_.fixed.size()); }

  bool shows_goal() const {
    std::vector<Equation> goal;
    for (const Equation& equation : proof_.goal) goal.push_back(canonical(modulo_, equation));
    std::vector<Equation> shown = ends_of(modulo_, proof_.chains);
    // That `s + z = t + z` does not show `s = t`, so the first place, where a rest is allowed, is filled.
    const Term filler = checking_.terms.apply(builtin::kTrue);
    for (std::vector<Equation>* equations : {&goal, &shown}) equations->insert(equations->begin(), {filler, filler});
    Application witness{.matcher = holding_fixed(fixed(), checking_.terms)};
    return match_all(modulo_, goal, shown, witness);
  }

  void type_the_claim() {
    if (!checking_.infers_types || !proof_.sought.empty()) return;
    claim_.declare(proof_.fixed);
    for (const Equation& equation : proof_.hypotheses) claim_.type_of(equation);
    for (const Equation& equation : proof_.goal) claim_.type_of(equation);
    claim_.freeze();
  }

  Accepted accept(const Rule& axiom) {
    Law law{.sides = {axiom.left, axiom.right}};
    for (const Condition& condition : axiom.conditions) law.conditions.push_back({condition.left, condition.right});
    typing_ = Typing(checking_.signature, checking_.terms);
    typing_.declare(axiom.variables);
    return accept(std::move(law));
  }

  /// At the types that `typing_` leaves open.
  Accepted accept(Law law) {
    law.sides = canonical(modulo_, law.sides);
    for (Equation& condition : law.conditions) condition = canonical(modulo_, condition);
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
    const auto replaces = [&](Equation sides) {
      return find_replacement(modulo_, {from, step.result}, sides).has_value();
    };
    switch (step.reason.kind) {
      case Reason::Kind::Axiom: return index < axioms_.size() && applies(axioms_[index], from, step);
      case Reason::Kind::Lemma: return index < lemmas_.size() && applies(lemmas_[index], from, step);
      case Reason::Kind::Hypothesis: return index < proof_.hypotheses.size() && replaces(proof_.hypotheses[index]);
      case Reason::Kind::Condition: break;
    }
    return std::ranges::any_of(conditions, replaces);
  }

  bool applies(const Accepted& accepted, Term from, const Step& step) {
    const std::optional<Application> found = find_application(modulo_, from, step, accepted.law);
    if (found && checking_.infers_types)
      typing_.instantiate(accepted.scheme, typing_.type_of(found->site.redex), found->matcher);
    return found.has_value();
  }

  const Proof& proof_;
  const Checking& checking_;
  Modulo modulo_;
  /// The types of the fixed variables, and then those of the lemma at hand too.
  Typing claim_;
  Typing typing_;
  std::vector<Accepted> axioms_;
  /// Those checked so far.
  std::vector<Accepted> lemmas_;
};

}  // namespace

std::optional<Application> find_application(const Modulo& modulo, Term from, const Step& step, const Law& law) {
  Application application{.site = {.redex = canonical(modulo, {from, step.result})}};
  std::vector<Equation> patterns{law.sides};
  patterns.insert(patterns.end(), law.conditions.begin(), law.conditions.end());
  std::vector<Equation> subjects = ends_of(modulo, step.premises);
  subjects.emplace(subjects.begin());
  do {
    subjects[0] = application.site.redex;
    for (const bool is_reversed : {false, true}) {
      patterns[0] = is_reversed ? Equation{law.sides.right, law.sides.left} : law.sides;
      application.is_reversed = is_reversed;
      application.matcher = holding_fixed(law.fixed, modulo.terms());
      if (match_all(modulo, patterns, subjects, application)) return application;
    }
  } while (descend(modulo, application.site));
  return std::nullopt;
}

std::optional<Application> find_replacement(const Modulo& modulo, Equation step, Equation sides) {
  Application application{.site = {.redex = canonical(modulo, step)}};
  sides = canonical(modulo, sides);
  const auto replaces = [&](Term old_part, Term new_part) {
    const auto [before, after] = application.site.redex;
    application.rest = without_summands(modulo, before, old_part);
    if (application.rest) return after == modulo.apply(before.symbol(), {new_part, application.rest});
    return before == old_part && after == new_part;
  };
  do {
    application.is_reversed = replaces(sides.right, sides.left);
    if (application.is_reversed || replaces(sides.left, sides.right)) return application;
  } while (descend(modulo, application.site));
  return std::nullopt;
}

Modulo modulo_of(const Signature& signature, TermStore& terms, Budget& budget) {
  return {Theories(signature), terms, [&budget] { budget.check(0); }};
}

bool check(const Proof& proof, const Checking& checking, std::span<const Lemma> corollaries) {
  return Checker(proof, checking).check(corollaries);
}

}  // namespace valley::prover
