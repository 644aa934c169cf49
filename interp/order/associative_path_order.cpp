// The associative path order (Bachmair and Plaisted, "Termination orderings for associative-commutative rewriting
// systems", 1985).
//
// The AC letters are the lowest in the precedence, and there are at most two: call them product and sum. Both terms are
// multiplied out and flattened, and then compared in RPO. A variable under a product may itself be a sum, so the
// comparison must hold both with and without `x1 + x2` in place of each such variable. Where the two terms multiply out
// alike, as the sides of distributivity do, AC-RPO decides.
//
// One constant may stand below the AC letters, since it is then the least term of all. That orients `x + x -> 0`. If
// several stand there, they count as one until AC-RPO decides.
#include <algorithm>
#include <limits>
#include <optional>
#include <vector>

#include "interp/order/ac_path_order.hpp"
#include "interp/order/families.hpp"

namespace valley::order {
namespace {

/// With more variables under products than this, two terms are left unordered.
constexpr std::size_t kMostCritical = 8;
constexpr std::size_t kMostSummands = 1U << 12U;

bool is_ac_letter(const Traits& letter) { return letter.theory == Theory::AssociativeCommutative; }

/// Which letters count as kLeast: the constants below an AC letter, and the next letter up if it is a constant.
std::vector<bool> least_constants(const Parameters& parameters) {
  const std::int64_t highest = highest_ac_rank(parameters.letters);
  std::int64_t next = std::numeric_limits<std::int64_t>::max();
  for (const Traits& letter : parameters.letters) {
    if (letter.rank > highest) next = std::min(next, letter.rank);
  }
  std::vector<bool> is_least;
  for (const Traits& letter : parameters.letters) is_least.push_back(letter.arity == 0 && letter.rank <= next);
  return is_least;
}

/// `Parameters::extend` puts functions below the AC letters, where this order cannot have them.
Parameters with_ac_letters_lowest(Parameters parameters) {
  const std::int64_t span = std::ranges::max(parameters.letters, {}, &Traits::rank).rank - parameters.letters[0].rank;
  for (Traits& letter : std::span(parameters.letters).subspan(1)) {
    if (!is_ac_letter(letter)) letter.rank += span;
  }
  return parameters;
}

class AssociativePathOrder final : public Order {
 public:
  AssociativePathOrder(const Parameters& parameters, Meter& meter)
      : meter_(meter),
        is_least_(least_constants(parameters)),
        order_(with_ac_letters_lowest(parameters), FlattenedOrder::Nests::AsMultisets, meter),
        tie_break_(make_ac_path_order(parameters, meter)) {
    for (Letter f = 0; f < std::ssize(parameters.letters); ++f) {
      if (is_ac_letter(parameters.letters[f])) (sum_ ? product_ : sum_) = f;
    }
    if (product_ && parameters.letters[*product_].rank < parameters.letters[*sum_].rank) std::swap(product_, sum_);
  }

  bool greater(Flat s, Flat t, Ranking ranking) override {
    if (t.is_variable()) return Ranking().exceeds(s, t.variable());
    critical_.clear();
    find_critical(s);
    find_critical(t);
    if (critical_.size() > kMostCritical) return false;
    bool has_tie = false;
    for (sums_ = 0; sums_ < 1U << critical_.size(); ++sums_) {
      order_.begin({});
      const Term ours = transform(s);
      const Term theirs = transform(t);
      has_tie = has_tie || ours == theirs;
      if (ours != theirs && !order_.above(ours, theirs)) return false;
    }
    return !has_tie || tie_break_->greater(s, t, ranking);
  }

 private:
  /// A variable in a sum under a product is a factor too, once that is multiplied out.
  void find_critical(Flat term, bool is_factor = false) {
    meter_.tick();
    if (term.is_variable() && is_factor && std::ranges::count(critical_, term.variable()) == 0)
      critical_.push_back(term.variable());
    for (const Flat argument : term.arguments())
      find_critical(argument, term.head() == product_ || (is_factor && term.head() == sum_));
  }

  Term transform(Flat term) {
    meter_.tick();
    if (term.is_variable()) {
      const Term first = order_.variable(2 * term.variable());
      const auto place = std::ranges::find(critical_, term.variable()) - critical_.begin();
      const bool is_sum = (sums_ >> place & 1U) != 0;
      return is_sum ? order_.apply(*sum_, {first, order_.variable(2 * term.variable() + 1)}) : first;
    }
    if (is_least_[term.head()]) return order_.apply(kLeast, {});
    std::vector<Term> arguments;
    for (const Flat argument : term.arguments()) arguments.push_back(transform(argument));
    return term.head() == product_ ? multiply(arguments[0], arguments[1]) : order_.apply(term.head(), arguments);
  }

  Term multiply(Term left, Term right) {
    const auto summands = [&](const Term& term) {
      return term.is(SymbolId{static_cast<std::uint32_t>(*sum_)}) ? term.arguments() : std::span(&term, 1);
    };
    if (summands(left).size() * summands(right).size() > kMostSummands) throw TooDeep();
    std::vector<Term> products;
    for (const Term a : summands(left)) {
      for (const Term b : summands(right)) products.push_back(order_.apply(*product_, {a, b}));
    }
    return order_.apply(*sum_, products);
  }

  Meter& meter_;
  std::vector<bool> is_least_;
  FlattenedOrder order_;
  std::unique_ptr<Order> tie_break_;
  std::optional<Letter> sum_;
  std::optional<Letter> product_;
  std::vector<std::uint32_t> critical_;
  /// One bit for each critical variable: whether it is a sum in the comparison at hand.
  std::uint32_t sums_ = 0;
};

}  // namespace

std::int64_t highest_ac_rank(std::span<const Traits> letters) {
  std::int64_t highest = letters[kLeast].rank;
  for (const Traits& letter : letters) {
    if (is_ac_letter(letter)) highest = std::max(highest, letter.rank);
  }
  return highest;
}

std::unique_ptr<Order> make_associative_path_order(const Parameters& parameters, Meter& meter) {
  return std::make_unique<AssociativePathOrder>(parameters, meter);
}

}  // namespace valley::order
