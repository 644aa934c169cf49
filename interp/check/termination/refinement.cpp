#include "interp/check/termination/refinement.hpp"

#include <algorithm>

namespace valley::check {
namespace {

constexpr std::uint32_t kLargestRefined = 120;

class Refiner {
 public:
  Refiner(System& system, const Problem& problem)
      : system_(system), terms_(system.terms()), problem_(problem), trs_(*problem.trs) {}

  /// What stands for one pair. Nothing if it stays.
  std::optional<std::vector<Arrow>> replace(std::uint32_t index, Refinement refinement) {
    const Arrow& pair = problem_.pairs[index];
    found_.clear();
    unused_ = variable_bound(pair.left);
    if (refinement == Refinement::Instantiation) instantiate(index);
    if (refinement == Refinement::ForwardInstantiation && !instantiate_forward(index)) return std::nullopt;
    if (refinement == Refinement::Narrowing && !narrow(index)) return std::nullopt;
    const auto is_no_use = [&](const Arrow& other) {
      return subsumes(other, pair) || other.left.size() + other.right.size() > kLargestRefined;
    };
    return std::ranges::any_of(found_, is_no_use) ? std::nullopt : std::optional(std::move(found_));
  }

  static bool subsumes(const Arrow& general, const Arrow& special) {
    Substitution matcher;
    return match(general.left, special.left, matcher) && match(general.right, special.right, matcher);
  }

 private:
  Term apart(Term term) { return shift_variables(terms_, term, unused_); }

  /// Adds the instance of `left -> right` in which `a` and `b` are equal.
  void add_instance(const Arrow& pair, Term right, Term a, Term b) {
    system_.tick(a.size() + b.size());
    Substitution unifier;
    if (!unify(a, b, unifier)) return;
    Arrow instance{unifier.resolve(terms_, pair.left), unifier.resolve(terms_, right), pair.source, true};
    if (trs_.is_innermost() && trs_.has_reducible_argument(instance.left)) return;
    renumber(terms_, instance.left, instance.right);
    found_.push_back(std::move(instance));
  }

  void instantiate(std::uint32_t index) {
    const Arrow& pair = problem_.pairs[index];
    for (std::size_t before = 0; before < problem_.pairs.size(); ++before) {
      if (!std::ranges::binary_search(problem_.graph[before], index)) continue;
      const Term right = problem_.pairs[before].right;
      std::uint32_t unused = variable_bound(right);
      add_instance(pair, pair.right, pair.left,
                   apart(trs_.capper().cap_arguments(right, unused, variables_in_chains(problem_))));
    }
  }

  /// Where nothing rewrites an argument, it is an instance of the next left side's argument already.
  bool instantiate_forward(std::uint32_t index) {
    const Arrow& pair = problem_.pairs[index];
    if (trs_.is_innermost()) {
      const Term capped = trs_.capper().cap_arguments(pair.right, unused_, Variables::NormalForms);
      for (const std::uint32_t next : problem_.graph[index])
        add_instance(pair, pair.right, capped, apart(problem_.pairs[next].left));
      return true;
    }
    if (trs_.backward_capper() == nullptr) return false;
    for (const std::uint32_t next : problem_.graph[index]) {
      add_instance(pair, pair.right, pair.right,
                   apart(trs_.backward_capper()->cap_arguments(problem_.pairs[next].left)));
    }
    return true;
  }

  bool narrow(std::uint32_t index) {
    const Arrow& pair = problem_.pairs[index];
    if (trs_.is_innermost() && rewrite(pair)) return true;
    if (!trs_.is_innermost() && !is_linear(pair.right)) return false;
    for (const std::uint32_t next : problem_.graph[index])
      add_instance(pair, pair.right, pair.right, apart(problem_.pairs[next].left));
    visit_positions(pair.right, [&](Term part, const Position& position) {
      for (const std::uint32_t id : trs_.rules_of(part.symbol())) {
        const Arrow& rule = trs_.rules()[id];
        if (clash(system_, part, rule.left)) continue;
        add_instance(pair, replace_at(terms_, pair.right, position, apart(rule.right)), part, apart(rule.left));
      }
      return true;
    });
    return true;
  }

  /// Without overlaps, a step that can be taken now changes no normal form.
  bool rewrite(const Arrow& pair) {
    visit_positions(pair.right, [&](Term part, const Position& position) {
      for (const std::uint32_t id : trs_.rules_of(part.symbol())) {
        Substitution matcher;
        if (!found_.empty() || !match(trs_.rules()[id].left, part, matcher)) continue;
        found_.push_back({pair.left,
                          replace_at(terms_, pair.right, position, matcher.apply(terms_, trs_.rules()[id].right)),
                          pair.source, true});
      }
      return found_.empty();
    });
    return !found_.empty();
  }

  System& system_;
  TermStore& terms_;
  const Problem& problem_;
  const Trs& trs_;
  std::uint32_t unused_ = 0;
  std::vector<Arrow> found_;
};

}  // namespace

std::optional<std::vector<Problem>> refine(System& system, const Problem& problem, Refinement refinement,
                                           std::size_t most_pairs) {
  Refiner refiner(system, problem);
  Problem refined{problem.trs};
  bool has_changed = false;
  for (std::uint32_t i = 0; i < problem.pairs.size(); ++i) {
    std::optional<std::vector<Arrow>> replacements = refiner.replace(i, refinement);
    has_changed = has_changed || replacements;
    for (const Arrow& pair : replacements.value_or(std::vector{problem.pairs[i]})) {
      system.tick(refined.pairs.size());
      if (std::ranges::any_of(refined.pairs, [&](const Arrow& kept) { return Refiner::subsumes(kept, pair); }))
        continue;
      std::erase_if(refined.pairs, [&](const Arrow& kept) { return Refiner::subsumes(pair, kept); });
      refined.pairs.push_back(pair);
    }
    if (refined.pairs.size() > 4 * most_pairs) return std::nullopt;
  }
  if (!has_changed) return std::nullopt;
  std::vector<Problem> parts = decompose(system, std::move(refined));
  const auto is_too_large = [&](const Problem& part) { return part.pairs.size() > most_pairs; };
  return std::ranges::any_of(parts, is_too_large) ? std::nullopt : std::optional(std::move(parts));
}

void renumber(TermStore& terms, Term& first, Term& second) {
  Substitution numbers;
  std::uint32_t count = 0;
  const std::function<Term(Term)> renamed = [&](Term variable) {
    if (!numbers[variable.variable()]) numbers.bind(variable.variable(), terms.variable(count++));
    return numbers[variable.variable()];
  };
  first = map_variables(terms, first, renamed);
  second = map_variables(terms, second, renamed);
}

}  // namespace valley::check
