#include "interp/induct/backjumping.hpp"

#include <algorithm>

#include "interp/induct/lazy_terms.hpp"

namespace valley::induct {
namespace {

class Backjumper {
 public:
  Backjumper(const Law& claim, Bounds bounds, Theory& theory, Meter& meter, std::uint64_t deadline)
      : claim_(claim),
        bounds_(bounds),
        theory_(theory),
        meter_(meter),
        deadline_(deadline),
        terms_(theory, meter, deadline, [this](CellId hole) { decide(hole); }) {
    for (const Term variable : claim.variables) {
      const SortId sort = theory.sort_of(variable);
      variables_.push_back(static_cast<CellId>(holes_.size()));
      holes_.push_back({sort, theory.sorts[sort].is_recursive ? bounds.outer : bounds.inner});
    }
  }

  Backjumped run() try {
    if (holes_.size() > LazyTerms::kMostHoles) return {.has_ended = true};
    rebuild();
    for (;;) {
      const std::optional<Levels> conflict = find_conflict();
      if (conflict && meter_.work() > deadline_) return {};
      if (!conflict) return {.values = values(), .has_ended = true};
      if (!go_back(*conflict)) return {.has_ended = true};
      terms_.is_crowded() ? rebuild() : fill(decisions_.size() - 1);
    }
  } catch (const OutOfRoom&) {
    return {.has_ended = true};
  }

 private:
  using CellId = LazyTerms::CellId;

  struct Hole {
    SortId sort;
    /// How many builders may lead back to its sort, or the largest number.
    std::int64_t depth;
  };

  struct Decision {
    CellId hole;
    /// The holes from here on are its fields, or those of later decisions.
    CellId first_field;
    std::size_t choice = 0;
    /// The earlier decisions that share the blame for its choices so far.
    Levels blamed;
  };

  /// The builders that the hole has room for, those that do not lead back first.
  std::vector<SymbolId> builders_for(Hole hole) const {
    std::vector<SymbolId> builders;
    for (const bool is_deep : {false, true}) {
      for (const SymbolId builder : theory_.sorts[hole.sort].builders) {
        const bool goes_deeper = std::ranges::any_of(
            theory_[builder].parameters, [&](SortId field) { return theory_.leads_back(field, hole.sort); });
        if (goes_deeper == is_deep && (!is_deep || hole.depth > 0) && theory_.has_least_fields(builder))
          builders.push_back(builder);
      }
    }
    return builders;
  }

  bool takes_literals(Hole hole) const { return theory_.sorts[hole.sort].builders.empty(); }

  std::size_t count_choices(Hole hole) const {
    if (hole.sort == kCharSort) return theory_.near_characters;
    return takes_literals(hole) ? static_cast<std::size_t>(hole.depth) + 1 : builders_for(hole).size();
  }

  std::int64_t literal_of(const Decision& decision) const {
    const bool is_character = holes_[decision.hole].sort == kCharSort;
    return is_character ? std::int64_t{theory_.characters[decision.choice]}
                        : static_cast<std::int64_t>(decision.choice);
  }

  void decide(CellId hole) {
    if (decisions_.size() == Levels::kMost || count_choices(holes_[hole]) == 0) throw OutOfRoom();
    decisions_.push_back({hole, static_cast<CellId>(holes_.size())});
    fill(decisions_.size() - 1);
  }

  void fill(std::size_t level) {
    meter_.charge(4);
    const Decision& decision = decisions_[level];
    const Hole hole = holes_[decision.hole];
    holes_.resize(decision.first_field);
    if (takes_literals(hole)) return terms_.fill(decision.hole, level, literal_of(decision));
    const SymbolId builder = builders_for(hole)[decision.choice];
    for (const SortId field : theory_[builder].parameters)
      holes_.push_back({field, theory_.leads_back(field, hole.sort) ? hole.depth - 1 : bounds_.inner});
    if (holes_.size() > LazyTerms::kMostHoles) throw OutOfRoom();
    terms_.fill(decision.hole, level, builder, decision.first_field);
  }

  /// Starts afresh from the decisions, which frees the cells that they no longer lead to.
  void rebuild() {
    terms_.clear();
    sides_.clear();
    for (const Term side : claim_.terms()) sides_.push_back(terms_.build(side, variables_));
    for (std::size_t level = 0; level < decisions_.size(); ++level) fill(level);
  }

  /// The decisions that make a condition fail or the sides agree. Nothing if there is no such fault.
  std::optional<Levels> find_conflict() {
    try {
      // The conditions come after the conclusion in `sides_`, and are tried before it.
      for (std::size_t i = 2; i <= sides_.size(); i += 2) {
        const std::size_t at = i % sides_.size();
        Levels reasons;
        const auto order = terms_.compare(sides_[at], sides_[at + 1], true, reasons);
        if (!order || std::is_eq(*order) == (at == 0)) return reasons;
      }
      return std::nullopt;
    } catch (const OutOfRoom&) {
      return all_levels();
    } catch (const TooDeep&) {
      return all_levels();
    }
  }

  Levels all_levels() const {
    Levels all;
    for (std::size_t level = 0; level < decisions_.size(); ++level) all.insert(level);
    return all;
  }

  /// To the last decision to blame that has another choice, which it takes but does not fill in. False if none has.
  bool go_back(Levels conflict) {
    while (const std::optional<std::size_t> level = conflict.highest()) {
      terms_.take_back(*level);
      decisions_.resize(*level + 1);
      Decision& decision = decisions_.back();
      conflict.erase(*level);
      decision.blamed |= conflict;
      if (++decision.choice < count_choices(holes_[decision.hole])) return true;
      conflict = decision.blamed;
    }
    return false;
  }

  /// What was never looked at is the least value.
  Binding values() const {
    Binding filled;
    for (const Hole& hole : holes_) filled.push_back(theory_.sorts[hole.sort].least);
    for (auto decision = decisions_.rbegin(); decision != decisions_.rend(); ++decision) {
      const Hole hole = holes_[decision->hole];
      if (takes_literals(hole)) {
        const std::int64_t literal = literal_of(*decision);
        filled[decision->hole] = hole.sort == kCharSort ? theory_.terms.character(static_cast<char32_t>(literal))
                                                        : theory_.terms.integer(literal);
        continue;
      }
      const SymbolId builder = builders_for(hole)[decision->choice];
      filled[decision->hole] = theory_.terms.apply(
          builder, std::span(filled).subspan(decision->first_field, theory_[builder].parameters.size()));
    }
    filled.resize(variables_.size());
    return filled;
  }

  const Law& claim_;
  Bounds bounds_;
  Theory& theory_;
  Meter& meter_;
  std::uint64_t deadline_;
  LazyTerms terms_;
  /// By their cells. Those of the variables come first.
  std::vector<Hole> holes_;
  std::vector<CellId> variables_;
  /// In the order of Law::terms.
  std::vector<CellId> sides_;
  /// By their levels.
  std::vector<Decision> decisions_;
};

}  // namespace

Backjumped backjump(const Law& claim, Bounds bounds, Theory& theory, Meter& meter, std::uint64_t deadline) {
  return Backjumper(claim, bounds, theory, meter, deadline).run();
}

}  // namespace valley::induct
