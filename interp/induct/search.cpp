#include "interp/induct/search.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <utility>

#include "interp/induct/familiar.hpp"

namespace valley::induct {
namespace {

struct Round {
  /// Of the terms that are explored before it, and the work for that.
  std::size_t size;
  std::uint64_t exploring;
  /// Of the lemmas within lemmas, and the work for the claim and for them.
  std::uint32_t depth;
  std::uint64_t proving;
  Effort effort;
};

constexpr std::uint64_t kMillion = 1'000'000;
constexpr Effort kLight{};
constexpr Effort kHeavy{.rounds = 6, .terms = 800, .growth = 2, .variable_splits = 6, .term_splits = 20};
constexpr auto kRounds = std::to_array<Round>({{0, 0, 2, kMillion / 2, kLight},
                                               {0, 2 * kMillion, 3, kMillion, kLight},
                                               {4, kMillion, 3, 2 * kMillion, kLight},
                                               {5, 3 * kMillion, 3, 4 * kMillion, kLight},
                                               {6, 6 * kMillion, 2, 6 * kMillion, kHeavy},
                                               {7, 12 * kMillion, 4, 16 * kMillion, kLight},
                                               {8, 40 * kMillion, 4, 60 * kMillion, kHeavy},
                                               {9, 100 * kMillion, 5, 200 * kMillion, kHeavy}});

/// For one law: how many lemmas are proved for it, and how many conjectures are tried for each.
constexpr std::size_t kMostLemmas = 10;
constexpr std::size_t kMostConjectures = 8;
constexpr std::size_t kMostDeepConjectures = 3;
constexpr std::uint64_t kAttemptWork = 200'000;
/// Of the stuck subgoals of an attempt, those nearest the root are the most general.
constexpr std::size_t kMostSubgoals = 3;
constexpr std::size_t kMostWanted = 2;

}  // namespace

LemmaSearch::LemmaSearch(const Law& claim, Theory& theory, Meter& meter)
    : claim_(claim),
      theory_(theory),
      meter_(meter),
      lemmas_(theory),
      workshop_{theory, lemmas_, meter},
      tester_(theory, meter) {}

bool LemmaSearch::is_exhausted() const { return round_ == kRounds.size(); }

bool LemmaSearch::advance() {
  const Round& round = kRounds.at(round_++);
  workshop_.effort = kLight;
  if (round_ == 2) {
    explore(familiar_laws(theory_, tester_), round.exploring, 2);
    exploration_.emplace(theory_, tester_, meter_);
  }
  while (explored_size_ < round.size) {
    ++explored_size_;
    explore(exploration_->next_size(meter_.work() + round.exploring / 2), round.exploring,
            explored_size_ == round.size ? 1 : 0);
  }
  failed_.clear();
  workshop_.effort = round.effort;
  return prove(claim_, {round.depth, meter_.work() + round.proving});
}

/// Lemmas may need each other in any order, so those that fail get another chance after the rest.
void LemmaSearch::explore(std::vector<Law> conjectures, std::uint64_t work, std::uint32_t depth_of_retry) {
  const std::uint64_t deadline = meter_.work() + work;
  const auto prove_all = [&](std::vector<Law> laws, std::uint32_t depth) {
    failed_.clear();
    for (Law& law : laws) {
      if (meter_.work() > deadline || follows_directly(law, workshop_) || !tester_.passes(law)) continue;
      if (!prove(law, {depth, meter_.work() + work / 10})) unproved_.push_back(std::move(law));
    }
  };
  prove_all(std::move(conjectures), 0);
  if (depth_of_retry == 0) return;
  prove_all(std::exchange(unproved_, {}), depth_of_retry);
  prove_all(std::exchange(unproved_, {}), 0);
}

bool LemmaSearch::prove(const Law& law, Allowance allowance) {
  open_.push_back(&law);
  const bool is_proved = prove_with_lemmas(law, allowance);
  open_.pop_back();
  if (!is_proved) failed_[theory_.key_of(law)] = allowance.depth;
  return is_proved;
}

bool LemmaSearch::prove_with_lemmas(const Law& law, Allowance allowance) {
  for (std::size_t lemmas = 0;; ++lemmas) {
    std::vector<Failure> failures;
    if (try_measures(law, allowance.deadline, failures)) return true;
    const bool is_claim = &law == &claim_;
    if (is_claim && meter_.work() <= allowance.deadline) note_impasse(failures);
    if (allowance.depth == 0 || lemmas == kMostLemmas) return false;
    // Even a conjecture that fails may leave lemmas behind.
    const std::size_t known = theorems_.size();
    find_a_lemma(failures, allowance);
    if (theorems_.size() == known) return false;
  }
}

bool LemmaSearch::try_measures(const Law& law, std::uint64_t deadline, std::vector<Failure>& failures) {
  std::vector<Measure> measures = measures_for(law, workshop_);
  // Cases alone are tried first. Their deeper splits are left to the attempts with a hypothesis.
  measures.insert(measures.begin(), Measure());
  for (std::size_t i = 0; i < measures.size(); ++i) {
    Workshop workshop = workshop_;
    if (i == 0 && measures.size() > 1) workshop.effort.variable_splits = 0;
    Goal goal{law, std::move(measures[i])};
    const std::uint64_t left = deadline - std::min(deadline, meter_.work());
    Attempt outcome = attempt(goal, workshop, meter_.work() + left / 2);
    if (outcome.proof) {
      add_theorem(law, std::move(*outcome.proof));
      return true;
    }
    failures.push_back({std::move(goal), std::move(outcome.stuck)});
  }
  return false;
}

/// An attempt costs far less than the tests for a conjecture. So each is attempted as soon as it is made, and only when
/// all have failed do some get lemmas of their own.
void LemmaSearch::find_a_lemma(const std::vector<Failure>& failures, Allowance allowance) {
  std::vector<Conjecture> failed;
  for (std::uint32_t level = 0; level < kMostSubgoals; ++level) {
    for (const bool with_lemmas : {true, false}) {
      if (meter_.work() > allowance.deadline) return;
      for (Conjecture& each : conjectures_from(failures, level, with_lemmas, failed)) {
        if (prove_once(each.law, {0, meter_.work() + kAttemptWork})) return;
        each.cost += 2 * level;
        failed.push_back(std::move(each));
      }
    }
    std::ranges::stable_sort(failed, {}, &Conjecture::cost);
    if (open_.size() == 1 && open_[0] == &claim_ && impasse_) note_wanted(failed);
    for (const Conjecture& each : std::span(failed).first(std::min(kMostDeepConjectures, failed.size()))) {
      if (allowance.depth < 2 || meter_.work() >= allowance.deadline) break;
      if (prove_once(each.law, {allowance.depth - 1, meter_.work() + (allowance.deadline - meter_.work()) / 2})) return;
    }
  }
}

bool LemmaSearch::prove_once(const Law& law, Allowance allowance) {
  const auto failure = failed_.find(theory_.key_of(law));
  return (failure == failed_.end() || failure->second < allowance.depth) && prove(law, allowance);
}

Residue LemmaSearch::residue(const Goal& goal, const Subgoal& subgoal, bool with_lemmas) {
  Saturation saturation(goal, subgoal, workshop_);
  saturation.run(with_lemmas);
  return residue_of(saturation, theory_, meter_);
}

std::vector<Conjecture> LemmaSearch::conjectures_from(const std::vector<Failure>& failures, std::size_t level,
                                                      bool with_lemmas, const std::vector<Conjecture>& known) {
  std::vector<Conjecture> found;
  for (const auto& [goal, stuck] : failures) {
    if (level >= stuck.size()) continue;
    // What follows a split on a call of a recursive sort is true only of that odd case.
    const std::vector<Equality>& assumed = stuck[level].assumptions;
    if (stuck[level].doubtful_splits > 0 && !assumed.empty() && !theory_.is_truth(assumed.back().right)) continue;
    const Residue left = residue(goal, stuck[level], with_lemmas);
    std::vector<Term> all = Law{.left = left.left[0], .right = left.right[0], .conditions = left.facts}.terms();
    all.insert(all.end(),
               {theory_.terms.apply(Theory::kTuple, left.left), theory_.terms.apply(Theory::kTuple, left.right)});
    const auto [made, is_new] = conjectures_.try_emplace(theory_.terms.apply(Theory::kTuple, all));
    if (is_new)
      conjecture(left, static_cast<std::uint32_t>(stuck[level].depths.size()), theory_, tester_, made->second);
    found.insert(found.end(), made->second.begin(), made->second.end());
  }
  std::ranges::stable_sort(found, {}, &Conjecture::cost);
  std::vector<Conjecture> kept;
  for (Conjecture& each : found) {
    const auto is_open = [&](const Law* open) { return is_instance(each.law, *open, theory_); };
    const auto repeats = [&](const Conjecture& other) { return is_instance(each.law, other.law, theory_); };
    if (kept.size() == kMostConjectures || proved_.contains(theory_.key_of(each.law)) ||
        std::ranges::any_of(open_, is_open))
      continue;
    if (std::ranges::any_of(known, repeats) || std::ranges::any_of(kept, repeats) ||
        follows_directly(each.law, workshop_))
      continue;
    kept.push_back(std::move(each));
  }
  return kept;
}

/// Of the attempts with a hypothesis, the one that has the least left to show.
void LemmaSearch::note_impasse(const std::vector<Failure>& failures) {
  std::optional<Impasse> best;
  for (const auto& [goal, stuck] : std::span(failures).subspan(failures.size() > 1 ? 1 : 0)) {
    if (stuck.empty()) continue;
    // Where there was nothing to do induction on, the first subgoals are little more than the claim.
    std::size_t level = goal.measure.kind == Measure::Kind::None ? std::min(stuck.size(), kMostSubgoals) - 1 : 0;
    while (level > 0 && stuck[level].doubtful_splits > 0) --level;
    const Subgoal& subgoal = stuck[level];
    Residue left = residue(goal, subgoal, true);
    left.facts = residue(goal, subgoal, false).facts;
    Impasse impasse{subgoal.instance, {.left = left.left[0], .right = left.right[0], .conditions = left.facts}};
    if (!best || theory_.key_of(impasse.subgoal).size() < theory_.key_of(best->subgoal).size())
      best = std::move(impasse);
  }
  if (best) impasse_ = std::move(best);
}

void LemmaSearch::note_wanted(const std::vector<Conjecture>& failed) {
  // What is shown to the user takes nothing from the work for the proof.
  Meter aside = meter_;
  std::vector<Law> wanted;
  for (const Conjecture& each : failed) {
    if (wanted.size() < kMostWanted && !restates(each.law, claim_, {theory_, lemmas_, aside}))
      wanted.push_back(each.law);
  }
  impasse_->wanted = std::move(wanted);
}

void LemmaSearch::add_theorem(const Law& law, Proof proof) {
  const auto place = static_cast<LawId>(theory_.laws.size());
  theory_.laws.push_back(law);
  theorems_.push_back({place, std::move(proof)});
  proved_.insert(theory_.key_of(law));
  lemmas_.add(place);
  // With a new lemma, what has failed may not fail again.
  std::erase_if(failed_, [](const auto& failure) { return failure.second == 0; });
}

std::vector<Theorem> LemmaSearch::theorems() const {
  std::set<LawId> needed{theorems_.back().place};
  std::vector<Theorem> used;
  for (auto theorem = theorems_.rbegin(); theorem != theorems_.rend(); ++theorem) {
    if (!needed.contains(theorem->place)) continue;
    for (const LawId law : laws_used_by(theorem->proof)) needed.insert(law);
    used.push_back(*theorem);
  }
  std::ranges::reverse(used);
  return used;
}

}  // namespace valley::induct
