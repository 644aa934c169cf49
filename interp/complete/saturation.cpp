#include "interp/complete/saturation.hpp"

#include <algorithm>
#include <utility>

#include "interp/complete/ac_terms.hpp"
#include "interp/complete/ground_joinability.hpp"

namespace valley::prover {
namespace {

/// The sides by which a fact applies to others.
std::vector<Flat> sources_of(const Fact& fact) {
  if (!fact.role.applies()) return {};
  if (fact.role.is_oriented) return {fact.clause.left()};
  return {fact.clause.left(), fact.clause.right()};
}

/// The cells at which others apply to it.
std::span<const Cell> targets_of(const Fact& fact) {
  const Sides sides = fact.role.selected ? fact.clause.condition(*fact.role.selected) : fact.clause.conclusion();
  return {sides.left.begin(), fact.role.applies() && fact.role.is_oriented ? sides.left.end() : sides.right.end()};
}

/// A rule without conditions rewrites whatever it would subsume.
bool can_subsume(const Fact& fact) { return !fact.role.is_oriented || fact.clause.conditions > 0; }

/// No axiom mentions kLeast, so what holds of it holds of anything. Puts a variable for it, if a rule stays a rule.
void generalise(Clause& rule, order::Order& order) {
  if (std::ranges::count(rule.cells, kLeast, &Cell::head) != 1) return;
  Clause general = rule;
  std::ranges::replace(general.cells, Cell{kLeast, 1}, order::variable_cell(order::variable_bound(rule.cells)));
  if (order.greater(general.left(), general.right())) rule = std::move(general);
}

}  // namespace

Saturation::Saturation(const Theory& theory, Settings settings, const Budget& budget)
    : theory_(theory),
      settings_(std::move(settings)),
      meter_(budget),
      order_(make_order(settings_.order, meter_)),
      theories_(theory.alphabet.theories()),
      rewriter_(make_rewriter(*order_, theory.alphabet.sorts(), theories_, meter_)),
      contractor_({*order_, *rewriter_, facts_, theories_, meter_}, derivations_),
      expander_({*order_, *rewriter_, facts_, theories_, meter_}, theory.alphabet.sorts()),
      subsumer_(facts_, meter_, theories_),
      sources_(meter_, theories_),
      targets_(meter_, theories_),
      subterms_(meter_, theories_) {
  queue_inputs();
}

Saturation::State Saturation::run(std::uint64_t work) {
  for (const std::uint64_t end = meter_.work() + work; state_ == State::Running && meter_.work() < end;) {
    try {
      turn();
    } catch (const TooDeep&) {
      // It struck while the indexes were being changed, so they cannot be trusted.
      state_ = State::Abandoned;
    }
  }
  return state_;
}

void Saturation::turn() {
  meter_.tick(8);
  if (passive_.size() > 0) {
    consider(passive_.pop());
  } else if (!is_audited_) {
    audit();
  } else {
    state_ = has_gap_ ? State::Abandoned : State::Saturated;
  }
}

void Saturation::consider(Overlap entry) {
  std::optional<Fact> fact;
  try {
    fact = fact_of(entry);
    if (!fact || !contractor_.simplify(fact->clause, fact->proof)) return;
  } catch (const TooDeep&) {
    has_gap_ = true;
    return;
  }
  activate(std::move(*fact));
}

/// Nothing if the entry is redundant, or only makes way for further entries.
std::optional<Fact> Saturation::fact_of(Overlap entry) {
  if (entry.from.fact == Passive::kWhole) {
    Fact& waiting = facts_[entry.into.fact];
    Fact fact{std::move(waiting.clause), waiting.proof, waiting.depth};
    return is_redundant(scratch_ = fact.clause) ? std::nullopt : std::optional(std::move(fact));
  }
  if (entry.from.fact == Passive::kSolved) {
    Passive::Solved solved = passive_.take_solved(entry);
    if (!has_active_parents(solved.overlap) || is_redundant(solved.clause)) return std::nullopt;
    return derive(solved.overlap, solved.number);
  }
  if (!has_active_parents(entry)) return std::nullopt;
  if (expander_.is_syntactic(entry)) return derive(entry, 0);
  queue_results(entry);
  return std::nullopt;
}

/// A parent that was retired comes back in a simpler form, with inferences of its own.
bool Saturation::has_active_parents(Overlap overlap) const {
  return facts_[overlap.from.fact].is_active && facts_[overlap.into.fact].is_active;
}

/// Most results prove redundant, so the proof is written down only in a second pass.
std::optional<Fact> Saturation::derive(Overlap overlap, std::uint32_t unifier) {
  std::optional<Fact> fact;
  const auto keep = [&](const Clause& result, std::uint32_t number) {
    if (number == unifier && !is_redundant(scratch_ = result))
      fact = {result, expander_.justify(result, derivations_), depth_of(overlap)};
    return true;
  };
  expander_.expand(overlap, keep, unifier);
  return fact;
}

bool Saturation::is_redundant(Clause& clause) {
  if (!contractor_.simplify(clause)) return true;
  if (clause.cells.size() > kLargestClause) throw TooDeep();
  return subsumer_.is_subsumed(clause) || (!clause.is_goal() && is_ground_joinable(clause.conclusion(), *rewriter_));
}

void Saturation::activate(Fact fact) {
  if (fact.clause.is_goal() && fact.clause.conditions == 0) {
    proof_ = fact.proof;
    state_ = State::Reached;
    return;
  }
  fact.role = assign_role(fact.clause, settings_.strategy, *order_);
  const bool is_plain_rule = fact.role.is_oriented && fact.clause.conditions == 0;
  // With several types, a proof has kLeast as one constant of all types, for which nothing else can be put.
  if (is_plain_rule && has_one_type_) generalise(fact.clause, *order_);
  renumber(fact.clause.cells);
  if (fact.depth > 0) {
    // A pair whose conditions cannot hold is set aside: with that condition selected, it takes part in nothing.
    if (const auto unsolvable = unsolvable_condition(fact.clause)) fact.role.selected = unsolvable;
  }
  fact.is_active = true;
  is_audited_ = false;
  cells_ += fact.clause.cells.size();
  const auto id = static_cast<FactId>(facts_.size());
  facts_.push_back(std::move(fact));

  if (facts_[id].role.applies()) rewriter_->add(id, facts_[id].clause, facts_[id].role.is_oriented);
  collapse(id);
  deduce_into(id);
  index(id);
  deduce_from(id);
  reflect(id);
}

/// Sends back each active clause that the new one rewrites or subsumes.
void Saturation::collapse(FactId id) {
  const Fact& fact = facts_[id];
  const auto for_instances = [&](Flat pattern, const auto& is_affected) {
    for (const Place place : subterms_.maybe_instances(pattern)) {
      const Fact& other = facts_[place.fact];
      if (!other.is_active) continue;
      meter_.tick(2);
      matcher_.undo();
      const bool may_match = !theories_.is_empty() || matcher_.match(pattern, other.clause.at(place.offset));
      if (may_match && is_affected(place)) retire(place.fact);
    }
  };
  for (const Flat source : sources_of(fact)) {
    for_instances(source,
                  [&](Place place) { return is_reducible(place.fact, facts_[place.fact].clause.at(place.offset)); });
  }
  if (!can_subsume(fact)) return;
  for_instances(Subsumer::key_of(fact.clause),
                [&](Place place) { return subsumer_.subsumes(fact.clause, facts_[place.fact].clause); });
}

bool Saturation::is_reducible(FactId id, Flat term) {
  const Clause& clause = facts_[id].clause;
  const bool is_goal_mark = clause.is_goal() && term.begin() < clause.right().end();
  return !term.is_variable() && !is_goal_mark &&
         rewriter_->contract(term, {.strict_steps_only = true, .without = id}).has_value();
}

void Saturation::retire(FactId id) {
  Fact& fact = facts_[id];
  fact.is_active = false;
  rewriter_->remove(id);
  if (can_subsume(fact)) subsumer_.remove(id);
  for (FingerprintIndex* index : {&sources_, &targets_, &subterms_}) index->erase(id, fact.clause);
  cells_ -= fact.clause.cells.size();
  passive_.push(0, Overlap{{Passive::kWhole}, {id}});
}

void Saturation::index(FactId id) {
  const Fact& fact = facts_[id];
  const auto insert = [&](FingerprintIndex& index, std::span<const Cell> cells) {
    for (const Flat term : places_in(cells, theories_)) index.insert(term, {id, fact.clause.offset_of(term)});
  };
  insert(targets_, targets_of(fact));
  insert(subterms_, fact.clause.cells);
  for (const Flat source : sources_of(fact)) sources_.insert(source, {id, fact.clause.offset_of(source)});
  if (can_subsume(fact)) subsumer_.add(id);
}

void Saturation::deduce_from(FactId id) {
  for (const Flat source : sources_of(facts_[id])) {
    const Place from{id, facts_[id].clause.offset_of(source)};
    for (const Place into : targets_.maybe_unifiable(source)) queue({from, into});
  }
}

void Saturation::deduce_into(FactId id) {
  const Fact& fact = facts_[id];
  for (const Flat target : places_in(targets_of(fact), theories_)) {
    const bool is_source = fact.role.applies() && (target.begin() == fact.clause.left().begin() ||
                                                   target.begin() == fact.clause.right().begin());
    for (const Place from : sources_.maybe_unifiable(target)) {
      // Two sources overlap in the same way whichever is taken first, and `deduce_from` has the other way.
      if (is_source && !facts_[from.fact].clause.at(from.offset).is_variable()) continue;
      queue({from, {id, fact.clause.offset_of(target)}});
    }
  }
}

void Saturation::reflect(FactId id) {
  if (facts_[id].role.applies()) return;
  for (Fact& reflected : expander_.reflect(facts_[id], derivations_)) queue(std::move(reflected));
}

std::uint32_t Saturation::depth_of(Overlap overlap) const {
  return std::max(facts_[overlap.from.fact].depth, facts_[overlap.into.fact].depth) + 1;
}

void Saturation::queue(Overlap overlap) {
  if (expander_.is_syntactic(overlap)) return queue_results(overlap);
  // Unification modulo AC is costly, and many parents are retired before its turn comes.
  meter_.tick(16);
  const auto weight_of = [&](Place place) { return weigh(facts_[place.fact].clause, 0, settings_.weights); };
  passive_.push(weight_of(overlap.from) + weight_of(overlap.into) + settings_.weights.depth * depth_of(overlap),
                overlap);
}

void Saturation::queue_results(Overlap overlap) {
  const auto queue_one = [&](Clause& result, std::uint32_t number) {
    ++inferences_;
    meter_.tick(16);
    if (!contractor_.estimate(result)) return false;
    const bool ends_search = result.is_goal() && result.conditions <= 1 &&
                             (result.conditions == 0 || expander_.unifiable(result.condition(0)));
    const std::uint32_t weight = ends_search ? 0 : weigh(result, depth_of(overlap), settings_.weights);
    if (expander_.is_syntactic(overlap)) {
      passive_.push(weight, overlap);
    } else {
      passive_.push(weight, Passive::Solved{overlap, number, result});
    }
    return false;
  };
  try {
    expander_.expand(overlap, queue_one);
  } catch (const TooDeep&) {
    has_gap_ = true;
  }
}

void Saturation::queue(Fact fact) {
  const bool is_urgent = fact.depth == 0 || (fact.clause.is_goal() && fact.clause.conditions == 0);
  const std::uint32_t weight = is_urgent ? 0 : weigh(fact.clause, fact.depth, settings_.weights);
  passive_.push(weight, Overlap{{Passive::kWhole}, {static_cast<FactId>(facts_.size())}});
  facts_.push_back(std::move(fact));
}

void Saturation::queue_inputs() {
  for (std::uint32_t i = 0; i < theory_.inputs.size(); ++i) {
    const Input& input = theory_.inputs[i];
    if (input.kind == Input::Kind::Definition && !settings_.names_goal_terms) continue;
    if (input.is_lemma && !settings_.uses_lemmas) continue;
    queue(Fact{.clause = input.clause, .proof = {Reason::Kind::Axiom, i}});
  }
}

void Saturation::audit() {
  is_audited_ = true;
  has_gap_ = false;
  const auto count = static_cast<FactId>(facts_.size());
  for (FactId id = 0; id < count; ++id) {
    if (!facts_[id].is_active) continue;
    // A conditional rule can come to apply long after it was made, when its conditions come to hold.
    const std::vector<Flat> places = places_in(facts_[id].clause.cells, theories_);
    if (std::ranges::any_of(places, [&](Flat term) { return is_reducible(id, term); })) {
      retire(id);
      is_audited_ = false;
    }
  }
  if (!is_audited_) return;
  queue_inputs();
  for (FactId id = 0; id < count; ++id) {
    if (!facts_[id].is_active) continue;
    deduce_from(id);
    reflect(id);
  }
}

std::optional<std::uint32_t> Saturation::unsolvable_condition(const Clause& clause) {
  const auto can_be_narrowed = [&](Flat term) {
    return std::ranges::any_of(sources_.maybe_unifiable(term),
                               [&](Place from) { return expander_.overlaps(from, term); });
  };
  for (std::uint32_t i = 0; i < clause.conditions; ++i) {
    const Sides sides = clause.condition(i);
    if (expander_.unifiable(sides)) continue;
    if (std::ranges::none_of(places_in({sides.left.begin(), sides.right.end()}, theories_), can_be_narrowed)) return i;
  }
  return std::nullopt;
}

void Saturation::forget_heavy_pairs() {
  constexpr std::size_t kAlwaysKept = 10'000;
  if (passive_.size() <= kAlwaysKept) return;
  passive_.trim(passive_.size() / 2);
  is_audited_ = false;
}

std::vector<const Fact*> Saturation::active() const {
  std::vector<const Fact*> found;
  for (const Fact& fact : facts_) {
    if (fact.is_active) found.push_back(&fact);
  }
  return found;
}

Cells Saturation::normal_form(Flat term) {
  Cells normal;
  rewriter_->normalise(term, {}, normal);
  return normal;
}

std::size_t Saturation::bytes() const {
  constexpr std::size_t kBytesPerIndexedCell = 120;
  return passive_.bytes() + derivations_.bytes() + facts_.size() * sizeof(Fact) + cells_ * kBytesPerIndexedCell;
}

}  // namespace valley::prover
