#include "interp/order/order.hpp"

#include <algorithm>
#include <cassert>

#include "interp/order/families.hpp"

namespace valley::order {
namespace {

bool is_admissible(const Traits& letter, const Parameters& parameters, std::int64_t top_rank) {
  if (letter.theory != Theory::Free && letter.status != Status::LeftToRight) return false;
  switch (parameters.family) {
    case Family::Lpo: return letter.status == Status::LeftToRight;
    case Family::Rpo:
    case Family::Apo: return true;
    case Family::Kbo:
      return letter.status != Status::Multiset &&
             (letter.weight > 0 || letter.arity > 1 || (letter.arity == 1 && letter.rank == top_rank));
    case Family::Poly: break;
  }
  return is_monotone(letter.interpretation, letter.arity, parameters.least_value) &&
         is_compatible(letter.interpretation, letter.theory);
}

}  // namespace

Interpretation sum_of_arguments(std::uint32_t arity, std::uint64_t constant) {
  Interpretation sum;
  for (std::uint32_t i = 0; i < arity; ++i) sum.push_back({1, {i}});
  if (constant > 0 || arity == 0) sum.push_back({constant, {}});
  return sum;
}

void Parameters::extend(std::uint32_t arity, Theory theory) {
  Traits letter{.arity = arity, .theory = theory};
  if (family == Family::Poly) letter.interpretation = sum_of_arguments(arity, least_value);
  if (!letters.empty()) letter.rank = letters[kLeast].rank--;
  letters.push_back(std::move(letter));
}

Theories Parameters::theories() const {
  Theories found;
  for (Letter f = 0; f < std::ssize(letters); ++f) found.set(f, letters[f].theory);
  return found;
}

std::ptrdiff_t Parameters::ac_letters() const {
  return std::ranges::count(letters, Theory::AssociativeCommutative, &Traits::theory);
}

bool is_admissible(const Parameters& parameters) {
  if (parameters.family == Family::Apo && parameters.ac_letters() > 2) return false;
  std::vector<std::int64_t> ranks;
  for (const Traits& letter : parameters.letters) ranks.push_back(letter.rank);
  std::ranges::sort(ranks);
  if (ranks.empty() || std::ranges::adjacent_find(ranks) != ranks.end()) return false;
  const Traits& least = parameters.letters[kLeast];
  return least.rank == ranks.front() && least.arity == 0 && least.weight == 1 &&
         std::ranges::all_of(parameters.letters,
                             [&](const Traits& letter) { return is_admissible(letter, parameters, ranks.back()); });
}

std::unique_ptr<Order> make_order(const Parameters& parameters, Meter& meter) {
  assert(is_admissible(parameters));
  if (parameters.family == Family::Kbo) return make_knuth_bendix_order(parameters, meter);
  if (parameters.family == Family::Poly) return make_polynomial_order(parameters, meter);
  if (parameters.family == Family::Apo) return make_associative_path_order(parameters, meter);
  return make_path_order(parameters, meter);
}

}  // namespace valley::order
