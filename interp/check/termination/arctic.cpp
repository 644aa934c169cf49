// Arctic interpretations (Koprowski and Waldmann, 2008): matrices over the integers and minus infinity, with the
// maximum as their sum and the sum as their product.
//
// The first component of every value is a natural number, which makes the order well-founded. A left side is greater if
// each of its coefficients is, where minus infinity counts as greater than itself.
#include <map>
#include <unordered_map>

#include "interp/check/termination/matrix.hpp"

namespace valley::check {
namespace {

struct Extended {
  Bit is_finite = kFalse;
  Number number;
};

/// By the component of a variable, and at kConstantPart the constant.
using ArcticForm = std::map<std::size_t, Extended>;
constexpr std::size_t kConstantPart = SIZE_MAX;

class Arctic final : public Algebra {
 public:
  Arctic(Formula& formula, const Alphabet& alphabet, const Shape& shape)
      : formula_(formula), alphabet_(alphabet), shape_(shape) {
    for (const SymbolId symbol : alphabet.symbols) {
      const Affine<Extended>& affine = meanings_[symbol] =
          draw_affine<Extended>(alphabet, symbol, shape.dimension, [&](bool is_constant) {
            const std::size_t bits = is_constant ? shape.constant_bits : shape.coefficient_bits;
            return Extended{formula.unknown(), shape.has_negatives ? formula.integer(bits) : formula.natural(bits)};
          });
      std::vector<Bit> ways{formula.both(affine.constant(0).is_finite, -affine.constant(0).number.is_negative())};
      for (std::size_t i = 0; i < affine.arity(); ++i) ways.push_back(is_simple(symbol, i));
      formula.demand(formula.any(std::move(ways)));
    }
  }

  Comparison compare(Term s, Term t) override {
    std::vector<Bit> weak;
    std::vector<Bit> strict;
    const std::vector<ArcticForm>& high = value(s);
    const std::vector<ArcticForm>& low = value(t);
    for (std::size_t row = 0; row < low.size(); ++row) {
      for (const auto& [part, b] : low[row]) {
        const Extended a = high[row].contains(part) ? high[row].at(part) : Extended();
        weak.push_back(formula_.implies(b.is_finite, formula_.both(a.is_finite, formula_.reaches(a.number, b.number))));
        strict.push_back(
            formula_.implies(b.is_finite, formula_.both(a.is_finite, formula_.exceeds(a.number, b.number))));
      }
    }
    return {formula_.all(std::move(weak)), formula_.all(std::move(strict))};
  }

  Bit regards(SymbolId symbol, std::size_t argument) override {
    const Affine<Extended>& affine = meanings_.at(symbol);
    std::vector<Bit> entries;
    for (std::size_t row = 0; row < affine.rows.size(); ++row) {
      for (std::size_t column = 0; column < shape_.dimension; ++column)
        entries.push_back(affine.at(row, argument, column).is_finite);
    }
    return formula_.any(std::move(entries));
  }

  Bit is_simple(SymbolId symbol, std::size_t argument) override {
    const Extended& corner = meanings_.at(symbol).at(0, argument, 0);
    return formula_.both(corner.is_finite, -corner.number.is_negative());
  }

  Bit is_projection(SymbolId symbol, std::size_t argument) override {
    const std::vector<Extended>& row = meanings_.at(symbol).rows[0];
    std::vector<Bit> parts{formula_.equals(row[argument].number, {})};
    for (std::size_t i = 0; i < row.size(); ++i) parts.push_back(i == argument ? row[i].is_finite : -row[i].is_finite);
    return formula_.all(std::move(parts));
  }

  std::vector<std::string> describe(std::span<const SymbolId> symbols) override {
    std::vector<std::string> phrases;
    const auto show = [](const Extended& entry) {
      return entry.is_finite == kTrue ? std::to_string(entry.number.value()) : "-";
    };
    for (const SymbolId symbol : symbols) {
      const Affine<Extended>& affine = meanings_.at(symbol);
      phrases.push_back(call_on_parameters(alphabet_, symbol) + " = " +
                        (shape_.dimension > 1 ? show_matrices(affine, "-", show) : show_maximum(affine)));
    }
    return phrases;
  }

 private:
  void raise(Extended& a, const Extended& b) {
    if (b.is_finite == kFalse) return;
    if (a.is_finite == kFalse) {
      a = b;
      return;
    }
    const Bit stays = formula_.implies(b.is_finite, formula_.both(a.is_finite, formula_.exceeds(a.number, b.number)));
    a = {formula_.either(a.is_finite, b.is_finite), formula_.select(stays, a.number, b.number)};
  }

  const std::vector<ArcticForm>& value(Term term) {
    if (const auto known = values_.find(term); known != values_.end()) return known->second;
    alphabet_.system.tick();
    std::vector<ArcticForm> rows;
    for (std::size_t row = 0; term.is_variable() && row < shape_.dimension; ++row) {
      rows.push_back({{std::size_t{term.variable()} * shape_.dimension + row, {kTrue, {}}}});
    }
    for (std::size_t row = 0; !term.is_variable() && row < meanings_.at(term.symbol()).rows.size(); ++row) {
      rows.push_back(row_of(term, row));
    }
    return values_[term] = std::move(rows);
  }

  ArcticForm row_of(Term term, std::size_t row) {
    const Affine<Extended>& affine = meanings_.at(term.symbol());
    ArcticForm form{{kConstantPart, affine.constant(row)}};
    for (std::size_t i = 0; i < term.arity(); ++i) {
      const std::vector<ArcticForm>& argument = value(term[i]);
      for (std::size_t column = 0; column < argument.size(); ++column) {
        const Extended& factor = affine.at(row, i, column);
        for (const auto& [part, entry] : argument[column]) {
          raise(form[part],
                {formula_.both(factor.is_finite, entry.is_finite), formula_.sum(factor.number, entry.number)});
        }
      }
    }
    return form;
  }

  static std::string show_maximum(const Affine<Extended>& affine) {
    std::vector<std::string> parts;
    for (std::size_t i = 0; i <= affine.arity(); ++i) {
      const Extended& entry = affine.rows[0][i];
      if (entry.is_finite != kTrue) continue;
      const std::int64_t offset = entry.number.value();
      const std::string shift = offset == 0 ? "" : fmt::format(" {} {}", offset < 0 ? '-' : '+', std::abs(offset));
      parts.push_back(i == affine.arity() ? std::to_string(offset) : parameter_name(i, affine.arity()) + shift);
    }
    return parts.size() == 1 ? parts[0] : fmt::format("max({})", fmt::join(parts, ", "));
  }

  Formula& formula_;
  const Alphabet& alphabet_;
  Shape shape_;
  std::unordered_map<SymbolId, Affine<Extended>> meanings_;
  std::unordered_map<Term, std::vector<ArcticForm>> values_;
};

}  // namespace

std::unique_ptr<Algebra> make_arctic(Formula& formula, const Alphabet& alphabet, const Shape& shape) {
  return std::make_unique<Arctic>(formula, alphabet, shape);
}

}  // namespace valley::check
