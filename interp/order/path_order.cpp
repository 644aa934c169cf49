// The recursive path order with status (Dershowitz 1982; Kamin and Lévy 1980), of which LPO is the special case.
//
// The cases are arranged as in Löchner, "Things to know when implementing LPO" (2006): a comparison whose outcome
// follows from one already made is left out, which takes the time from exponential to quadratic.
#include <algorithm>
#include <vector>

#include "interp/order/families.hpp"
#include "interp/order/multisets.hpp"

namespace valley::order {
namespace {

class PathOrder final : public Order {
 public:
  PathOrder(const Parameters& parameters, Meter& meter) : meter_(meter) {
    for (const Traits& letter : parameters.letters) {
      ranks_.push_back(letter.rank);
      statuses_.push_back(letter.arity > 1 ? letter.status : Status::LeftToRight);
    }
    if (std::ranges::count(statuses_, Status::Multiset) == 0) return;
    Parameters lexicographic = parameters;
    for (Traits& letter : lexicographic.letters) letter.status = Status::LeftToRight;
    tie_break_ = make_path_order(lexicographic, meter);
  }

  bool greater(Flat s, Flat t, Ranking ranking) override {
    ranking_ = tie_break_ ? Ranking() : ranking;
    return above(s, t) || (tie_break_ && level(s, t) && tie_break_->greater(s, t, ranking));
  }

 private:
  bool above(Flat s, Flat t) {
    meter_.tick();
    if (t.is_variable()) return ranking_.exceeds(s, t.variable());
    if (s.is_variable()) return false;
    if (s.head() != t.head()) {
      return ranks_[s.head()] > ranks_[t.head()] ? above_all(s, t.arguments()) : any_reaches(s.arguments(), t);
    }
    return statuses_[s.head()] == Status::Multiset ? above_as_multiset(s, t) : above_lexicographically(s, t);
  }

  bool above_all(Flat s, Row terms) {
    for (const Flat t : terms) {
      if (!above(s, t)) return false;
    }
    return true;
  }

  bool any_reaches(Row terms, Flat t) {
    for (const Flat s : terms) {
      if (level(s, t) || above(s, t)) return true;
    }
    return false;
  }

  bool above_lexicographically(Flat s, Flat t) {
    const bool from_left = statuses_[s.head()] == Status::LeftToRight;
    Flat a{};
    Flat b{};
    for (Flat x = s.first_argument(), y = t.first_argument(); x.begin() != s.end(); x = x.next(), y = y.next()) {
      if (level(x, y)) continue;
      a = x;
      b = y;
      if (from_left) break;
    }
    if (!a) return false;
    const auto rest = [&](Flat whole, Flat part) {
      return from_left ? Row(part.end(), whole.end()) : Row(whole.begin() + 1, part.begin());
    };
    return above(a, b) ? above_all(s, rest(t, b)) : any_reaches(rest(s, a), t);
  }

  bool above_as_multiset(Flat s, Flat t) {
    const auto [ours, theirs] = unshared_arguments(s, t);
    return dominates(ours, theirs, [&](Flat a, Flat b) { return above(a, b); });
  }

  std::pair<std::vector<Flat>, std::vector<Flat>> unshared_arguments(Flat s, Flat t) {
    std::vector<Flat> ours;
    std::vector<Flat> theirs;
    for (const Flat b : t.arguments()) theirs.push_back(b);
    for (const Flat a : s.arguments()) {
      const auto shared = std::ranges::find_if(theirs, [&](Flat b) { return level(a, b); });
      if (shared == theirs.end()) {
        ours.push_back(a);
      } else {
        theirs.erase(shared);
      }
    }
    return {std::move(ours), std::move(theirs)};
  }

  /// Equal but for the order of arguments under multiset status.
  bool level(Flat s, Flat t) {
    if (!tie_break_) return s == t;
    meter_.tick();
    if (*s.begin() != *t.begin()) return false;
    if (s.size() == 1) return true;
    if (statuses_[s.head()] == Status::Multiset) return unshared_arguments(s, t).first.empty();
    for (Flat a = s.first_argument(), b = t.first_argument(); a.begin() != s.end(); a = a.next(), b = b.next()) {
      if (!level(a, b)) return false;
    }
    return true;
  }

  Meter& meter_;
  std::vector<std::int64_t> ranks_;
  std::vector<Status> statuses_;
  /// Set when some letter has multiset status.
  std::unique_ptr<Order> tie_break_;
  Ranking ranking_;
};

}  // namespace

std::unique_ptr<Order> make_path_order(const Parameters& parameters, Meter& meter) {
  if (!parameters.theories().is_empty()) return make_ac_path_order(parameters, meter);
  return std::make_unique<PathOrder>(parameters, meter);
}

}  // namespace valley::order
