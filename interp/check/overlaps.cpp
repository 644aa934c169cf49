#include "interp/check/overlaps.hpp"

#include <algorithm>
#include <utility>

#include "interp/check/cases.hpp"
#include "interp/check/functionals.hpp"
#include "interp/rewrite/discrimination_tree.hpp"

namespace valley::check {
namespace {

constexpr std::size_t kMostUnifiers = 12'000;
constexpr std::size_t kMostOverlaps = 50'000;
constexpr std::size_t kReductsToJoin = 40;
/// When so much work has gone into overlaps that stay open, the rest are left open unseen.
constexpr std::uint64_t kMostWasted = 2'000'000;

class Superposer {
 public:
  Superposer(System& system, Overlaps& found) : system_(system), modulo_(system.modulo()), found_(found) {}

  void run() {
    for (RuleId id = 0; id < system_.rules().size() && !system_.has_theories(); ++id) {
      index_.insert(system_.rules()[id].left, id);
    }
    for (RuleId outer = 0; outer < system_.rules().size(); ++outer) {
      const Term written = system_.rules()[outer].left;
      visit_positions(
          system_.has_theories() ? modulo_.canonical(written) : written, [&](Term part, const Position& position) {
            system_.tick();
            if (!part.is_application()) return false;
            const bool is_own =
                system_[part.symbol()].builtin == Builtin::None || (position.empty() && system_.is_built_in(outer));
            if (!is_own || system_[part.symbol()].theory == Theory::Associative) give_up_on(outer);
            for (const RuleId inner : partners(part)) consider(outer, position, inner);
            return true;
          });
    }
  }

 private:
  void give_up_on(RuleId rule) {
    if (found_.unexamined.empty() || found_.unexamined.back() != rule) found_.unexamined.push_back(rule);
  }

  std::vector<RuleId> partners(Term part) {
    const std::span<const RuleId> all = system_.rules_of(part.symbol());
    if (system_.has_theories() || all.size() <= 1) return {all.begin(), all.end()};
    std::vector<RuleId> near;
    std::size_t effort = SIZE_MAX;
    index_.visit_unifiable(part, effort, [&](RuleId rule) {
      near.push_back(rule);
      return true;
    });
    system_.tick(SIZE_MAX - effort);
    std::ranges::sort(near);
    return near;
  }

  void consider(RuleId outer, const Position& position, RuleId inner) {
    const Rule& first = system_.rules()[outer];
    const Rule& second = system_.rules()[inner];
    const bool is_modulo =
        system_.has_theories() && (modulo_.theories().occur_in(first.left) || modulo_.theories().occur_in(second.left));
    if (position.empty()) {
      if (inner < outer || first.otherwise != second.otherwise) return;
      if (inner == outer && !is_modulo && !has_several_results(first)) return;
    }
    if (found_.real.size() > kMostOverlaps) return give_up_on(outer);
    system_.tick(first.left.size());
    const auto unused = static_cast<std::uint32_t>(first.variables.size() + second.variables.size());
    Overlap overlap{.outer = outer, .inner = inner, .is_at_root = position.empty(), .unused = unused};
    overlap.is_of_solutions = position.empty() && inner == outer && has_several_results(first);
    if (is_modulo) return superpose_modulo(overlap, position);
    if (auto pair = superpose(system_.terms(), first, position, second)) add(overlap, std::move(*pair));
  }

  bool has_several_results(const Rule& rule) const {
    if (Bound(rule.left).covers(rule.right)) return false;
    return searches(rule) || std::ranges::any_of(rule.conditions, [&](const Condition& condition) {
             return condition.kind == Condition::Kind::Match && !system_.is_pattern(condition.left);
           });
  }

  void superpose_modulo(Overlap overlap, const Position& position) {
    std::size_t count = 0;
    const auto note = [&](const CriticalPair& pair, std::uint32_t unused) {
      overlap.unused = unused;
      add(overlap, pair);
      return ++count > kMostUnifiers;
    };
    const std::vector<Rule>& rules = system_.rules();
    if (superpose(modulo_, rules[overlap.outer], position, rules[overlap.inner], note)) give_up_on(overlap.outer);
  }

  void add(Overlap overlap, CriticalPair pair) {
    if (system_.has_theories()) {
      for (Term* term : {&pair.peak, &pair.outer, &pair.inner}) *term = modulo_.canonical(*term);
    }
    if (pair.is_trivial()) {
      found_.trivial += overlap.outer != overlap.inner || !overlap.is_at_root ? 1 : 0;
      return;
    }
    overlap.pair = std::move(pair);
    found_.real.push_back(std::move(overlap));
  }

  System& system_;
  const Modulo& modulo_;
  Overlaps& found_;
  DiscriminationTree index_;
};

/// Whether a term can never come to match its pattern, whatever values it has.
bool is_hopeless(System& system, const Stepper& stepper, const Condition& condition) {
  if (condition.kind == Condition::Kind::Differ || system.source().condition_type == ConditionType::SemiEquational)
    return false;
  const Capper& capper = stepper.capper();
  const Term target = condition.kind == Condition::Kind::Match ? condition.left : capper.cap(condition.left);
  return !may_unify(system, capper.cap(condition.right), target);
}

enum class Standing : std::uint8_t { Excluded, Joinable, Open };

Standing standing_of(System& system, Stepper& stepper, Tableau& tableau, const Overlap& overlap) {
  const CriticalPair& pair = overlap.pair;
  const auto cannot_hold = [&](const Condition& condition) { return is_hopeless(system, stepper, condition); };
  if (std::ranges::any_of(pair.conditions, cannot_hold)) return Standing::Excluded;
  const Cases cases = tableau.affirm({{.unused = overlap.unused}}, pair.conditions);
  if (cases.empty()) return Standing::Excluded;
  const auto joins = [&](const Case& known) { return tableau.joins(known, pair.outer, pair.inner); };
  if (std::ranges::all_of(cases, joins)) return Standing::Joinable;
  const bool meet = stepper.all(pair.outer, kReductsToJoin).meets(stepper.all(pair.inner, kReductsToJoin));
  return meet ? Standing::Joinable : Standing::Open;
}

bool rests_on(const Overlap& overlap, const SymbolSet& symbols) {
  return std::ranges::any_of(overlap.pair.conditions, [&](const Condition& condition) {
    return symbols.meets(condition.left) || symbols.meets(condition.right);
  });
}

SymbolSet heads_of(const System& system, const Overlaps& found, const std::vector<Standing>& standings,
                   Standing least) {
  SymbolSet heads;
  for (const RuleId rule : found.unexamined) heads.insert(system.head_of(rule));
  for (const Rule& rule : system.rules()) {
    if (!has_stable_conditions(system, rule)) heads.insert(rule.left.symbol());
  }
  for (std::size_t i = 0; i < standings.size(); ++i) {
    if (standings[i] >= least) heads.insert(system.head_of(found.real[i].outer));
  }
  return callers_through_apply(system, std::move(heads));
}

}  // namespace

bool has_stable_conditions(const System& system, const Rule& rule) {
  return std::ranges::all_of(rule.conditions, [&](const Condition& condition) {
    return condition.kind != Condition::Kind::Match || system.is_pattern(condition.left);
  });
}

Overlaps find_overlaps(System& system, Stepper& stepper) {
  Overlaps found;
  Superposer(system, found).run();
  std::vector<Standing> standings(found.real.size());
  std::uint64_t wasted = 0;
  for (bool is_first = true, has_changed = true; has_changed; is_first = false) {
    Tableau tableau(system, stepper, found.ambiguous);
    for (std::size_t i = 0; i < standings.size(); ++i) {
      if (!is_first && (standings[i] == Standing::Open || !rests_on(found.real[i], found.ambiguous))) continue;
      const std::uint64_t before = system.meter().work();
      const bool is_affordable = wasted < kMostWasted;
      standings[i] =
          is_affordable ? std::max(standings[i], standing_of(system, stepper, tableau, found.real[i])) : Standing::Open;
      if (standings[i] == Standing::Open) wasted += system.meter().work() - before;
    }
    const SymbolSet before = std::exchange(found.ambiguous, heads_of(system, found, standings, Standing::Open));
    has_changed = before.members() != found.ambiguous.members();
  }
  found.overlapping = heads_of(system, found, standings, Standing::Joinable);
  std::vector<Overlap> all = std::exchange(found.real, {});
  for (std::size_t i = 0; i < all.size(); ++i) {
    all[i].joins = standings[i] == Standing::Joinable;
    if (standings[i] != Standing::Excluded) found.real.push_back(std::move(all[i]));
  }
  found.excluded = all.size() - found.real.size();
  return found;
}

std::vector<Variable> names_in(const System& system, const Overlap& overlap) {
  std::vector<Variable> names = system.rules()[overlap.outer].variables;
  const std::vector<Variable>& further = system.rules()[overlap.inner].variables;
  names.insert(names.end(), further.begin(), further.end());
  return names;
}

}  // namespace valley::check
