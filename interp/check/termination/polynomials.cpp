// Interpretations over the natural numbers: polynomials (Lankford, 1979) and matrices (Endrullis, Waldmann and Zantema,
// 2008), also with negative constants (Hirokawa and Middeldorp, 2007) or with the maximum in place of a sum.
//
// The value of a term is the greatest of some vectors of polynomials in its variables. One polynomial is at least
// another if each of its coefficients is. A negative constant is cut off at 0, which no polynomial can say, so a left
// side is estimated from below and a right side from above.
#include <algorithm>
#include <array>
#include <map>
#include <unordered_map>

#include "interp/check/termination/matrix.hpp"

namespace valley::check {
namespace {

constexpr std::size_t kMostAlternatives = 10;
constexpr std::size_t kHighestDegree = 5;

/// The sorted numbers of its factors, each a component of a variable.
using Monomial = std::u16string;
using Polynomial = std::map<Monomial, Number>;
using Vector = std::vector<Polynomial>;
using Alternatives = std::vector<Vector>;

enum Side : std::uint8_t { kFromBelow, kFromAbove };

class Polynomials final : public Algebra {
 public:
  Polynomials(Formula& formula, const Alphabet& alphabet, const Shape& shape)
      : formula_(formula), alphabet_(alphabet), shape_(shape) {
    for (const SymbolId symbol : alphabet.symbols) meanings_[symbol] = draw(symbol);
  }

  Comparison compare(Term s, Term t) override {
    Comparison found{kTrue, kTrue};
    const Alternatives& highs = value(s, kFromBelow);
    for (const Vector& low : value(t, kFromAbove)) {
      Comparison best;
      for (const Vector& high : highs) {
        const Bit weak = dominates(high, low);
        const Bit is_greater = formula_.exceeds(coefficient(high[0], {}), coefficient(low[0], {}));
        best = {formula_.either(best.weak, weak), formula_.either(best.strict, formula_.both(weak, is_greater))};
      }
      found = {formula_.both(found.weak, best.weak), formula_.both(found.strict, best.strict)};
    }
    return found;
  }

  Bit regards(SymbolId symbol, std::size_t argument) override {
    const Meaning& meaning = meanings_.at(symbol);
    order::Bits bits = meaning.product.bits;
    for (std::size_t row = 0; row < meaning.affine.rows.size(); ++row) {
      for (std::size_t column = 0; column < shape_.dimension; ++column) {
        const order::Bits& more = meaning.affine.at(row, argument, column).bits;
        bits.insert(bits.end(), more.begin(), more.end());
      }
    }
    return formula_.any(std::move(bits));
  }

  Bit is_simple(SymbolId symbol, std::size_t argument) override {
    const Meaning& meaning = meanings_.at(symbol);
    return formula_.both(formula_.any(meaning.affine.at(0, argument, 0).bits),
                         -meaning.affine.constant(0).is_negative());
  }

  Bit is_projection(SymbolId symbol, std::size_t argument) override {
    const Meaning& meaning = meanings_.at(symbol);
    std::vector<Bit> parts{formula_.equals(meaning.product, {})};
    for (std::size_t i = 0; i < meaning.affine.rows[0].size(); ++i) {
      parts.push_back(formula_.equals(meaning.affine.rows[0][i], Number::of(i == argument ? 1 : 0)));
    }
    for (const Number& offset : meaning.offsets) parts.push_back(formula_.equals(offset, {}));
    return formula_.all(std::move(parts));
  }

  std::vector<std::string> describe(std::span<const SymbolId> symbols) override {
    std::vector<std::string> phrases;
    const auto show = [](const Number& entry) { return std::to_string(entry.value()); };
    for (const SymbolId symbol : symbols) {
      const Meaning& meaning = meanings_.at(symbol);
      phrases.push_back(call_on_parameters(alphabet_, symbol) + " = " +
                        (shape_.dimension > 1 ? show_matrices(meaning.affine, "0", show) : show_polynomial(meaning)));
    }
    return phrases;
  }

 private:
  struct Meaning {
    Affine<Number> affine;
    /// The coefficient of the product of two arguments.
    Number product;
    /// If there are any, the value is the greatest of the multiples of the arguments, each with its offset added.
    std::vector<Number> offsets;
  };

  Meaning draw(SymbolId symbol) {
    const std::uint32_t arity = alphabet_.system[symbol].arity;
    const bool is_maximum = shape_.has_maxima && alphabet_.selecting.contains(symbol);
    Meaning meaning{draw_affine<Number>(alphabet_, symbol, shape_.dimension, [&](bool is_constant) {
      if (!is_constant) return formula_.natural(shape_.coefficient_bits);
      if (is_maximum) return Number();
      return shape_.has_negatives && arity > 0 ? formula_.integer(shape_.constant_bits)
                                               : formula_.natural(shape_.constant_bits);
    })};
    if (shape_.has_products && arity == 2) meaning.product = formula_.natural(1);
    for (std::uint32_t i = 0; i < arity; ++i) {
      if (is_maximum) meaning.offsets.push_back(formula_.natural(shape_.constant_bits));
      Number& corner = meaning.affine.rows[0][std::size_t{i} * shape_.dimension];
      if (shape_.is_monotone && shape_.coefficient_bits == 1) corner = Number::of(1);
      if (shape_.is_monotone) formula_.demand(formula_.any(corner.bits));
    }
    return meaning;
  }

  static Number coefficient(const Polynomial& polynomial, const Monomial& monomial) {
    const auto found = polynomial.find(monomial);
    return found == polynomial.end() ? Number() : found->second;
  }

  Bit dominates(const Vector& high, const Vector& low) {
    std::vector<Bit> parts;
    for (std::size_t row = 0; row < high.size(); ++row) {
      parts.push_back(formula_.reaches(coefficient(high[row], {}), coefficient(low[row], {})));
      for (const auto& [monomial, number] : low[row]) {
        if (!monomial.empty()) parts.push_back(formula_.reaches(coefficient(high[row], monomial), number));
      }
    }
    return formula_.all(std::move(parts));
  }

  void add_multiple(Polynomial& total, const Number& factor, const Polynomial& part, const Monomial& shift = {}) {
    if (factor == Number()) return;
    for (const auto& [monomial, number] : part) {
      alphabet_.system.meter().tick(10);
      Monomial both = monomial + shift;
      if (both.size() > kHighestDegree) throw TooLarge();
      std::ranges::sort(both);
      Number& sum = total[both];
      sum = formula_.sum(sum, formula_.product(factor, number));
    }
  }

  const Alternatives& value(Term term, Side side) {
    auto& known = values_[shape_.has_negatives || shape_.has_maxima ? side : 0];
    if (const auto found = known.find(term); found != known.end()) return found->second;
    alphabet_.system.tick();
    if (!term.is_variable()) {
      const Meaning& meaning = meanings_.at(term.symbol());
      Alternatives found = meaning.offsets.empty() ? sum_of(meaning, term, side) : maximum_of(meaning, term, side);
      return known[term] = std::move(found);
    }
    if ((term.variable() + 1) * shape_.dimension > UINT16_MAX) throw TooLarge();
    Vector components;
    for (std::size_t row = 0; row < shape_.dimension; ++row) {
      components.push_back(
          {{Monomial(1, static_cast<char16_t>(std::size_t{term.variable()} * shape_.dimension + row)), Number::of(1)}});
    }
    return known[term] = {components};
  }

  Alternatives sum_of(const Meaning& meaning, Term term, Side side) {
    Alternatives totals(1);
    for (std::size_t row = 0; row < meaning.affine.rows.size(); ++row)
      totals[0].push_back({{{}, meaning.affine.constant(row)}});
    for (std::size_t i = 0; i < term.arity(); ++i) {
      Alternatives grown;
      for (const Vector& argument : value(term[i], side)) {
        for (Vector total : totals) {
          add_image(total, meaning.affine, i, argument);
          grown.push_back(std::move(total));
        }
      }
      totals = thinned(std::move(grown), side);
    }
    if (meaning.product != Number()) {
      for (const auto& [monomial, number] : value(term[0], side)[0][0]) {
        add_multiple(totals[0][0], formula_.product(meaning.product, number), value(term[1], side)[0][0], monomial);
      }
    }
    for (Vector& total : totals) {
      for (Polynomial& component : total) cut_off(component, side);
    }
    return totals;
  }

  void add_image(Vector& total, const Affine<Number>& affine, std::size_t argument, const Vector& vector) {
    for (std::size_t row = 0; row < total.size(); ++row) {
      for (std::size_t column = 0; column < vector.size(); ++column)
        add_multiple(total[row], affine.at(row, argument, column), vector[column]);
    }
  }

  Alternatives maximum_of(const Meaning& meaning, Term term, Side side) {
    Alternatives all;
    for (std::size_t i = 0; i < term.arity(); ++i) {
      for (const Vector& argument : value(term[i], side)) {
        add_image(all.emplace_back(Vector{{{{}, meaning.offsets[i]}}}), meaning.affine, i, argument);
      }
    }
    return thinned(std::move(all), side);
  }

  /// Of too many alternatives, a lower estimate drops some, and an upper one merges them by their greatest
  /// coefficients.
  Alternatives thinned(Alternatives all, Side side) {
    for (; all.size() > kMostAlternatives; all.pop_back()) {
      if (side == kFromBelow) continue;
      Polynomial& kept = all[all.size() % kMostAlternatives][0];
      for (const auto& [monomial, number] : all.back()[0]) kept[monomial] = formula_.maximum(kept[monomial], number);
    }
    return all;
  }

  /// Estimates `max(polynomial, 0)`.
  void cut_off(Polynomial& polynomial, Side side) {
    Bit is_cut = polynomial[{}].is_negative();
    for (const auto& [monomial, number] : polynomial) {
      if (side == kFromBelow && !monomial.empty() && is_cut != kFalse)
        is_cut = formula_.both(is_cut, -formula_.any(number.bits));
    }
    polynomial[{}] = formula_.select(is_cut, {}, polynomial[{}]);
  }

  static std::string show_polynomial(const Meaning& meaning) {
    std::vector<std::string> parts;
    if (meaning.product != Number()) parts.emplace_back("x*y");
    for (std::size_t i = 0; i < meaning.affine.arity(); ++i) {
      const std::int64_t factor = meaning.affine.at(0, i, 0).value();
      const std::int64_t offset = meaning.offsets.empty() ? 0 : meaning.offsets[i].value();
      const std::string multiple =
          (factor == 1 ? "" : fmt::format("{}*", factor)) + parameter_name(i, meaning.affine.arity());
      if (factor != 0) parts.push_back(offset == 0 ? multiple : fmt::format("{} + {}", multiple, offset));
      if (factor == 0 && offset != 0) parts.push_back(std::to_string(offset));
    }
    const std::int64_t constant = meaning.affine.constant(0).value();
    if (parts.empty()) return std::to_string(std::max<std::int64_t>(constant, 0));
    if (!meaning.offsets.empty() && parts.size() > 1) return fmt::format("max({})", fmt::join(parts, ", "));
    if (constant < 0) return fmt::format("max({} - {}, 0)", fmt::join(parts, " + "), -constant);
    if (constant > 0) parts.push_back(std::to_string(constant));
    return fmt::format("{}", fmt::join(parts, " + "));
  }

  Formula& formula_;
  const Alphabet& alphabet_;
  Shape shape_;
  std::unordered_map<SymbolId, Meaning> meanings_;
  std::array<std::unordered_map<Term, Alternatives>, 2> values_;
};

}  // namespace

std::unique_ptr<Algebra> make_polynomials(Formula& formula, const Alphabet& alphabet, const Shape& shape) {
  return std::make_unique<Polynomials>(formula, alphabet, shape);
}

}  // namespace valley::check
