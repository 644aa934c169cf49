#include "interp/rewrite/ac/stepwise.hpp"

#include <algorithm>
#include <unordered_set>

#include "interp/rewrite/ac/builtins.hpp"
#include "interp/rewrite/ac/match.hpp"
#include "interp/rewrite/ac/quote.hpp"
#include "interp/rewrite/ac/reduce.hpp"
#include "interp/rewrite/ac/sums.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::ac {
namespace {

/// No result means that the node is a head normal form.
struct Contractum {
  Ref result;
  const Plan* plan = nullptr;
  /// Only its form changed: a numeral was unfolded, or summands were gathered.
  bool is_silent = false;
};

bool find_position(Node* from, const Node* wanted, Position& position, std::unordered_set<Node*>& seen) {
  from = past_forwarding(from);
  if (from == wanted) return true;
  if (!from->is(Node::Kind::Application) || from->is_normal() || !seen.insert(from).second) return false;
  check_depth();
  for (position.push_back(0); position.back() < from->length; ++position.back()) {
    if (find_position(from->arguments()[position.back()].get(), wanted, position, seen)) return true;
  }
  position.pop_back();
  return false;
}

/// Replaces the redex, and shows the innermost term in focus that holds it.
void replace_and_trace(Run& run, const Ref& redex, const Contractum& contractum) {
  Step step{.kind = contractum.plan != nullptr ? Step::Kind::Rule : Step::Kind::Builtin,
            .rule = contractum.plan != nullptr ? contractum.plan->rule->written : nullptr,
            .symbol = redex->symbol()};
  std::size_t level = run.focus.size();
  std::unordered_set<Node*> seen;
  while (level > 0 && !find_position(run.focus[level - 1].get(), redex.get(), step.position, seen)) --level;
  forward(redex.get(), contractum.result);
  TermStore terms(&run.library.program().terms);
  step.term = Quoter(run, terms).quote(level > 0 ? run.focus[level - 1] : redex);
  step.depth = level > 0 ? level - 1 : run.focus.size();
  run.setting.tracer(step);
}

Contractum gather(Run& run, Node* sum) {
  Bag bag;
  for (Ref& summand : sum->arguments()) {
    if (!is_sum_of(summand.get(), sum->symbol()) || summand->references > 1) normalise(run, summand);
    add_summands(run.pool, bag, sum->symbol(), summand.get());
  }
  return {.result = make_sum(run.pool, sum->symbol(), std::move(bag)), .is_silent = true};
}

Contractum contract_sum(Run& run, const Ref& sum, const Definition& symbol) {
  Frame frame(run.pool, std::max(symbol.registers, 2U));
  frame[0] = sum;
  bool is_undecided = (sum->bag().tree()->contents & kHasUnknown) != 0;
  const Plan* plan = select_rule(run, symbol, frame, is_undecided);
  if (plan == nullptr) {
    seal_sum(sum.get(), symbol);
    return {};
  }
  Ref right = delay(run, *plan->right, frame.slots());
  if (plan->extension == kNoRegister || !frame[plan->extension]) return {std::move(right), plan};
  Ref both = make_application(run.pool, symbol, 2);
  both->arguments()[0] = std::move(right);
  both->arguments()[1] = frame[plan->extension];
  return {std::move(both), plan};
}

Contractum contract_application(Run& run, Node* call, const Definition& callee) {
  Frame frame(run.pool, callee.registers);
  std::ranges::copy(call->arguments(), frame.slots());
  bool is_undecided = false;
  Contractum contractum{.is_silent = callee.builtin == Builtin::Numeral};
  if (callee.builtin != Builtin::None) {
    contractum.result = apply_builtin(run, callee, frame.slots(), is_undecided);
  } else if (contractum.plan = select_rule(run, callee, frame, is_undecided); contractum.plan != nullptr) {
    contractum.result = delay(run, *contractum.plan->right, frame.slots());
  }
  if (contractum.result) return contractum;
  call->state = Node::State::Head;
  call->is_flexible = is_undecided;
  return {};
}

Contractum contract(Run& run, const Ref& node) {
  const Busy busy(node.get());
  Definition& symbol = run.library[node->symbol()];
  run.library.prepare(symbol);
  Contractum contractum = node->is(Node::Kind::Sum) ? contract_sum(run, node, symbol)
                          : symbol.is_ac            ? gather(run, node.get())
                                                    : contract_application(run, node.get(), symbol);
  if (!contractum.result) return contractum;
  resolve(contractum.result);
  if (contractum.result->state == Node::State::Busy) meet_loop(run);
  if (contractum.plan != nullptr) run.count_step();
  return contractum;
}

}  // namespace

void step_to_head(Run& run, Ref& ref) {
  check_depth();
  run.tick();
  const Ref first = ref;
  Ref node = ref;
  while (!node->is_evaluated()) {
    const Contractum contractum = contract(run, node);
    if (!contractum.result) break;
    if (run.setting.tracer && !contractum.is_silent) {
      replace_and_trace(run, node, contractum);
    } else {
      forward(node.get(), contractum.result);
    }
    node = contractum.result;
    // Whoever holds the first node must not keep all that lie between.
    forward(first.get(), node);
  }
  ref = std::move(node);
}

}  // namespace valley::ac
