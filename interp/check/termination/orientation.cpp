#include "interp/check/termination/orientation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <unordered_set>
#include <utility>

namespace valley::check {
namespace {

constexpr std::size_t kMostGates = 300'000;
/// One unit of effort allows this many conflicts in a formula of `kSmallFormula` gates or fewer.
constexpr std::size_t kConflictsPerEffort = 1000;
constexpr std::size_t kSmallFormula = 6000;
constexpr int kMostImprovements = 8;

using Sides = std::pair<Term, Term>;

/// What is asked of an ordering. Its terms hold no literals.
struct Demands {
  /// None may grow, and some must get smaller.
  std::vector<Sides> candidates;
  /// None may grow.
  std::vector<Sides> axioms;
  /// Those that are usable may not grow.
  std::vector<Sides> rules;
  /// The terms that are rewritten in a chain, and for each call in them or in `rules`, the rules that may apply to it.
  std::vector<Term> rewritten;
  std::unordered_map<Term, std::vector<std::size_t>> applicable;
};

/// Collects the rules that would be usable if every argument were regarded.
class UsableRules {
 public:
  UsableRules(System& system, Orienter& orienter, const Problem& problem, Demands& demands)
      : system_(system),
        orienter_(orienter),
        trs_(*problem.trs),
        variables_(variables_in_chains(problem)),
        demands_(demands) {}

  void add(Term right) {
    demands_.rewritten.push_back(orienter_.without_literals(right));
    for (pending_ = {right}; !pending_.empty();) {
      const Term term = pending_.back();
      pending_.pop_back();
      visit_subterms(term, [&](Term part) { return part.is_application() && visit(part); });
    }
  }

 private:
  bool visit(Term call) {
    if (!seen_.insert(call).second) return false;
    const std::span<const std::uint32_t> own = trs_.rules_of(call.symbol());
    if (own.empty()) return true;
    std::uint32_t unused = variable_bound(call);
    const Term capped = trs_.capper().cap_arguments(call, unused, variables_);
    std::vector<std::size_t>& applicable = demands_.applicable[orienter_.without_literals(call)];
    for (const std::uint32_t id : own) {
      const Arrow& rule = trs_.rules()[id];
      if (!may_unify(system_, capped, rule.left)) continue;
      const auto [number, is_new] = numbers_.try_emplace(id, demands_.rules.size());
      applicable.push_back(number->second);
      if (!is_new) continue;
      demands_.rules.emplace_back(orienter_.without_literals(rule.left), orienter_.without_literals(rule.right));
      pending_.push_back(rule.right);
    }
    return true;
  }

  System& system_;
  Orienter& orienter_;
  const Trs& trs_;
  Variables variables_;
  Demands& demands_;
  std::vector<Term> pending_;
  std::unordered_set<Term> seen_;
  std::unordered_map<std::uint32_t, std::size_t> numbers_;
};

/// A symbol selects if a right side gives one variable to two of its arguments, or if its rules return different ones.
SymbolSet selecting_symbols(const Demands& demands) {
  SymbolSet selecting;
  std::map<SymbolId, std::size_t> returned;
  for (const auto* group : {&demands.candidates, &demands.rules}) {
    for (const auto& [left, right] : *group) {
      visit_subterms(right, [&](Term part) {
        std::size_t occurrences = 0;
        for (const Term argument : part.arguments()) occurrences += variables_of(argument).size();
        if (part.arity() > 1 && occurrences > variables_of(part).size()) selecting.insert(part.symbol());
        return !part.is_ground();
      });
      const auto place =
          static_cast<std::size_t>(std::ranges::find(left.arguments(), right) - left.arguments().begin());
      if (place < left.arity() && returned.try_emplace(left.symbol(), place).first->second != place)
        selecting.insert(left.symbol());
    }
  }
  return selecting;
}

std::unique_ptr<Ordering> make_ordering(Formula& formula, const Alphabet& alphabet, const Method& method) {
  switch (method.family) {
    case Method::Family::Projection: return make_projection(formula, alphabet);
    case Method::Family::Polynomials: return make_polynomials(formula, alphabet, method.shape);
    case Method::Family::Arctic: return make_arctic(formula, alphabet, method.shape);
    case Method::Family::PathOrder: return make_weighted_path_order(formula, alphabet, nullptr);
    case Method::Family::WeightedPathOrder: break;
  }
  return make_weighted_path_order(formula, alphabet, make_polynomials(formula, alphabet, method.shape));
}

/// One run through the demands: that of the search, or its replay.
class Encoder {
 public:
  Encoder(Formula& formula, const Alphabet& alphabet, const Method& method, const Demands& demands)
      : formula_(formula), demands_(demands), ordering_(make_ordering(formula, alphabet, method)) {
    for (std::size_t i = 0; i < demands.rules.size(); ++i) is_usable_.push_back(formula.unknown());
    for (const auto& [left, right] : demands.candidates) {
      const Comparison comparison = ordering_->compare(left, right);
      formula.demand(comparison.weak);
      is_strict.push_back(comparison.strict);
    }
    for (const auto& [left, right] : demands.axioms) formula.demand(ordering_->compare(left, right).weak);
    for (const Term term : demands.rewritten) formula.demand(uses_only_usable(term));
    for (std::size_t i = 0; i < demands.rules.size(); ++i) {
      const auto& [left, right] = demands.rules[i];
      formula.demand(
          formula.implies(is_usable_[i], formula.both(ordering_->compare(left, right).weak, uses_only_usable(right))));
    }
  }

  /// In the replay: the parameters of the symbols that matter.
  std::vector<std::string> describe() {
    for (const auto& [left, right] : demands_.candidates) {
      note(left);
      note(right);
    }
    return ordering_->describe(shown_);
  }

  std::vector<Bit> is_strict;

 private:
  Bit uses_only_usable(Term term) {
    if (!term.is_application()) return kTrue;
    if (const auto known = uses_.find(term); known != uses_.end()) return known->second;
    check_depth();
    std::vector<Bit> parts;
    for (std::size_t i = 0; i < term.arity(); ++i) {
      const Bit inner = uses_only_usable(term[i]);
      if (inner != kTrue) parts.push_back(formula_.implies(ordering_->regards(term.symbol(), i), inner));
    }
    for (const std::size_t rule : applicable_to(term)) parts.push_back(is_usable_[rule]);
    return uses_[term] = formula_.all(std::move(parts));
  }

  std::span<const std::size_t> applicable_to(Term term) const {
    const auto found = demands_.applicable.find(term);
    return found == demands_.applicable.end() ? std::span<const std::size_t>() : found->second;
  }

  void note(Term term) {
    if (!term.is_application() || !noted_.insert(term).second) return;
    check_depth();
    if (std::ranges::count(shown_, term.symbol()) == 0) shown_.push_back(term.symbol());
    for (std::size_t i = 0; i < term.arity(); ++i) {
      if (ordering_->regards(term.symbol(), i) == kTrue) note(term[i]);
    }
    for (const std::size_t rule : applicable_to(term)) {
      if (is_usable_[rule] != kTrue) continue;
      note(demands_.rules[rule].first);
      note(demands_.rules[rule].second);
    }
  }

  Formula& formula_;
  const Demands& demands_;
  std::unique_ptr<Ordering> ordering_;
  std::vector<Bit> is_usable_;
  std::unordered_map<Term, Bit> uses_;
  std::unordered_set<Term> noted_;
  std::vector<SymbolId> shown_;
};

/// Finds a solution with a strict candidate, and then tries for a while to add others.
bool solve(Formula& formula, std::vector<Bit> open, std::uint32_t effort) {
  const auto conflicts =
      static_cast<int>(effort * kConflictsPerEffort * kSmallFormula / std::max(kSmallFormula, formula.size()));
  if (!formula.try_to_require(formula.any(open), conflicts + 100)) return false;
  for (int round = 0; round < kMostImprovements; ++round) {
    std::erase_if(open, [&](Bit is_strict) { return formula.value(is_strict) && formula.try_to_require(is_strict); });
    if (!formula.try_to_require(formula.any(open), std::min(conflicts, 200) + 50)) break;
  }
  return true;
}

SymbolSet symbols_of(const Demands& demands) {
  SymbolSet symbols;
  for (const auto* group : {&demands.candidates, &demands.axioms, &demands.rules}) {
    for (const auto& [left, right] : *group) {
      symbols.insert_all(left);
      symbols.insert_all(right);
    }
  }
  return symbols;
}

void add_axioms(System& system, const Marks& marks, Demands& demands) {
  for (const SymbolId symbol : symbols_of(demands).members()) {
    if (marks.is_marked(symbol)) continue;
    for (const Arrow& axiom : axioms_of(system, marks, symbol, false))
      demands.axioms.emplace_back(axiom.left, axiom.right);
  }
}

std::optional<Orientation> search(System& system, const Orienter& orienter, SymbolSet roots, const Demands& demands,
                                  const Method& method) {
  const Alphabet alphabet{system, symbols_of(demands).members(), std::move(roots),
                          method.shape.has_maxima ? selecting_symbols(demands) : SymbolSet(),
                          [&](SymbolId symbol) { return orienter.name_of(symbol); }};
  if (method.shape.has_maxima && alphabet.selecting.is_empty()) return std::nullopt;
  try {
    Formula formula(system.meter(), method.width, kMostGates);
    if (!solve(formula, Encoder(formula, alphabet, method, demands).is_strict, method.effort)) return std::nullopt;
    formula.start_replay();
    Encoder replay(formula, alphabet, method, demands);
    if (!formula.is_confirmed() || std::ranges::count(replay.is_strict, kTrue) == 0) return std::nullopt;
    Orientation found{.phrases = replay.describe()};
    for (const Bit is_strict : replay.is_strict) found.is_strict.push_back(is_strict == kTrue);
    return found;
  } catch (const TooLarge&) {
    return std::nullopt;
  }
}

}  // namespace

std::optional<Orientation> Orienter::orient_pairs(const Problem& problem, const Method& method) {
  const bool needs_rules = method.family != Method::Family::Projection;
  Demands demands;
  UsableRules usable(system_, *this, problem, demands);
  const auto add = [&](const Arrow& pair, std::vector<Sides>& group) {
    group.emplace_back(needs_rules ? Sides(without_literals(pair.left), without_literals(pair.right))
                                   : Sides(pair.left, pair.right));
    if (needs_rules) usable.add(pair.right);
  };
  SymbolSet roots;
  for (const Arrow& pair : problem.pairs) {
    add(pair, demands.candidates);
    if (!roots.insert(pair.left.symbol())) continue;
    for (const Arrow& axiom : axioms_of(system_, marks_, pair.left.symbol(), !problem.is_of_extensions))
      add(axiom, demands.axioms);
  }
  if (needs_rules) add_axioms(system_, marks_, demands);
  return search(system_, *this, std::move(roots), demands, method);
}

std::optional<Orientation> Orienter::orient_rules(const Trs& trs, const Method& method) {
  Demands demands;
  for (const Arrow& rule : trs.rules())
    demands.candidates.emplace_back(without_literals(rule.left), without_literals(rule.right));
  add_axioms(system_, marks_, demands);
  return search(system_, *this, {}, demands, method);
}

Term Orienter::without_literals(Term term) {
  system_.tick();
  if (!term.is_literal())
    return map_arguments(system_.terms(), term, [&](Term part) { return without_literals(part); });
  if (!literal_) literal_ = system_.add_symbol({.name = "literal"});
  return system_.terms().apply(*literal_);
}

std::string Orienter::name_of(SymbolId symbol) const {
  if (marks_.is_marked(symbol)) return name_of(marks_.unmark(symbol)) + "#";
  const Symbol& named = system_[symbol];
  const std::string suffix = named.kind == SymbolKind::Closure ? ".value" : "";
  if (!system_.is_lifted(symbol)) return (named.fixity ? "(" + named.name + ")" : named.name) + suffix;
  const SymbolId function = named.kind == SymbolKind::Closure ? named.target : symbol;
  const SymbolId owner = system_.owner(function);
  const auto is_earlier = [&](SymbolId other) {
    return other <= function && system_[other].origin == named.origin && system_[other].kind == SymbolKind::Function &&
           system_.owner(other) == owner;
  };
  return fmt::format("{}.{}{}{}", system_[owner].name, named.name, std::ranges::count_if(system_.symbols(), is_earlier),
                     suffix);
}

}  // namespace valley::check
