// The Knuth-Bendix order (1970): by weight, then by the precedence of the heads, then by the arguments.
//
// The weight of `s` less that of `t` is a linear form in the weights of the variables. It is least where each
// weighs 1, unless a negative coefficient lets it fall without end. Under a Ranking, a surplus of a higher variable
// makes up for the lack of a lower one (Martin and Nipkow, "Ordered rewriting and confluence", 1990).
//
// With theories it is the AC-KBO of Yamada, Winkler, Hirokawa and Middeldorp, which differs only in the last step.
#include <algorithm>
#include <tuple>
#include <vector>

#include "interp/order/families.hpp"
#include "interp/order/multisets.hpp"

namespace valley::order {
namespace {

class KnuthBendixOrder final : public Order {
 public:
  KnuthBendixOrder(const Parameters& parameters, Meter& meter) : meter_(meter), theories_(parameters.theories()) {
    for (const Traits& letter : parameters.letters) letters_.push_back({letter.rank, letter.weight, letter.status});
  }

  bool greater(Flat s, Flat t, Ranking ranking) override {
    if (theories_.is_empty()) return above(s, t, ranking);
    meter_.tick(s.size() + t.size());
    return above(Flat(theories_.canonical(s)), Flat(theories_.canonical(t)), ranking);
  }

 private:
  struct Weighted {
    std::int64_t rank;
    std::uint32_t weight;
    Status status;
  };

  bool above(Flat s, Flat t, Ranking ranking) {
    while (s) {
      if (t.is_variable()) return ranking.exceeds(s, t.variable());
      if (s.is_variable()) return false;
      meter_.tick(1 + (s.size() + t.size()) / 8);
      const std::int64_t surplus = weigh(s, 1) - weigh(t, -1);
      if (!settle_variables(ranking) || surplus < 0) return false;
      if (surplus > 0) return true;
      if (s.head() != t.head()) return letters_[s.head()].rank > letters_[t.head()].rank;
      if (!theories_.is_free(s.head())) return above_by_operands(s, t, ranking);
      std::tie(s, t) = first_difference(s, t, letters_[s.head()].status);
    }
    return false;
  }

  bool above_by_operands(Flat s, Flat t, Ranking ranking) {
    std::vector<Flat> ours = theories_.operands(s);
    std::vector<Flat> theirs = theories_.operands(t);
    cancel_common(ours, theirs);
    const auto greater = [&](Flat a, Flat b) { return above(a, b, ranking); };
    if (!theories_.is_ac(s.head())) return dominates(ours, theirs, greater);
    const auto head_of = [&](Flat leaf) {
      if (leaf.is_variable()) return Head::Variable;
      return letters_[leaf.head()].rank > letters_[s.head()].rank ? Head::Big : Head::Small;
    };
    return outranks(ours, theirs, head_of, greater) || (!ranking.is_empty() && pairs_off(ours, theirs, greater));
  }

  /// Also adds `sign` to the balance of each variable.
  std::int64_t weigh(Flat term, int sign) {
    std::int64_t weight = 0;
    for (const Cell cell : term) {
      if (!cell.is_variable()) {
        weight += letters_[cell.head].weight;
        continue;
      }
      ++weight;
      if (cell.variable() >= used_) {
        used_ = cell.variable() + 1;
        if (balances_.size() < used_) balances_.resize(used_);
      }
      balances_[cell.variable()] += sign;
    }
    return weight;
  }

  /// Whether no values of the variables can tip the balance. Clears it.
  bool settle_variables(Ranking ranking) {
    bool holds = true;
    for (std::uint32_t x = 0; x < used_ && holds; ++x) {
      if (balances_[x] >= 0) continue;
      int from_here_up = balances_[x];
      for (std::uint32_t y = 0; y < used_ && ranking[x] != 0; ++y) {
        if (ranking.is_above(y, x)) from_here_up += balances_[y];
      }
      holds = from_here_up >= 0;
    }
    std::fill_n(balances_.begin(), std::exchange(used_, 0), 0);
    return holds;
  }

  Meter& meter_;
  Theories theories_;
  std::vector<Weighted> letters_;
  /// All zero between comparisons.
  std::vector<int> balances_;
  std::uint32_t used_ = 0;
};

}  // namespace

std::unique_ptr<Order> make_knuth_bendix_order(const Parameters& parameters, Meter& meter) {
  return std::make_unique<KnuthBendixOrder>(parameters, meter);
}

}  // namespace valley::order
