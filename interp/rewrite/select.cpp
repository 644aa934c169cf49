#include "interp/rewrite/select.hpp"

#include <algorithm>
#include <utility>

#include "interp/rewrite/constraints.hpp"
#include "interp/rewrite/matching.hpp"
#include "interp/rewrite/nodes.hpp"
#include "interp/rewrite/reduce.hpp"
#include "interp/rewrite/search.hpp"

namespace valley::rewrite {
namespace {

/// Choices that only some rules ask for are made for all, which saves making them in each. But they may never end.
constexpr std::uint32_t kChoicesBeforeFork = 16;

bool is_conditional(const Attempt& attempt) { return !attempt.clause->linear.conditions.empty(); }

bool applies(const Attempt& attempt) {
  if (!attempt.matched || !is_conditional(attempt)) return attempt.matched;
  return !attempt.test.branches.empty() && attempt.test.branches.front()->solved;
}

/// Whether its conditions may have further solutions that matter.
bool has_more_ways(const Attempt& attempt) {
  return attempt.test.branches.size() > 1 && !(attempt.clause->determined && applies(attempt));
}

Branch* start_test(Reduction& run, Node* call, Attempt& attempt, bool decisive) {
  // Conditions can nest without end and never apply a rule, so this is a step, at which the limits hold.
  run.count_step();
  const Branch* owner = owner_of(call);
  Branch* test = run.graph.branch({.variables = matched_variables(*attempt.clause, call),
                                   .depth = std::max(owner->depth, 1U) + 1,
                                   .all_rules = owner->all_rules || attempt.clause->searches,
                                   .searches = attempt.clause->searches,
                                   .must_be_unconstrained = !owner->all_rules && !attempt.clause->determined,
                                   .decisive = decisive});
  attempt.matched = true;
  attempt.test = {.branches = {test}, .search = run.search};
  return test;
}

void test_conditions(Reduction& run, const LinearRule& clause, Branch* test) {
  for (const Condition& condition : clause.linear.conditions) {
    test->goals.push_back(instantiate(run, condition, test->variables, test));
  }
}

/// The rule cannot be known to apply, but a clash between two places of a repeated variable would rule it out.
void test_repetitions(const LinearRule& clause, Branch* test) {
  test->undecided = true;
  for (const Condition& condition : std::span(clause.linear.conditions).first(clause.repetitions)) {
    Node* left = test->variables[condition.left.variable()];
    Node* right = test->variables[condition.right.variable()];
    if (left != nullptr && right != nullptr) test->goals.push_back({Goal::Kind::Join, left, right, true});
  }
}

/// Applies the rule. What is left of its conditions joins the goals of the branch that owns the call.
Status fire(Reduction& run, Node* call, const Attempt& attempt) {
  Branch* owner = owner_of(call);
  std::vector<Node*> variables;
  if (is_conditional(attempt)) {
    Branch* test = attempt.test.branches.front();
    const auto place = owner->goals.begin() + static_cast<std::ptrdiff_t>(owner->current);
    owner->goals.insert(place, test->goals.begin(), test->goals.end());
    owner->undecided = owner->undecided || test->undecided;
    owner->searches = owner->searches || test->searches;
    test->merged_into = owner;
    variables = test->variables;
  } else {
    variables = matched_variables(*attempt.clause, call);
  }
  Node* result = instantiate(run, attempt.clause->linear.right, variables, owner);
  return contract(run, call, result, attempt.clause->source);
}

/// A demand of an attempt or, without a node, its test.
struct Task {
  std::size_t attempt;
  Demand demand;
  bool is_shared = false;
};

class Selector {
 public:
  Selector(Reduction& run, Node* call, Branch* needed_by)
      : run_(run),
        call_(call),
        owner_(owner_of(call)),
        definition_(run.rules.definition(call->symbol())),
        is_needed_(needed_by == owner_) {}

  Status run() {
    if (!call_->selection) {
      if (const Status status = begin(); status != Status::Done) return status;
    }
    for (;;) {
      survey();
      if (attempts().empty()) {
        if (!has_fallback() || call_->undecided || selection().partial) break;
        selection().fell_back = true;
        attempt_all(definition_.otherwise);
        continue;
      }
      if (const std::optional<Status> status = work()) return *status;
    }
    if (selection().partial) return run_.request({.kind = Fork::Kind::Fail, .node = call_});
    return get_stuck(call_);
  }

 private:
  Selection& selection() { return *call_->selection; }
  std::vector<Attempt>& attempts() { return selection().attempts; }
  bool has_fallback() { return !definition_.otherwise.empty() && !selection().fell_back; }
  bool is_decisive() { return !run_.solving && (has_fallback() || owner_->decisive); }
  Overlap overlap(std::size_t first, std::size_t second) {
    return run_.rules.overlap(*attempts()[std::min(first, second)].clause, *attempts()[std::max(first, second)].clause);
  }

  /// Makes an attempt of each ordinary rule or, in a table, of each that fits the first argument.
  Status begin() {
    const Node* key = nullptr;
    if (!definition_.table.empty()) {
      Branch* needed_by = is_needed_ && definition_.otherwise.empty() ? owner_ : nullptr;
      if (const Status status = reduce(run_, call_->arguments[0], needed_by); status != Status::Done) return status;
      key = follow(call_->arguments[0]);
    }
    call_->selection = std::make_unique<Selection>();
    if (key == nullptr || !run_.is_free(key)) {
      attempt_all(definition_.ordinary);
      return Status::Done;
    }
    const auto row =
        definition_.table.find(key->is(Node::Kind::Integer) ? mpz_get_ui(key->integer.get_mpz_t()) : key->head);
    if (row == definition_.table.end()) return Status::Done;
    for (const LinearRule* clause : row->second) attempts().push_back({clause});
    return Status::Done;
  }

  void attempt_all(const std::vector<LinearRule>& clauses) {
    attempts().reserve(clauses.size());
    for (const LinearRule& clause : clauses) attempts().push_back({&clause});
  }

  /// Drops the attempts that have failed, and lists the tasks of the others in the order of the text.
  void survey() {
    tasks_.clear();
    applicable_.reset();
    std::vector<Demand> demands;
    std::size_t kept = 0;
    for (Attempt& attempt : attempts()) {
      demands.clear();
      if (!review(attempt, demands)) continue;
      for (const Demand& demand : demands) tasks_.push_back({kept, demand});
      if (attempt.matched && !applies(attempt)) tasks_.push_back({kept, {}});
      if (applies(attempt) && !applicable_) applicable_ = kept;
      if (&attempt != &attempts()[kept]) attempts()[kept] = std::move(attempt);
      ++kept;
    }
    attempts().resize(kept);
  }

  /// False if the attempt has failed.
  bool review(Attempt& attempt, std::vector<Demand>& demands) {
    if (attempt.matched) {
      if (!is_conditional(attempt) || !attempt.test.branches.empty()) return true;
      call_->undecided = call_->undecided || attempt.test.undecided;
      return false;
    }
    const LinearRule& clause = *attempt.clause;
    const Match match = match_call(run_, clause, call_, is_decisive(), demands);
    if (match == Match::Undecided && clause.repetitions > 0 && !owner_->all_rules) {
      test_repetitions(clause, start_test(run_, call_, attempt, true));
      return true;
    }
    call_->undecided = call_->undecided || match == Match::Undecided;
    attempt.matched = match == Match::Succeeds;
    if (attempt.matched && is_conditional(attempt)) {
      test_conditions(run_, clause, start_test(run_, call_, attempt, is_decisive()));
    }
    return match == Match::Succeeds || match == Match::Pending;
  }

  /// Nothing means that there was progress, and it is time for another survey.
  std::optional<Status> work() {
    if (applicable_) {
      if (owner_->all_rules ? drop_agreeing() : overtakes_all(*applicable_)) return apply(*applicable_);
      if (owner_->all_rules) survey();
    }
    schedule();
    if (may_fork_on_rule() && (tasks_.empty() || is_worth_a_fork(tasks_.front()))) return fork_on_rule();
    for (const Task& task : tasks_) {
      const Status status = perform(task);
      if (status == Status::Paused) return pause();
      if (status == Status::Forks) return prefers_own_fork(task) ? fork_on_rule() : status;
      if (status != Status::Waits) return std::nullopt;
    }
    if (applicable_ && !owner_->all_rules) return apply(*applicable_);
    if (may_fork_on_rule() && std::ranges::any_of(attempts(), &Attempt::matched)) return fork_on_rule();
    return Status::Waits;
  }

  /// Whether `eval` may apply the later rule without knowing if the earlier applies too.
  bool overtakes(std::size_t later, std::size_t earlier) {
    const Overlap kind = overlap(earlier, later);
    if (kind == Overlap::Guarded) return selection().pauses > 0 && !attempts()[earlier].matched;
    return kind != Overlap::Conflicting;
  }

  bool overtakes_all(std::size_t later) {
    for (std::size_t earlier = 0; earlier < later; ++earlier) {
      if (!overtakes(later, earlier)) return false;
    }
    return true;
  }

  /// Drops the attempts that can only repeat the result of the applicable one. True if no other is left.
  bool drop_agreeing() {
    const LinearRule* winner = attempts()[*applicable_].clause;
    std::erase_if(attempts(), [&](const Attempt& other) {
      if (other.clause == winner) return false;
      const Overlap kind = run_.rules.overlap(*std::min(other.clause, winner), *std::max(other.clause, winner));
      return kind == Overlap::Trivial || kind == Overlap::None;
    });
    applicable_ = 0;
    return attempts().size() == 1;
  }

  Status apply(std::size_t index) {
    const Attempt& attempt = attempts()[index];
    // A constraint that is handed to the owner must be seen by the loop over its goals.
    const bool leaves_goals = is_conditional(attempt) && !attempt.test.branches.front()->goals.empty();
    if (owner_ == run_.graph.common() || (!has_more_ways(attempt) && !leaves_goals)) return fire(run_, call_, attempt);
    Attempt only = std::move(attempts()[index]);
    attempts().assign(1, only);
    return fork_on_rule();
  }

  /// Puts first what all attempts demand. After each pause, the task that is next in line goes first.
  void schedule() {
    if (applicable_ && !owner_->all_rules) {
      std::erase_if(tasks_, [&](const Task& task) { return task.attempt > *applicable_; });
    }
    for (Task& task : tasks_) {
      if (task.attempt == 0 && task.demand.node != nullptr) task.is_shared = is_shared(task.demand.node);
    }
    const auto shared = [](const Task& task) { return task.is_shared; };
    has_shared_demand_ = std::ranges::any_of(tasks_, shared);
    if (!std::ranges::is_partitioned(tasks_, shared)) std::stable_partition(tasks_.begin(), tasks_.end(), shared);
    if (selection().pauses == 0 || !has_options()) return;

    const auto is_useful = [&](const Task& task) {
      return owner_->all_rules || task.attempt == 0 || overtakes(task.attempt, 0);
    };
    const auto end = std::stable_partition(tasks_.begin(), tasks_.end(), is_useful);
    if (end == tasks_.begin()) return;
    std::rotate(tasks_.begin(), tasks_.begin() + selection().pauses % (end - tasks_.begin()), end);
  }

  bool is_shared(const Node* node) {
    std::size_t next = 0;
    for (const Task& task : tasks_) next += task.attempt == next && task.demand.node == node ? 1 : 0;
    return next == attempts().size();
  }

  /// Whether anything can come of the call while its first task does not end. Without a shared demand no rule can
  /// apply, but a clash elsewhere may show that none will, for an `otherwise` rule or a pattern around the call.
  bool has_options() {
    const auto is_other = [&](const Task& task) {
      return task.demand.node != tasks_.front().demand.node || (&task != &tasks_.front() && !task.demand.node);
    };
    if (std::ranges::none_of(tasks_, is_other)) return false;
    return !has_shared_demand_ || has_fallback() || run_.rules.is_nested(call_->symbol());
  }

  Status pause() {
    ++selection().pauses;
    if (has_options() || may_fork_on_rule()) run_.loops = false;
    return Status::Paused;
  }

  Status perform(const Task& task) {
    Node* node = task.demand.node;
    if (node == nullptr) {
      Attempt& attempt = attempts()[task.attempt];
      return explore(run_, attempt.test, attempt.clause->linear.variables);
    }
    if (node->is(Node::Kind::Variable)) return narrow(node, task.demand.pattern);
    if (node->state != Node::State::Pending) return normalize(run_, node);
    const bool is_needed = task.is_shared && is_needed_ && !has_fallback() && definition_.constructor_based;
    return reduce(run_, node, is_needed ? owner_ : nullptr);
  }

  /// Splits the variable, with the alternatives in the order of the rules that ask for them.
  Status narrow(Node* variable, Term pattern) {
    if (pattern.is_literal()) {
      std::vector<Node*> none;
      return ask_equal(run_, variable, instantiate(run_, pattern, none, owner_));
    }
    std::vector<SymbolId> wanted{pattern.symbol()};
    for (const Task& task : tasks_) {
      const auto& [node, other] = task.demand;
      if (node == variable && other.is_application()) wanted.push_back(other.symbol());
    }
    return split(run_, variable, wanted);
  }

  /// Forking on the rule loses the case that no rule applies, so that case must be impossible or of no use.
  bool may_fork_on_rule() {
    if (!owner_->all_rules || has_shared_demand_) return false;
    return applicable_ || selection().partial || (is_needed_ && !has_fallback());
  }

  /// A search within a condition is better done in the open, and so is anything that takes long.
  bool is_worth_a_fork(const Task& task) {
    return selection().pauses > 0 || (task.demand.node == nullptr && attempts()[task.attempt].clause->searches);
  }

  bool prefers_own_fork(const Task& task) {
    if (!may_fork_on_rule()) return false;
    const bool is_for_later_rule = task.attempt > 0 && applies(attempts().front());
    return is_for_later_rule || run_.fork.kind != Fork::Kind::Choose || ++selection().choices > kChoicesBeforeFork;
  }

  Status fork_on_rule() { return run_.request({.kind = Fork::Kind::Select, .node = call_}); }

  Reduction& run_;
  Node* call_;
  Branch* owner_;
  const Definition& definition_;
  /// If the call is stuck, its owner fails.
  bool is_needed_;
  std::vector<Task> tasks_;
  bool has_shared_demand_ = false;
  /// The first attempt that is known to apply.
  std::optional<std::size_t> applicable_;
};

}  // namespace

Status apply_rules(Reduction& run, Node* call, Branch* needed_by) { return Selector(run, call, needed_by).run(); }

bool has_alternative(const Selection& selection) {
  return selection.attempts.size() > 1 || has_more_ways(selection.attempts.front());
}

void select_first(Reduction& run, Node* call) {
  Selection& selection = *call->selection;
  Attempt& first = selection.attempts.front();
  if (!first.matched) {
    selection.attempts.resize(1);
    selection.partial = true;
    selection.pauses = 0;
    return;
  }
  // A fork that the test had come to will come up again, in the owner.
  fire(run, call, first);
}

void discard_first(Selection& selection) {
  Attempt& first = selection.attempts.front();
  if (has_more_ways(first)) {
    first.test.branches.pop_front();
  } else {
    selection.attempts.erase(selection.attempts.begin());
  }
  selection.partial = true;
  selection.pauses = 0;
}

}  // namespace valley::rewrite
