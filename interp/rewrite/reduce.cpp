#include "interp/rewrite/reduce.hpp"

#include <algorithm>
#include <utility>

#include "interp/rewrite/builtins.hpp"
#include "interp/rewrite/nodes.hpp"
#include "interp/rewrite/select.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::rewrite {
namespace {

using State = Node::State;

bool find_position(Node* from, Node* wanted, std::uint64_t stamp, Position& position) {
  from = follow(from);
  if (from == wanted) return true;
  if (from->state >= State::Normal || std::exchange(from->stamp, stamp) == stamp) return false;
  check_depth();
  position.push_back(0);
  for (Node* argument : arguments_of(from)) {
    if (find_position(argument, wanted, stamp, position)) return true;
    ++position.back();
  }
  position.pop_back();
  return false;
}

/// Sets the depth and the position to those of the outermost goal that holds the redex.
void locate(Reduction& run, Node* redex, Step& step) {
  const std::uint64_t stamp = run.graph.new_stamp();
  for (step.depth = 0; step.depth < run.focus.size(); ++step.depth) {
    const Goal& goal = run.focus[step.depth].goal;
    step.position.assign(goal.right != nullptr ? 1 : 0, 0);
    if (find_position(goal.left, redex, stamp, step.position)) return;
    step.position = {1};
    if (goal.right != nullptr && find_position(goal.right, redex, stamp, step.position)) return;
  }
  step.position.clear();
  --step.depth;
}

void report(Reduction& run, Step step) {
  TermStore terms(&run.program.terms);
  Quoter quoter(run, terms, std::nullopt);
  for (const Focus& focus : run.focus) {
    for (const auto& [variable, image] : std::exchange(focus.branch->unreported, {})) {
      step.unifier.push_back({terms.variable(variable), quoter.quote(image)});
    }
  }
  const Goal& goal = run.focus[step.depth].goal;
  step.term = quoter.quote(goal.left);
  if (goal.right != nullptr) step.other = quoter.quote(goal.right);
  run.tracer(step);
  run.reserve(0);
}

Status normalize_arguments(Reduction& run, Node* node, Branch* needed_by) {
  Status outcome = Status::Done;
  for (Node* argument : node->arguments) {
    const Status status = normalize(run, argument, needed_by);
    if (status == Status::Done) continue;
    if (status != Status::Waits) return status;
    outcome = status;
  }
  return outcome;
}

bool is_settled(Reduction& run, const Node* node) {
  return run.is_free(node) && run.program.signature[node->symbol()].kind == SymbolKind::Constructor &&
         std::ranges::all_of(node->arguments, [](Node* part) { return follow(part)->state == State::Settled; });
}

}  // namespace

Status reduce(Reduction& run, Node* node, Branch* needed_by) {
  check_depth();
  for (node = follow(node); node->state == State::Pending; node = follow(node)) {
    if (node->is(Node::Kind::Slot) || node->waited == run.epoch) return Status::Waits;
    if (node->active) return run.pause_in_loop();
    if (run.is_out_of_time()) return run.pause();

    node->active = true;
    const bool is_builtin = run.program.signature[node->symbol()].builtin != Builtin::None;
    Status status = is_builtin ? apply_builtin(run, node, needed_by) : apply_rules(run, node, needed_by);
    node->active = false;
    if (status == Status::Waits && owner_of(node)->floundered) {
      status = get_stuck(node);
      node->undecided = true;
    }
    if (status == Status::Waits) node->waited = run.epoch;
    if (status != Status::Done) return status;
  }
  return Status::Done;
}

Status normalize(Reduction& run, Node* node, Branch* needed_by) {
  if (const Status status = reduce(run, node, needed_by); status != Status::Done) return status;
  node = follow(node);
  if (node->state >= State::Normal) {
    return needed_by != nullptr && contents_of(run, node).calls ? Status::Fails : Status::Done;
  }
  if (needed_by != nullptr && run.is_call(node)) return Status::Fails;
  if (node->waited == run.epoch) return Status::Waits;
  if (node->active) return run.pause_in_loop();

  node->active = true;
  const Status status = normalize_arguments(run, node, needed_by);
  node->active = false;
  if (status == Status::Waits) node->waited = run.epoch;
  if (status != Status::Done) return status;
  node->state = is_settled(run, node) ? State::Settled : State::Normal;
  if (node->state == State::Settled) node->owner = run.graph.common();
  return Status::Done;
}

Status contract(Reduction& run, Node* redex, Node* result, const Rule* rule) {
  if (follow(result) == redex) return run.pause_in_loop();
  run.count_step();
  if (!run.tracer) {
    redirect(redex, result);
    return Status::Done;
  }
  Step step{.kind = rule != nullptr ? Step::Kind::Rule : Step::Kind::Builtin, .rule = rule, .symbol = redex->symbol()};
  locate(run, redex, step);
  redirect(redex, result);
  report(run, std::move(step));
  return Status::Done;
}

Status get_stuck(Node* call) {
  if (std::exchange(call->comparing, false)) call->arguments.resize(2);
  call->selection.reset();
  call->state = State::Head;
  return Status::Done;
}

void bind(Reduction& run, Node* variable, Node* image) {
  if (run.tracer) owner_of(variable)->unreported.emplace_back(variable->head, image);
  redirect(variable, image);
  ++run.epoch;
}

void report_bindings(Reduction& run) {
  if (!run.tracer) return;
  report(run, {.kind = Step::Kind::Unify, .depth = static_cast<std::uint32_t>(run.focus.size() - 1)});
}

}  // namespace valley::rewrite
