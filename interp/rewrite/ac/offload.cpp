#include "interp/rewrite/ac/offload.hpp"

#include <algorithm>

#include "interp/rewrite/ac/quote.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::ac {
namespace {

/// About what a trip costs, in steps taken here.
constexpr std::uint64_t kCostOfTrip = 64;
/// After this many calls, the next has had time enough to pay for a trip that is in vain.
constexpr std::uint64_t kUsualPatience = 1024;
/// How much larger the arguments may be for each call that has been waited out.
constexpr std::uint64_t kNodesPerCall = 4;

/// Looks at the arguments of a call, but at no more nodes than it is allowed.
class Inspection {
 public:
  Inspection(Library& library, std::uint64_t allowance) : library_(library), allowance_(allowance) {}

  bool can_travel(Node* node, bool is_shared) {
    for (; node->is(Node::Kind::Forward); node = node->payload<Ref>()->get()) is_shared |= node->references > 1;
    is_shared |= node->references > 1;
    if (++size_ > allowance_ || node->is(Node::Kind::Sum) || node->is(Node::Kind::Unknown)) return false;
    if (!node->is(Node::Kind::Application)) return true;
    if (!library_.suits_machine(node->symbol())) return false;
    if (!node->is_evaluated() && (is_shared || node->state == Node::State::Busy)) return false;
    check_depth();
    return std::ranges::all_of(node->arguments(), [&](const Ref& part) { return can_travel(part.get(), is_shared); });
  }

  std::uint64_t size() const { return size_; }

 private:
  Library& library_;
  std::uint64_t allowance_;
  std::uint64_t size_ = 0;
};

Ref call_machine(Run& run, const Definition& callee, std::span<const Ref> arguments) {
  TermStore terms(&run.library.program().terms);
  Quoter quoter(run, terms);
  std::vector<Term> quoted;
  for (const Ref& argument : arguments) quoted.push_back(quoter.quote(argument));
  const Term value = (*run.setting.machine)().evaluate(terms.apply(callee.symbol, quoted), 0, terms, run.budget);
  run.poll_soon();
  return unquote(run, value, true);
}

}  // namespace

Ref offload(Run& run, Definition& callee, Ref* arguments, bool deep) {
  if (!run.library.suits_machine(callee.symbol)) {
    callee.calls_to_wait = Turn::kEndless;
    return {};
  }
  const std::uint64_t waited = callee.patience;
  const auto wait = [&](std::uint64_t cost) {
    callee.calls_to_wait = callee.patience = std::max(std::min(2 * waited + 1, kUsualPatience), cost);
  };
  const bool can_be_stopped = run.may_unwind() || run.turn.deadline != Turn::kEndless;
  const bool is_wanted_whole = deep || callee.has_atomic_result;
  Inspection inspection(run.library, kNodesPerCall * (kCostOfTrip + waited));
  const std::span<const Ref> all(arguments, callee.arity);
  if (can_be_stopped || !is_wanted_whole ||
      !std::ranges::all_of(all, [&](const Ref& part) { return inspection.can_travel(part.get(), false); })) {
    wait(inspection.size() / 2);
    return {};
  }
  const std::uint64_t steps_before = run.budget.usage.steps;
  Ref value = call_machine(run, callee, all);
  wait(2 * inspection.size());
  // A result that is not normal here holds a stuck call, which must not be sent again at once.
  if (value->is_normal() && run.budget.usage.steps - steps_before > kCostOfTrip + 4 * inspection.size()) {
    callee.calls_to_wait = 0;
    callee.patience = inspection.size();
  }
  return value;
}

}  // namespace valley::ac
