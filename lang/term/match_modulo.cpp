// The search goes from the most to the least determined. First come the free symbols and the summands that are no
// variables, each of which takes one summand of the subject. Only when all of those are matched, in every sum, are the
// summands that remain shared out among the variables, most of which are bound by then.
#include "lang/term/match_modulo.hpp"

#include <algorithm>

#include "lang/term/deep_stack.hpp"

namespace valley {
namespace {

using Then = FunctionRef<bool()>;

/// A sum of the pattern against one of the subject.
struct SumProblem {
  SymbolId symbol;
  std::vector<Summand> patterns;
  /// The counts are of what is not taken yet.
  std::vector<Summand> subjects;
  std::uint32_t left = 0;
  bool has_extension = false;

  void take(std::size_t index, std::uint32_t count) {
    subjects[index].count -= count;
    left -= count;
  }
  void give_back(std::size_t index, std::uint32_t count) {
    subjects[index].count += count;
    left += count;
  }
};

/// What one variable is about to get.
struct Share {
  Summand variable;
  /// How many summands the other variables need at least.
  std::uint32_t reserved = 0;
  std::vector<Summand> parts;
};

/// Rules out most subjects at once: an instance has the same head, and is no smaller.
bool may_match(Term pattern, Term subject) {
  if (pattern.is_ground()) return pattern == subject;
  return subject.is(pattern.symbol()) && pattern.arity() <= subject.arity() && pattern.size() <= subject.size();
}

class ModuloMatcher {
 public:
  ModuloMatcher(const Modulo& modulo, Substitution& matcher) : modulo_(modulo), matcher_(matcher) {}

  bool whole(Term pattern, Term subject, Then then) {
    return term(pattern, subject, [&] { return share_out(then); });
  }

  bool part(Term pattern, Term subject, FunctionRef<bool(Term)> visit) {
    SumProblem sum = problem_of(pattern, subject);
    sum.has_extension = true;
    const auto finish = [&] { return visit(modulo_.sum(sum.symbol, sum.subjects)); };
    return aliens(sum, 0, [&] { return share_out(finish); });
  }

 private:
  static SumProblem problem_of(Term pattern, Term subject) {
    const SymbolId symbol = pattern.symbol();
    return {symbol, summands_of(symbol, pattern), summands_of(symbol, subject),
            static_cast<std::uint32_t>(subject.arity())};
  }

  bool term(Term pattern, Term subject, Then then) {
    if (pattern.is_variable()) return bind(pattern, subject, then);
    if (!may_match(pattern, subject)) return false;
    if (pattern.is_ground()) return then();
    check_depth();
    modulo_.tick();
    if (modulo_.theories().is_sum(pattern)) {
      SumProblem sum = problem_of(pattern, subject);
      return aliens(sum, 0, then);
    }
    if (pattern.arity() != subject.arity()) return false;
    if (row(pattern.arguments(), subject.arguments(), then)) return true;
    if (!modulo_.theories().commutes(pattern.symbol()) || subject[0] == subject[1]) return false;
    return term(pattern[0], subject[1], [&] { return term(pattern[1], subject[0], then); });
  }

  bool row(std::span<const Term> patterns, std::span<const Term> subjects, Then then) {
    if (patterns.size() == 1) return term(patterns[0], subjects[0], then);
    check_depth();
    return term(patterns[0], subjects[0], [&] { return row(patterns.subspan(1), subjects.subspan(1), then); });
  }

  bool bind(Term variable, Term image, Then then) {
    if (const Term known = matcher_[variable.variable()]) return known == image && then();
    matcher_.bind(variable.variable(), image);
    if (then()) return true;
    matcher_.bind(variable.variable(), Term());
    return false;
  }

  /// Matches the summands from `next` on that are no variables. The variables come last, and are left for later.
  bool aliens(SumProblem& sum, std::size_t next, Then then) {
    check_depth();
    if (next == sum.patterns.size() || sum.patterns[next].term.is_variable()) {
      waiting_.push_back({&sum, next});
      if (then()) return true;
      waiting_.pop_back();
      return false;
    }
    const auto [pattern, count] = sum.patterns[next];
    for (std::size_t i = 0; i < sum.subjects.size(); ++i) {
      if (sum.subjects[i].count < count || !may_match(pattern, sum.subjects[i].term)) continue;
      sum.take(i, count);
      if (term(pattern, sum.subjects[i].term, [&] { return aliens(sum, next + 1, then); })) return true;
      sum.give_back(i, count);
    }
    return false;
  }

  /// Takes up the waiting sum that has the least freedom.
  bool share_out(Then then) {
    if (waiting_.empty()) return then();
    check_depth();
    const auto freedom = [&](const Waiting& waiting) {
      const auto is_open = [&](const Summand& variable) { return !matcher_[variable.term.variable()]; };
      const auto takers = std::ranges::count_if(waiting.variables(), is_open) + (waiting.sum->has_extension ? 1 : 0);
      return (takers - 1) * std::int64_t{waiting.sum->left};
    };
    const auto index = std::ranges::min_element(waiting_, {}, freedom) - waiting_.begin();
    const Waiting chosen = waiting_[index];
    waiting_.erase(waiting_.begin() + index);
    std::vector<Summand> order(chosen.variables().begin(), chosen.variables().end());
    std::stable_sort(order.begin(), order.end(), [&](const Summand& a, const Summand& b) {
      return std::pair(bool{matcher_[a.term.variable()]}, a.count) >
             std::pair(bool{matcher_[b.term.variable()]}, b.count);
    });
    if (variables(*chosen.sum, order, [&] { return share_out(then); })) return true;
    waiting_.insert(waiting_.begin() + index, chosen);
    return false;
  }

  /// Those that are bound come first, and then those that are repeated most.
  bool variables(SumProblem& sum, std::span<const Summand> rest, Then then) {
    if (rest.empty()) return (sum.left == 0 || sum.has_extension) && then();
    check_depth();
    const auto others = [&] { return variables(sum, rest.subspan(1), then); };
    if (const Term image = matcher_[rest[0].term.variable()]) {
      return remove(sum, summands_of(sum.symbol, image), rest[0].count, others);
    }
    Share share{.variable = rest[0]};
    for (const Summand& other : rest.subspan(1)) share.reserved += other.count;
    if (sum.left < share.reserved + share.variable.count) return false;
    return rest.size() == 1 && !sum.has_extension ? take_all(sum, share, others) : choose(sum, share, 0, others);
  }

  static bool remove(SumProblem& sum, const std::vector<Summand>& parts, std::uint32_t times, Then then) {
    std::vector<std::size_t> places;
    auto place = sum.subjects.begin();
    for (const Summand& part : parts) {
      place = std::ranges::find(place, sum.subjects.end(), part.term, &Summand::term);
      if (place == sum.subjects.end() || place->count / times < part.count) return false;
      places.push_back(place - sum.subjects.begin());
    }
    for (std::size_t i = 0; i < parts.size(); ++i) sum.take(places[i], parts[i].count * times);
    if (then()) return true;
    for (std::size_t i = 0; i < parts.size(); ++i) sum.give_back(places[i], parts[i].count * times);
    return false;
  }

  bool take_all(SumProblem& sum, Share& share, Then then) {
    const std::uint32_t times = share.variable.count;
    for (const auto& [subject, count] : sum.subjects) {
      if (count % times != 0) return false;
      if (count > 0) share.parts.push_back({subject, count / times});
    }
    return remove(sum, share.parts, times,
                  [&] { return bind(share.variable.term, modulo_.sum(sum.symbol, share.parts), then); });
  }

  /// Adds to the share any of the subjects from `from` on, the most first.
  bool choose(SumProblem& sum, Share& share, std::size_t from, Then then) {
    check_depth();
    modulo_.tick();
    const std::uint32_t times = share.variable.count;
    for (std::size_t i = from; i < sum.subjects.size(); ++i) {
      for (std::uint32_t count = std::min(sum.subjects[i].count, sum.left - share.reserved) / times; count > 0;
           --count) {
        sum.take(i, count * times);
        share.parts.push_back({sum.subjects[i].term, count});
        if (choose(sum, share, i + 1, then)) return true;
        share.parts.pop_back();
        sum.give_back(i, count * times);
      }
    }
    return !share.parts.empty() && bind(share.variable.term, modulo_.sum(sum.symbol, share.parts), then);
  }

  /// A sum of which only variables are left to match.
  struct Waiting {
    SumProblem* sum;
    std::size_t first_variable;

    std::span<const Summand> variables() const { return std::span(sum->patterns).subspan(first_variable); }
  };

  const Modulo& modulo_;
  Substitution& matcher_;
  std::vector<Waiting> waiting_;
};

}  // namespace

bool each_match(const Modulo& modulo, Term pattern, Term subject, Substitution& matcher, FunctionRef<bool()> visit) {
  return ModuloMatcher(modulo, matcher).whole(pattern, subject, visit);
}

bool match(const Modulo& modulo, Term pattern, Term subject, Substitution& matcher) {
  return each_match(modulo, pattern, subject, matcher, [] { return true; });
}

bool each_extended_match(const Modulo& modulo, Term pattern, Term subject, Substitution& matcher,
                         FunctionRef<bool(Term rest)> visit) {
  if (!modulo.theories().is_sum(pattern)) {
    return each_match(modulo, pattern, subject, matcher, [&] { return visit(Term()); });
  }
  if (!subject.is(pattern.symbol()) || subject.arity() < pattern.arity() || subject.size() < pattern.size()) {
    return false;
  }
  return ModuloMatcher(modulo, matcher).part(pattern, subject, visit);
}

}  // namespace valley
