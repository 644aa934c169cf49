// Polynomial interpretations (Lankford 1979).
//
// Each variable x is read as `least_value + x`, with x any natural number. Then one polynomial is at least another
// if their difference has no negative coefficient, and greater if its constant is positive too (Hong and Jakuš,
// "Testing positiveness of polynomials", 1998). Linear interpretations take a short cut in machine words.
#include <gmpxx.h>

#include <algorithm>
#include <iterator>
#include <map>
#include <optional>
#include <vector>

#include "interp/order/families.hpp"

namespace valley::order {
namespace {

/// From the sorted variables of each monomial to its coefficient.
using Polynomial = std::map<std::vector<std::uint32_t>, mpz_class>;

/// Powers of powers soon outgrow any memory.
constexpr std::size_t kMostMonomials = 1U << 14U;
constexpr std::size_t kMostDegree = 1U << 10U;
constexpr std::size_t kMostLimbs = 1U << 10U;

Polynomial multiply(const Polynomial& p, const Polynomial& q, Meter& meter) {
  Polynomial product;
  for (const auto& [xs, a] : p) {
    for (const auto& [ys, b] : q) {
      const std::size_t limbs = mpz_size(a.get_mpz_t()) + mpz_size(b.get_mpz_t());
      meter.tick(8 + limbs + xs.size() + ys.size());
      if (product.size() > kMostMonomials || xs.size() + ys.size() > kMostDegree || limbs > kMostLimbs) throw TooDeep();
      std::vector<std::uint32_t> factors;
      std::ranges::merge(xs, ys, std::back_inserter(factors));
      product[factors] += a * b;
    }
  }
  return product;
}

Polynomial compose(const Interpretation& interpretation, std::span<const Polynomial> arguments, Meter& meter) {
  Polynomial sum;
  for (const Monomial& monomial : interpretation) {
    Polynomial product{{{}, monomial.coefficient}};
    for (const std::uint32_t i : monomial.factors) product = multiply(product, arguments[i], meter);
    for (const auto& [factors, coefficient] : product) sum[factors] += coefficient;
  }
  return sum;
}

enum class Difference : std::uint8_t { Positive, NotNegative, Unknown };

class PolynomialOrder final : public Order {
 public:
  PolynomialOrder(const Parameters& parameters, Meter& meter)
      : meter_(meter), parameters_(parameters), tie_break_(make_path_order(parameters, meter)) {
    parameters_.letters[kLeast].interpretation = sum_of_arguments(0, parameters.least_value);
    for (const Traits& letter : parameters_.letters) {
      std::vector<std::int64_t>& form = linear_forms_.emplace_back(letter.arity + 1);
      for (const Monomial& monomial : letter.interpretation) {
        is_linear_ = is_linear_ && monomial.factors.size() <= 1;
        form[monomial.factors.empty() ? 0 : monomial.factors[0] + 1] += static_cast<std::int64_t>(monomial.coefficient);
      }
    }
  }

  bool greater(Flat s, Flat t, Ranking ranking) override {
    if (t.is_variable()) return Ranking().exceeds(s, t.variable());
    std::optional<Difference> sign = is_linear_ ? linear_difference(s, t) : std::nullopt;
    if (!sign) sign = difference(s, t);
    return sign == Difference::Positive || (sign == Difference::NotNegative && tie_break_->greater(s, t, ranking));
  }

 private:
  Polynomial interpret(Flat term) {
    meter_.tick(8);
    if (term.is_variable()) return {{{}, parameters_.least_value}, {{term.variable()}, 1}};
    std::vector<Polynomial> arguments;
    for (const Flat argument : term.arguments()) arguments.push_back(interpret(argument));
    return compose(parameters_.letters[term.head()].interpretation, arguments, meter_);
  }

  Difference difference(Flat s, Flat t) {
    Polynomial rest = interpret(s);
    for (const auto& [factors, coefficient] : interpret(t)) {
      if ((rest[factors] -= coefficient) < 0) return Difference::Unknown;
    }
    return rest[{}] > 0 ? Difference::Positive : Difference::NotNegative;
  }

  /// Nothing on overflow.
  std::optional<Difference> linear_difference(Flat s, Flat t) {
    sum_.assign(1 + std::max(variable_bound(s), variable_bound(t)), 0);
    if (!add_multiple(s, 1) || !add_multiple(t, -1)) return std::nullopt;
    if (std::ranges::min(sum_) < 0) return Difference::Unknown;
    return sum_[0] > 0 ? Difference::Positive : Difference::NotNegative;
  }

  bool add_multiple(Flat term, std::int64_t factor) {
    meter_.tick();
    const auto add = [&](std::int64_t& total, std::int64_t coefficient) {
      return !__builtin_mul_overflow(coefficient, factor, &coefficient) &&
             !__builtin_add_overflow(total, coefficient, &total);
    };
    if (term.is_variable()) {
      return add(sum_[0], static_cast<std::int64_t>(parameters_.least_value)) && add(sum_[term.variable() + 1], 1);
    }
    auto coefficient = linear_forms_[term.head()].begin();
    if (!add(sum_[0], *coefficient)) return false;
    for (const Flat argument : term.arguments()) {
      std::int64_t inner = 0;
      if (!add(inner, *++coefficient) || !add_multiple(argument, inner)) return false;
    }
    return true;
  }

  Meter& meter_;
  Parameters parameters_;
  std::unique_ptr<Order> tie_break_;
  bool is_linear_ = true;
  /// These hold the constant, and then the coefficient of each argument or variable.
  std::vector<std::vector<std::int64_t>> linear_forms_;
  std::vector<std::int64_t> sum_;
};

}  // namespace

bool is_monotone(const Interpretation& interpretation, std::uint32_t arity, std::uint64_t least) {
  std::vector<bool> grows(arity);
  bool is_in_range = least == 0;
  std::uint64_t constant = 0;
  for (const auto& [coefficient, factors] : interpretation) {
    if (factors.empty()) constant += coefficient;
    if (coefficient == 0 || factors.empty()) continue;
    is_in_range = true;
    // A product stands still while another of its factors is 0.
    if (least == 0 && std::ranges::count(factors, factors[0]) != std::ssize(factors)) continue;
    for (const std::uint32_t i : factors) grows[i] = true;
  }
  return (is_in_range || constant >= least) && std::find(grows.begin(), grows.end(), false) == grows.end();
}

bool is_compatible(const Interpretation& interpretation, Theory theory) {
  if (theory == Theory::Free) return true;
  Meter meter;
  const auto f = [&](const Polynomial& p, const Polynomial& q) {
    Polynomial value = compose(interpretation, std::vector{p, q}, meter);
    std::erase_if(value, [](const auto& monomial) { return monomial.second == 0; });
    return value;
  };
  const auto variable = [](std::uint32_t number) { return Polynomial{{{number}, 1}}; };
  const Polynomial xy = f(variable(0), variable(1));
  if (xy != f(variable(1), variable(0))) return false;
  if (theory == Theory::Commutative) return true;
  // A higher power of an argument is never associative, and would be costly to compose.
  const bool is_bilinear = std::ranges::all_of(xy, [](const auto& monomial) { return monomial.first.size() <= 2; });
  return is_bilinear && f(xy, variable(2)) == f(variable(0), f(variable(1), variable(2)));
}

std::unique_ptr<Order> make_polynomial_order(const Parameters& parameters, Meter& meter) {
  return std::make_unique<PolynomialOrder>(parameters, meter);
}

}  // namespace valley::order
