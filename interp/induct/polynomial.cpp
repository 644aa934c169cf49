#include "interp/induct/polynomial.hpp"

#include <algorithm>

#include "lang/term/deep_stack.hpp"

namespace valley::induct {
namespace {

constexpr std::size_t kMostProducts = 400;
constexpr std::size_t kHighestDegree = 12;
/// So that a coefficient can always be negated.
constexpr std::int64_t kLargestCoefficient = std::int64_t{1} << 61U;

std::int64_t product(std::int64_t left, std::int64_t right) {
  std::int64_t result = 0;
  if (__builtin_mul_overflow(left, right, &result) || result > kLargestCoefficient || result < -kLargestCoefficient) {
    throw Overflow();
  }
  return result;
}

Builtin opposite(Builtin relation) {
  switch (relation) {
    case Builtin::Equal: return Builtin::NotEqual;
    case Builtin::NotEqual: return Builtin::Equal;
    case Builtin::Less: return Builtin::GreaterEqual;
    case Builtin::LessEqual: return Builtin::Greater;
    case Builtin::Greater: return Builtin::LessEqual;
    default: return Builtin::Less;
  }
}

Sum constant(std::int64_t value) { return value == 0 ? Sum() : Sum{{0, value}}; }

}  // namespace

Sum combine(std::int64_t a, const Sum& first, std::int64_t b, const Sum& second) {
  Sum result;
  result.reserve(first.size() + second.size());
  auto left = first.begin();
  auto right = second.begin();
  while (left != first.end() || right != second.end()) {
    const std::uint32_t column =
        std::min(left == first.end() ? UINT32_MAX : left->first, right == second.end() ? UINT32_MAX : right->first);
    std::int64_t value = 0;
    if (left != first.end() && left->first == column) value += product(a, left++->second);
    if (right != second.end() && right->first == column) value += product(b, right++->second);
    if (value != 0) result.emplace_back(column, product(value, 1));
  }
  return result;
}

std::int64_t coefficient(const Sum& sum, std::uint32_t column) {
  const auto found = std::ranges::find(sum, column, &Sum::value_type::first);
  return found == sum.end() ? 0 : found->second;
}

bool Constraint::is_absurd() const {
  if (!is_constant(sum)) return false;
  const std::int64_t value = coefficient(sum, 0);
  return sign == Sign::Zero ? value != 0 : sign == Sign::NotPositive ? value > 0 : value >= 0;
}

const Sum& Polynomials::of(Term term) {
  if (const auto known = sums_.find(term); known != sums_.end()) return known->second;
  check_depth();
  Sum sum = expand(term);
  return sums_[term] = std::move(sum);
}

Sum Polynomials::expand(Term term) {
  if (term.is_character()) return constant(term.character());
  if (term.is_integer() && term.magnitude().empty()) return {};
  if (term.is_integer() && term.magnitude().size() == 1 && term.magnitude()[0] <= std::uint64_t{kLargestCoefficient}) {
    return constant((term.is_negative() ? -1 : 1) * static_cast<std::int64_t>(term.magnitude()[0]));
  }
  if (!term.is_application() || !theory_.head(term).is_ring_operation()) return {{column_of({atom_count_++}), 1}};
  const Sum& left = of(term[0]);
  const Sum& right = of(term[1]);
  const Builtin operation = theory_.head(term).builtin;
  return operation == Builtin::Multiply ? multiply(left, right)
                                        : combine(1, left, operation == Builtin::Add ? 1 : -1, right);
}

Sum Polynomials::multiply(const Sum& left, const Sum& right) {
  if (left.size() * right.size() > kMostProducts) throw Overflow();
  Sum result;
  for (const auto& [first, a] : left) {
    for (const auto& [second, b] : right) {
      Monomial both;
      std::ranges::merge(monomials_[first], monomials_[second], std::back_inserter(both));
      if (both.size() > kHighestDegree) throw Overflow();
      result = combine(1, result, a, {{column_of(std::move(both)), b}});
    }
  }
  return result;
}

std::uint32_t Polynomials::column_of(Monomial monomial) {
  const auto [known, is_new] = columns_.emplace(monomial, monomials_.size());
  if (is_new) monomials_.push_back(std::move(monomial));
  return known->second;
}

std::optional<Constraint> Polynomials::relate(Builtin relation, Term left, Term right) {
  const SortId sort = theory_.sort_of(left);
  if (relation == Builtin::NotEqual || !theory_.sorts[sort].is_comparable) return std::nullopt;
  const std::int64_t direction = relation == Builtin::Greater || relation == Builtin::GreaterEqual ? -1 : 1;
  const Sum& first = of(left);
  Sum sum = combine(direction, first, -direction, of(right));
  if (relation == Builtin::Equal) return Constraint{std::move(sum), Constraint::Sign::Zero};
  if (relation == Builtin::LessEqual || relation == Builtin::GreaterEqual)
    return Constraint{std::move(sum), Constraint::Sign::NotPositive};
  // No integer lies between -1 and 0.
  if (sort == kIntSort) return Constraint{combine(1, sum, 1, constant(1)), Constraint::Sign::NotPositive};
  return Constraint{std::move(sum), Constraint::Sign::Negative};
}

std::optional<Constraint> Polynomials::constraint(Equality fact) {
  if (!is_test(fact)) return relate(Builtin::Equal, fact.left, fact.right);
  const Builtin relation = theory_.head(fact.left).builtin;
  return relate(fact.right == theory_.yes ? relation : opposite(relation), fact.left[0], fact.left[1]);
}

std::vector<Constraint> Polynomials::negations(Equality claim) {
  Builtin relation = Builtin::NotEqual;
  if (is_test(claim)) {
    const Builtin tested = theory_.head(claim.left).builtin;
    relation = claim.right == theory_.yes ? opposite(tested) : tested;
    claim = {claim.left[0], claim.left[1]};
  }
  if (!theory_.sorts[theory_.sort_of(claim.left)].is_comparable) return {};
  if (relation != Builtin::NotEqual) return {*relate(relation, claim.left, claim.right)};
  return {*relate(Builtin::Less, claim.left, claim.right), *relate(Builtin::Greater, claim.left, claim.right)};
}

void Polynomials::add_atoms(Term term, std::vector<Term>& atoms) const {
  check_depth();
  if (!term.is_application() || !(theory_.head(term).is_ring_operation() || theory_.head(term).is_comparison())) {
    return atoms.push_back(term);
  }
  for (const Term operand : term.arguments()) {
    theory_.is_comparison(operand) ? atoms.push_back(operand) : add_atoms(operand, atoms);
  }
}

bool Polynomials::shows_numbers(Equality fact) const {
  const Term number = theory_.is_comparison(fact.left) ? fact.left[0] : fact.left;
  // `x == y` can be decided without a look at either, but the orders on Int cannot.
  const bool is_strict = !theory_.is_comparison(fact.left) || theory_.head(fact.left).builtin >= Builtin::Less;
  return theory_.sort_of(number) == kIntSort && is_strict && theory_.is_value(fact.right);
}

}  // namespace valley::induct
