#include "interp/complete/order_source.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace valley::prover {
namespace {

using order::Family;
using order::Wish;

constexpr std::size_t kMostWishes = 2000;
constexpr std::size_t kMostPooledInputs = 60;
constexpr std::size_t kMostLearnt = 40;
constexpr std::size_t kLargestPooled = 80;
constexpr std::array kRotation{Family::Kbo, Family::Rpo, Family::Kbo, Family::Rpo, Family::Poly};

std::ptrdiff_t count_granted(const order::Proposal& proposal, std::size_t first) {
  return std::count(proposal.granted.begin(), proposal.granted.begin() + static_cast<std::ptrdiff_t>(first), true);
}

bool is_same_equation(const Clause& a, const Clause& b) {
  if (a.cells.size() != b.cells.size()) return false;
  Clause turned = b;
  turned.reverse();
  renumber(turned.cells);
  return a.cells == b.cells || a.cells == turned.cells;
}

}  // namespace

OrderSource::OrderSource(const Theory& theory, std::optional<order::Specification> specification, const Budget& budget)
    : theory_(theory), specification_(std::move(specification)), meter_(budget) {
  for (const Input& input : theory.inputs) {
    if (input.kind != Input::Kind::Axiom || input.clause.cells.size() > kLargestPooled) continue;
    if (pool_.size() < kMostPooledInputs) renumber(pool_.emplace_back(input.clause).cells);
  }
  inputs_ = pool_.size();
}

order::Specification OrderSource::specification_for(Family family) const {
  return specification_.value_or(order::Specification{.family = family});
}

void OrderSource::wish_for(const Clause& clause, bool is_reversed, std::vector<Wish>& wishes) const {
  const auto [greater, lesser] = is_reversed ? clause.conclusion().reversed() : clause.conclusion();
  if (greater.is_variable() || (greater.size() == 1 && theory_.alphabet[greater.head()].is_value)) return;
  if (wishes.size() >= kMostWishes) return;
  wishes.push_back({greater, {lesser}});
  if (clause.conditions == 0) return;
  // Best of all it is decreasing.
  wishes.push_back(wishes.back());
  for (const Flat side : clause.premise()) wishes[wishes.size() - 2].lesser.push_back(side);
}

std::vector<Wish> OrderSource::written_wishes() const {
  std::vector<Wish> wishes;
  for (const bool is_directed : {true, false}) {
    for (const Input& input : theory_.inputs) {
      if (input.kind == Input::Kind::Axiom && input.is_directed == is_directed) wish_for(input.clause, false, wishes);
    }
  }
  return wishes;
}

/// The alphabet's default, unless an AC letter has a unary one as an argument, as a sum has its inverse. Then the other
/// binary letters go above both, so that a product is pushed through them.
order::Parameters OrderSource::likeliest(Family family) const {
  order::Parameters liked = theory_.alphabet.default_order(family);
  const order::Theories theories = liked.theories();
  std::vector<bool> has_inverse(liked.letters.size());
  for (const Clause& clause : std::span(pool_).first(inputs_)) {
    for (const Cell& cell : clause.cells) {
      if (!theories.is_ac(cell.head)) continue;
      for (const Flat leaf : Flat(&cell).arguments()) {
        if (!leaf.is_variable() && liked.letters[leaf.head()].arity == 1) has_inverse[cell.head] = true;
      }
    }
  }
  if (std::find(has_inverse.begin(), has_inverse.end(), true) == has_inverse.end()) return liked;
  for (Letter f = 0; f < theory_.alphabet.size(); ++f) {
    if (liked.letters[f].arity > 1 && !has_inverse[f]) liked.letters[f].rank += theory_.alphabet.size();
  }
  return liked;
}

order::Parameters OrderSource::as_written() {
  ++proposed_;
  std::vector<Wish> wishes = written_wishes();
  const std::size_t written = wishes.size();
  const auto propose = [&](Family family) {
    return find_order(specification_for(family), likeliest(family), wishes, meter_);
  };
  order::Proposal best = propose(Family::Rpo);
  if (count_granted(best, written) == std::ssize(wishes)) return std::move(best.parameters);
  for (const Input& input : theory_.inputs) {
    if (input.kind == Input::Kind::Axiom) wish_for(input.clause, true, wishes);
  }
  best = propose(Family::Rpo);
  if (specification_) return std::move(best.parameters);
  order::Proposal rival = propose(Family::Kbo);
  return std::move((count_granted(rival, written) > count_granted(best, written) ? rival : best).parameters);
}

order::Parameters OrderSource::plain(Family family) {
  ++proposed_;
  return find_order(specification_for(family), theory_.alphabet.default_order(family), {}, meter_).parameters;
}

order::Parameters OrderSource::next() {
  Family family = kRotation[proposed_++ % kRotation.size()];
  const order::Parameters liked = shuffled(family);
  const bool allows_apo = liked.ac_letters() == 1 || liked.ac_letters() == 2;
  if (allows_apo && family == Family::Kbo && random_() % 2 == 0) family = Family::Apo;
  std::vector<Wish> wishes;
  switch (random_() % 4) {
    case 0: wishes = pooled_wishes(inputs_, false); break;
    case 1: wishes = written_wishes(); break;
    default: wishes = pooled_wishes(pool_.size(), true);
  }
  return find_order(specification_for(family), liked, wishes, meter_).parameters;
}

order::Parameters OrderSource::shuffled(Family family) {
  order::Parameters liked = theory_.alphabet.default_order(family);
  meter_.tick(50 * liked.letters.size());
  const bool varies_weights = random_() % 2 == 0;
  const bool favours_unary = random_() % 2 == 0;
  const bool lowers_constants = random_() % 2 == 0;
  constexpr std::int64_t kRanks = 1 << 20;
  for (Letter f = kGoal + 1; f < theory_.alphabet.size(); ++f) {
    if (theory_.alphabet[f].is_value) continue;
    order::Traits& letter = liked.letters[f];
    letter.rank = theory_.alphabet.size() + static_cast<std::int64_t>(random_() % kRanks);
    if (lowers_constants && letter.arity > 0) letter.rank += kRanks;
    if (favours_unary && letter.arity == 1) letter.rank += kRanks;
    if (random_() % 3 == 0) letter.status = order::Status::RightToLeft;
    if (varies_weights) letter.weight = random_() % 4;
    // Only the greatest can keep it, as an inverse needs to.
    if (family == Family::Kbo && favours_unary && letter.arity == 1) letter.weight = 0;
  }
  return liked;
}

/// Both directions of the first `count` equations in the pool, the better ones first.
std::vector<Wish> OrderSource::pooled_wishes(std::size_t count, bool by_reach) {
  struct Direction {
    std::size_t merit;
    const Clause* clause;
    bool is_reversed;
  };
  std::vector<Direction> directions;
  for (const Clause& clause : std::span(pool_).first(count)) {
    for (const bool is_reversed : {false, true}) {
      const std::size_t reach = by_reach ? reach_of(is_reversed ? clause.right() : clause.left(), count) : 1;
      directions.push_back({reach * (1 + random_() % 64), &clause, is_reversed});
    }
  }
  std::ranges::stable_sort(directions, std::greater(), &Direction::merit);
  std::vector<Wish> wishes;
  for (const Direction& direction : directions) wish_for(*direction.clause, direction.is_reversed, wishes);
  return wishes;
}

/// How many equations a rule with this left side would reduce.
std::size_t OrderSource::reach_of(Flat side, std::size_t count) {
  if (side.is_variable()) return 0;
  meter_.tick(4 * count);
  return static_cast<std::size_t>(std::ranges::count_if(std::span(pool_).first(count), [&](const Clause& clause) {
    return std::ranges::any_of(clause.cells, [&](const Cell& cell) {
      matcher_.undo();
      return cell.head == side.head() && matcher_.match(side, Flat(&cell));
    });
  }));
}

void OrderSource::learn(const Saturation& run) {
  for (const Fact* fact : run.active()) {
    const Clause& clause = fact->clause;
    const bool is_full = pool_.size() >= inputs_ + kMostLearnt;
    if (clause.conditions > 0 || clause.cells.size() >= (is_full ? pool_.back().cells.size() : kLargestPooled))
      continue;
    if (std::ranges::any_of(pool_, [&](const Clause& known) { return is_same_equation(known, clause); })) continue;
    if (is_full) pool_.pop_back();
    const auto size = [](const Clause& known) { return known.cells.size(); };
    pool_.insert(std::ranges::upper_bound(pool_.begin() + static_cast<std::ptrdiff_t>(inputs_), pool_.end(),
                                          size(clause), {}, size),
                 clause);
  }
}

}  // namespace valley::prover
