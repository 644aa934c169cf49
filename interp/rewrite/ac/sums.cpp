#include "interp/rewrite/ac/sums.hpp"

#include <vector>

#include "interp/rewrite/ac/match.hpp"
#include "interp/rewrite/ac/reduce.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::ac {
namespace {

/// After this many searches through a whole large sum, it pays to go through its summands once instead.
constexpr std::uint32_t kWholeSearches = 8;

bool is_worth_trying(const Plan& plan, const Tree& tree) {
  return (plan.needs_heads & ~tree.heads) == 0 && tree.may_repeat(plan.needs_times);
}

class Accumulator {
 public:
  Accumulator(Run& run, Definition& symbol) : run_(run), symbol_(symbol) { run.library.prepare(symbol); }

  void add(Ref value) {
    normalise(run_, value);
    if (!is_sum_of(value.get(), symbol_.symbol)) {
      if (is_tracking_) fresh_.push_back(value);
      return bag_.add(run_.pool, value.get());
    }
    Bag other = value->references == 1 ? std::move(value->bag()) : value->bag();
    if (other.distinct() > bag_.distinct()) {
      std::swap(bag_, other);
      fresh_.clear();
      is_tracking_ = !symbol_.anchored.empty() && bag_.distinct() > kSmallSum;
    }
    if (is_tracking_) make_fresh(other);
    if (!other.is_empty()) bag_.add(run_.pool, other);
  }

  /// Of normal summands, which together may hold redexes.
  void start_with(Bag bag) { bag_ = std::move(bag); }

  Ref settle() {
    for (;;) {
      if (bag_.size() == 1) return Ref(bag_.first());
      Ref sum = make_sum(run_.pool, symbol_.symbol, std::move(bag_));
      const Plan* plan = symbol_.is_free ? nullptr : find_redex(sum);
      if (plan == nullptr) {
        seal_sum(sum.get(), symbol_);
        return sum;
      }
      run_.count_step();
      sum = frame_[0] = {};
      if (Ref result = apply(*plan)) return result;
    }
  }

 private:
  void make_fresh(const Bag& bag) {
    bag.each([&](const Entry& entry) { fresh_.emplace_back(entry.element); });
  }

  const Plan* first_match(const std::vector<Plan>& plans, const Ref& sum, const Ref* anchor = nullptr) {
    for (const Plan& plan : plans) {
      if (!is_worth_trying(plan, *sum->bag().tree())) continue;
      if (!frame_) frame_ = Frame(run_.pool, symbol_.registers);
      frame_[0] = sum;
      if (anchor != nullptr) frame_[1] = *anchor;
      if (matches(run_, plan, frame_.slots(), is_undecided_)) return &plan;
    }
    return nullptr;
  }

  const Plan* find_redex(const Ref& sum) {
    const Bag& bag = sum->bag();
    const bool is_large = !symbol_.anchored.empty() && bag.distinct() > kSmallSum;
    if (is_large && !is_tracking_ && ++whole_searches_ > kWholeSearches) {
      is_tracking_ = true;
      make_fresh(bag);
    }
    if (is_large && is_tracking_) return find_fresh_redex(sum);
    is_tracking_ = false;
    fresh_.clear();
    is_undecided_ = (bag.tree()->contents & kHasUnknown) != 0;
    if (const Plan* plan = first_match(symbol_.ordinary, sum)) return plan;
    if (symbol_.otherwise.empty() || (is_undecided_ && !is_left_to_otherwise(run_, symbol_, &sum))) return nullptr;
    return first_match(symbol_.otherwise, sum);
  }

  const Plan* find_fresh_redex(const Ref& sum) {
    if (const Plan* plan = first_match(symbol_.unanchored, sum)) return plan;
    for (; !fresh_.empty(); fresh_.pop_back()) {
      run_.tick();
      if (const Plan* plan = first_match(symbol_.anchored, sum, &fresh_.back())) return plan;
    }
    return nullptr;
  }

  /// Puts the right side into the bag, along with what the left side left over. Gives the result if that is no sum.
  Ref apply(const Plan& plan) {
    const Frame frame = std::move(frame_);
    // Carrying counts on what is known of the old bag, so it comes before all else.
    for (const Register source : plan.carried) carry(frame[source]);
    for (const Register source : plan.carried) {
      if (frame[source]) add(frame[source]);
    }
    for (const Code* summand : plan.summands) {
      const bool is_all = bag_.is_empty() && plan.summands.size() == 1;
      Ref value = evaluate(run_, *summand, frame.slots(), !is_all);
      if (is_all) return value;
      add(std::move(value));
    }
    return {};
  }

  /// Takes a value that is still a part of the sum that was rewritten, and so is not new. It leaves any other.
  void carry(Ref& part) {
    if (!part || !is_sum_of(part.get(), symbol_.symbol) || part->is_normal()) return;
    const Ref taken = std::move(part);
    Bag other = taken->references == 1 ? std::move(taken->bag()) : taken->bag();
    if (other.distinct() > bag_.distinct()) std::swap(bag_, other);
    if (!other.is_empty()) bag_.add(run_.pool, other);
  }

  Run& run_;
  Definition& symbol_;
  Bag bag_;
  Frame frame_;
  /// While this is set, each redex of an anchored rule holds a summand that is listed as fresh.
  bool is_tracking_ = false;
  bool is_undecided_ = false;
  std::uint32_t whole_searches_ = 0;
  std::vector<Ref> fresh_;
};

}  // namespace

Ref evaluate_sum(Run& run, const Code& sum, Ref* registers) {
  check_depth();
  Accumulator accumulator(run, *sum.callee);
  for (const Code& summand : sum.arguments) accumulator.add(evaluate(run, summand, registers, true));
  return accumulator.settle();
}

Ref evaluate_sum(Run& run, Node* sum) {
  check_depth();
  run.tick();
  const bool takes_parts = !run.may_unwind();
  Accumulator accumulator(run, run.library[sum->symbol()]);
  if (sum->is(Node::Kind::Sum)) {
    accumulator.start_with(takes_parts ? std::move(sum->bag()) : sum->bag());
  } else {
    for (Ref& summand : sum->arguments()) accumulator.add(takes_parts ? std::move(summand) : summand);
  }
  return accumulator.settle();
}

}  // namespace valley::ac
