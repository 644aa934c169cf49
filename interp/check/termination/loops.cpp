#include "interp/check/termination/loops.hpp"

#include <algorithm>
#include <deque>
#include <queue>
#include <unordered_set>

#include "interp/check/termination/refinement.hpp"
#include "interp/check/values.hpp"

namespace valley::check {
namespace {

constexpr std::uint32_t kLargestUnfolding = 90;
constexpr int kMostRepairs = 8;
constexpr std::size_t kInstancesTried = 12;
constexpr std::size_t kMostReplays = 300;

enum class Direction : std::uint8_t { Forward, Backward, IntoVariables };

/// Binds variables of both terms until `end` is an instance of `start`, for a few rounds: semi-unification.
class Closer {
 public:
  Closer(System& system, Term start, Term end) : system_(system), start_(start), end_(end) {}

  /// The instance of the start, or no term.
  Term run() {
    for (int round = 0; round < kMostRepairs && start_.size() <= 4 * kLargestUnfolding; ++round) {
      matcher_ = {};
      Substitution repair;
      if (clash(system_, start_, end_)) return {};
      if (system_.has_theories() && repeats(system_, start_, end_)) return start_;
      if (fits(start_, end_)) return start_;
      if (!unify(mismatch_.first, mismatch_.second, repair)) return {};
      start_ = repair.resolve(system_.terms(), start_);
      end_ = repair.resolve(system_.terms(), end_);
    }
    return {};
  }

 private:
  bool fits(Term pattern, Term subject) {
    if (pattern.is_variable()) {
      if (!matcher_[pattern.variable()]) matcher_.bind(pattern.variable(), subject);
      mismatch_ = {matcher_[pattern.variable()], subject};
      return mismatch_.first == subject;
    }
    if (subject.is_variable()) {
      mismatch_ = {subject,
                   shift_variables(system_.terms(), pattern, std::max(variable_bound(start_), variable_bound(end_)))};
      return false;
    }
    mismatch_ = {pattern, subject};
    if (!pattern.is_application() || !subject.is(pattern.symbol())) return pattern == subject;
    check_depth();
    for (std::size_t i = 0; i < pattern.arity(); ++i) {
      if (!fits(pattern[i], subject[i])) return false;
    }
    return true;
  }

  System& system_;
  Term start_;
  Term end_;
  Substitution matcher_;
  std::pair<Term, Term> mismatch_;
};

struct Unfolding {
  Term start;
  Term end;
  const Unfolding* parent = nullptr;
  /// The step that was added: by a pair if the position is the root, else by a rule, or with neither by computing.
  const Arrow* by = nullptr;
  Position position;
  std::uint32_t length = 1;
};

class Unfolder {
 public:
  Unfolder(System& system, Stepper& stepper, const Unravelling& unravelling, const Marks& marks, const Problem& problem,
           Direction direction)
      : system_(system),
        terms_(system.terms()),
        stepper_(stepper),
        unravelling_(unravelling),
        trs_(*problem.trs),
        direction_(direction) {
    for (const Arrow& pair : problem.pairs) {
      if (pair.is_estimate) continue;
      Arrow& plain = pairs_.emplace_back(pair);
      plain.left = marks.unmark(pair.left);
      plain.right = marks.unmark(pair.right);
    }
  }

  std::optional<Loop> run(std::size_t limit) {
    // A loop is best shown from a function that the user named.
    const auto is_named = [&](const Arrow& pair) {
      const SymbolId root = pair.left.symbol();
      return !system_.is_lifted(root) && !system_.program().is_standard(root);
    };
    const bool is_choosy = direction_ == Direction::Forward && std::ranges::any_of(pairs_, is_named);
    for (const Arrow& pair : pairs_) {
      if (!is_choosy || is_named(pair)) add({pair.left, pair.right, nullptr, &pair});
    }
    while (!loop_ && !queue_.empty() && made_ < limit + pairs_.size()) {
      const Unfolding& next = unfoldings_[queue_.top().second];
      queue_.pop();
      direction_ == Direction::Backward ? extend_start(next) : extend_end(next);
    }
    return loop_;
  }

 private:
  void add(Unfolding unfolding) {
    ++made_;
    const std::size_t size = std::size_t{unfolding.start.size()} + unfolding.end.size();
    system_.tick(10 * size);
    if (loop_ || (unfolding.parent != nullptr && size > kLargestUnfolding)) return;
    if (unfolding.parent != nullptr) renumber(terms_, unfolding.start, unfolding.end);
    if (!seen_.insert(terms_.apply(builtin::kCons, {unfolding.start, unfolding.end})).second) return;
    const Unfolding& added = unfoldings_.emplace_back(std::move(unfolding));
    try_to_close(added);
    if (direction_ == Direction::Backward || can_go_on(added.end))
      queue_.emplace(size + added.length, unfoldings_.size() - 1);
  }

  bool can_go_on(Term end) {
    const Term capped = trs_.capper().cap_arguments(end);
    return std::ranges::any_of(pairs_, [&](const Arrow& pair) { return !clash(system_, capped, pair.left); });
  }

  void try_to_close(const Unfolding& unfolding) {
    if (unfolding.start.symbol() != unfolding.end.symbol() || replays_ > kMostReplays) return;
    const Term start = Closer(system_, unfolding.start, unfolding.end).run();
    if (!start || unravelling_.tests.contains(start.symbol())) return;
    ++replays_;
    std::deque<Move> moves;
    Position focus;
    collect(unfolding, moves, focus);
    const std::vector<Move> steps(moves.begin(), moves.end());
    loop_ = replay(system_, stepper_, unravelling_, start, steps);
    // An `otherwise` rule may be sure to apply only to values.
    const auto is_otherwise = [&](const Move& move) {
      return move.rule.left && system_.rules()[move.rule.source].otherwise;
    };
    if (loop_ || std::ranges::none_of(steps, is_otherwise)) return;
    Values(system_).find_instance({&start, 1}, {}, kInstancesTried, [&](const Substitution& values) {
      loop_ = replay(system_, stepper_, unravelling_, values.apply(terms_, start), steps);
      return loop_.has_value();
    });
  }

  /// The moves of an unfolding, and the place of its end in the term that they lead to.
  void collect(const Unfolding& unfolding, std::deque<Move>& moves, Position& focus) const {
    if (unfolding.parent != nullptr) collect(*unfolding.parent, moves, focus);
    Move move{unfolding.position, unfolding.by != nullptr ? *unfolding.by : Arrow()};
    const bool is_by_pair = unfolding.position.empty();
    if (is_by_pair) move.rule.right = move.rule.whole;
    const Position& descent = is_by_pair ? unfolding.by->position : Position();
    if (direction_ == Direction::Backward) {
      for (Move& later : moves) later.position.insert(later.position.begin(), descent.begin(), descent.end());
      return moves.push_front(std::move(move));
    }
    move.position.insert(move.position.begin(), focus.begin(), focus.end());
    moves.push_back(std::move(move));
    focus.insert(focus.end(), descent.begin(), descent.end());
  }

  void narrow(const Unfolding& from, Term part, const Position& position, const Arrow& by) {
    const bool is_forward = direction_ != Direction::Backward;
    const Term near = is_forward ? by.left : by.right;
    system_.meter().tick();
    if (by.is_estimate || clash(system_, part, near)) return;
    const std::uint32_t offset = std::max(variable_bound(from.start), variable_bound(from.end));
    Substitution unifier;
    if (!unify(shift_variables(terms_, near, offset), part, unifier)) return;
    Unfolding next{from.start, from.end, &from, &by, position, from.length + 1};
    Term& changed = is_forward ? next.end : next.start;
    changed = replace_at(terms_, changed, position, shift_variables(terms_, is_forward ? by.right : by.left, offset));
    next.start = unifier.resolve(terms_, next.start);
    next.end = unifier.resolve(terms_, next.end);
    add(std::move(next));
  }

  /// Offers the places below the root where a step may be taken, but not those among the variables put aside by a test.
  void each_place(Term term, Position& position, FunctionRef<void(Term)> visit) {
    if (!position.empty()) visit(term);
    const auto test = term.is_application() ? unravelling_.tests.find(term.symbol()) : unravelling_.tests.end();
    check_depth();
    for (std::uint32_t i = 0; i < (test == unravelling_.tests.end() ? term.arity() : test->second); ++i) {
      position.push_back(i);
      each_place(term[i], position, visit);
      position.pop_back();
    }
  }

  void extend_end(const Unfolding& from) {
    Position position;
    for (const Arrow& pair : pairs_) narrow(from, from.end, position, pair);
    const bool enters_variables = direction_ == Direction::IntoVariables && !is_linear(from.end);
    each_place(from.end, position, [&](Term part) {
      if (part.is_variable() && enters_variables) {
        for (const Arrow& rule : trs_.rules()) narrow(from, part, position, rule);
      }
      if (!part.is_application()) return;
      for (const std::uint32_t rule : trs_.rules_of(part.symbol())) narrow(from, part, position, trs_.rules()[rule]);
      if (system_.is_primitive(part)) compute(from, part, position);
    });
  }

  void extend_start(const Unfolding& from) {
    Position position;
    for (const Arrow& pair : pairs_) narrow(from, from.start, position, pair);
    each_place(from.start, position, [&](Term part) {
      if (part.is_variable()) return;
      for (const Arrow& rule : trs_.rules()) narrow(from, part, position, rule);
    });
  }

  /// Tries a few values for the variables of an operation or a comparison.
  void compute(const Unfolding& from, Term call, const Position& position) {
    if (!std::ranges::all_of(call.arguments(), [&](Term operand) { return system_.is_pattern(operand); })) return;
    const auto add_step = [&](const Substitution& values) {
      const Term result = stepper_.compute(values.apply(terms_, call));
      if (!result) return false;
      add({values.apply(terms_, from.start), values.apply(terms_, replace_at(terms_, from.end, position, result)),
           &from, nullptr, position, from.length + 1});
      return false;
    };
    Values(system_).find_instance({&call, 1}, {&call, 1}, kInstancesTried, add_step);
  }

  System& system_;
  TermStore& terms_;
  Stepper& stepper_;
  const Unravelling& unravelling_;
  const Trs& trs_;
  Direction direction_;
  /// Without marks.
  std::vector<Arrow> pairs_;
  std::deque<Unfolding> unfoldings_;
  /// The smallest first, by their places in `unfoldings_`.
  std::priority_queue<std::pair<std::size_t, std::size_t>, std::vector<std::pair<std::size_t, std::size_t>>,
                      std::greater<>>
      queue_;
  std::unordered_set<Term> seen_;
  std::size_t made_ = 0;
  std::size_t replays_ = 0;
  std::optional<Loop> loop_;
};

/// Unfolding takes no note of axioms. So this rewrites a left side modulo them, by steps that are sure.
std::optional<Loop> loop_modulo(System& system, Stepper& stepper, RuleId rule, std::size_t limit) {
  constexpr std::size_t kMostTerms = 300;
  const Term start = system.modulo().canonical(system.rules()[rule].left);
  std::vector<Term> terms{start};
  std::unordered_map<Term, Term> parents{{start, {}}};
  for (std::size_t next = 0; next < terms.size() && terms.size() <= std::min(limit, kMostTerms); ++next) {
    for (const Term reduct : stepper.anywhere(terms[next]).terms) {
      Loop loop{.terms = {reduct}, .rule = rule};
      if (has_subterm(reduct, [&](Term part) { return repeats(system, start, part) && (loop.again = part); })) {
        for (Term term = terms[next]; term; term = parents[term]) loop.terms.insert(loop.terms.begin(), term);
        return loop;
      }
      if (reduct.size() <= kLargestUnfolding / 3 && parents.try_emplace(reduct, terms[next]).second)
        terms.push_back(reduct);
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<Loop> find_loop(System& system, Stepper& stepper, const Unravelling& unravelling, const Marks& marks,
                              const Problem& problem, std::size_t limit) {
  for (const Direction direction : {Direction::Forward, Direction::Backward, Direction::IntoVariables}) {
    if (auto loop = Unfolder(system, stepper, unravelling, marks, problem, direction).run(limit)) return loop;
  }
  const bool chooses = std::ranges::binary_search(system.symbols(), builtin::kChoice);
  for (std::size_t i = 0; i < problem.pairs.size() && system.has_theories() && !chooses; ++i) {
    if (auto loop = loop_modulo(system, stepper, problem.pairs[i].source, limit / problem.pairs.size())) return loop;
  }
  return std::nullopt;
}

}  // namespace valley::check
