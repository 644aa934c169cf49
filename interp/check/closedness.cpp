#include "interp/check/closedness.hpp"

#include <algorithm>

namespace valley::check {
namespace {

constexpr std::size_t kReductsToClose = 300;
constexpr std::size_t kMostMultisteps = 400;

class Closedness {
 public:
  explicit Closedness(Analysis& analysis) : system_(analysis.system), stepper_(analysis.stepper) {}

  bool is_strongly_closed(const CriticalPair& pair) {
    const auto closes = [&](Term far, Term near) {
      Reducts at_most_one = stepper_.anywhere(near);
      at_most_one.terms.push_back(near);
      return stepper_.all(far, kReductsToClose).meets(at_most_one);
    };
    return closes(pair.inner, pair.outer) && closes(pair.outer, pair.inner);
  }

  bool is_closed_in_one(const Overlap& overlap, bool may_nest) {
    const CriticalPair& pair = overlap.pair;
    if (!overlap.is_at_root) return Reducts{multisteps(pair.inner, may_nest)}.contains(pair.outer);
    const auto closes = [&](Term near, Term far) {
      return stepper_.all(far, kReductsToClose).meets({multisteps(near, may_nest)});
    };
    return closes(pair.inner, pair.outer) && closes(pair.outer, pair.inner);
  }

 private:
  /// Some of the terms that contracting a set of its redexes makes of it.
  std::vector<Term> multisteps(Term term, bool may_nest) {
    system_.tick();
    if (!term.is_application()) return {term};
    std::vector<Term> found;
    for (const std::vector<Term>& arguments : each_in_turn(term.arguments(), may_nest))
      found.push_back(system_.terms().apply(term.symbol(), arguments));
    for (const Term reduct : stepper_.at_root(term).terms) found.push_back(reduct);
    for (const RuleId id : system_.rules_of(term.symbol())) {
      const Rule& rule = system_.rules()[id];
      Substitution matcher;
      if (!may_nest || !match(rule.left, term, matcher)) continue;
      std::vector<Term> images;
      for (std::uint32_t i = 0; i < variable_bound(rule.left); ++i) images.push_back(matcher[i]);
      for (const std::vector<Term>& reducts : each_in_turn(images, may_nest))
        found.push_back(Substitution(reducts).apply(system_.terms(), rule.right));
    }
    return found;
  }

  std::vector<std::vector<Term>> each_in_turn(std::span<const Term> terms, bool may_nest) {
    std::vector<std::vector<Term>> rows(1);
    for (const Term term : terms) {
      std::vector<std::vector<Term>> longer;
      for (const Term reduct : multisteps(term, may_nest)) {
        system_.tick(rows.size());
        for (std::size_t i = 0; i < rows.size() && longer.size() < kMostMultisteps; ++i)
          longer.emplace_back(rows[i]).push_back(reduct);
      }
      rows = std::move(longer);
    }
    return rows;
  }

  System& system_;
  Stepper& stepper_;
};

}  // namespace

std::optional<std::string_view> closedness_of(Analysis& analysis, std::span<const RuleId> rules,
                                              std::span<const Overlap* const> overlaps) {
  const auto holds_of_rules = [&](const auto& test) {
    return std::ranges::all_of(rules, [&](RuleId id) { return test(analysis.system.rules()[id]); });
  };
  if (!holds_of_rules([](const Rule& rule) { return is_linear(rule.left); })) return std::nullopt;
  Closedness closedness(analysis);
  if (holds_of_rules([](const Rule& rule) { return is_linear(rule.right); }) &&
      std::ranges::all_of(overlaps,
                          [&](const Overlap* overlap) { return closedness.is_strongly_closed(overlap->pair); })) {
    return "linear and strongly closed";
  }
  for (const bool may_nest : {false, true}) {
    if (std::ranges::all_of(overlaps,
                            [&](const Overlap* overlap) { return closedness.is_closed_in_one(*overlap, may_nest); })) {
      return may_nest ? "left-linear and development closed" : "left-linear and parallel closed";
    }
  }
  return std::nullopt;
}

}  // namespace valley::check
