#include "interp/order/search.hpp"

#include <algorithm>
#include <numeric>
#include <random>

#include "interp/order/encoding.hpp"

namespace valley::order {
namespace {

/// The formula for `s > t` can be as large as the product of their sizes. Larger wishes are left to chance.
constexpr std::uint64_t kLargestComparison = 20'000;
/// With more letters than this, to settle the parameters one by one would take too many searches.
constexpr std::size_t kMostLettersToTidy = 60;
constexpr int kLocalMoves = 200;

/// Numbers the ranks from 0, and deals those of the listed letters out again in the order of the list.
void impose_precedence(const Specification& specification, std::vector<Traits>& letters) {
  std::vector<std::size_t> ascending(letters.size());
  std::iota(ascending.begin(), ascending.end(), 0);
  std::ranges::stable_sort(ascending, {}, [&](std::size_t f) { return std::pair(f != kLeast, letters[f].rank); });
  std::vector<bool> is_listed(letters.size());
  for (const Given& given : specification.letters) is_listed[given.letter] = true;
  if (!specification.letters.empty() && specification.letters[0].weight == 0U) {
    const auto first = std::ranges::find(ascending, specification.letters[0].letter);
    std::rotate(first, first + 1, ascending.end());
  }
  auto listed = specification.letters.rbegin();
  std::int64_t rank = 0;
  for (const std::size_t f : ascending) letters[is_listed[f] ? (listed++)->letter : f].rank = rank++;
}

/// The admissible order nearest to `liked` that meets the specification.
Parameters conform(const Specification& specification, Parameters liked) {
  liked.family = specification.family;
  liked.least_value = specification.least_value;
  impose_precedence(specification, liked.letters);
  for (Traits& letter : liked.letters) {
    const bool takes_status =
        liked.family == Family::Rpo || (liked.family == Family::Kbo && letter.status != Status::Multiset);
    if (!takes_status) letter.status = Status::LeftToRight;
    const bool may_be_weightless =
        letter.arity > 1 || (letter.arity == 1 && letter.rank + 1 == std::ssize(liked.letters));
    if (letter.weight == 0 && !may_be_weightless) letter.weight = 1;
    if (liked.family != Family::Poly) continue;
    letter.interpretation = sum_of_arguments(letter.arity, letter.arity == 0 ? liked.least_value : letter.weight);
  }
  for (const Given& given : specification.letters) {
    Traits& letter = liked.letters[given.letter];
    letter.status = given.status.value_or(letter.status);
    letter.weight = given.weight.value_or(letter.weight);
    letter.interpretation = given.interpretation.value_or(letter.interpretation);
  }
  liked.letters[kLeast].weight = 1;
  return liked;
}

Proposal judge(Parameters parameters, std::span<const Wish> wishes, Meter& meter) {
  const std::unique_ptr<Order> order = make_order(parameters, meter);
  Proposal proposal{.parameters = std::move(parameters)};
  for (const Wish& wish : wishes) {
    proposal.granted.push_back(
        std::ranges::all_of(wish.lesser, [&](Flat t) { return order->greater(wish.greater, t); }));
  }
  return proposal;
}

Bit encode(const Wish& wish, Encoding& encoding, Circuit& circuit) {
  std::vector<Bit> parts;
  for (const Flat t : wish.lesser) {
    if (std::uint64_t{wish.greater.size()} * t.size() > kLargestComparison) return kFalse;
    parts.push_back(encoding.greater(wish.greater, t));
  }
  return circuit.all(std::move(parts));
}

Proposal solve(const Specification& specification, Proposal start, std::span<const Wish> wishes, Meter& meter) {
  Circuit circuit(meter);
  Encoding encoding(specification, start.parameters, circuit);
  std::vector<Bit> bits;
  for (const Wish& wish : wishes) bits.push_back(encode(wish, encoding, circuit));
  if (!circuit.try_to_require(circuit.all(bits))) {
    if (!circuit.try_to_require(kTrue)) return start;
    for (const Bit bit : bits) circuit.try_to_require(bit);
  }
  if (start.parameters.letters.size() <= kMostLettersToTidy) encoding.keep_defaults();
  Parameters found = encoding.decode();
  if (!is_admissible(found)) return start;
  Proposal proposal = judge(std::move(found), wishes, meter);
  return proposal.granted >= start.granted ? proposal : start;
}

/// Gives one letter at a time a new linear interpretation, and keeps it unless the wishes fare worse.
Proposal climb(const Specification& specification, Proposal best, std::span<const Wish> wishes, Meter& meter) {
  std::vector<bool> is_fixed(best.parameters.letters.size());
  is_fixed[kLeast] = true;
  for (const Given& given : specification.letters) is_fixed[given.letter] = given.interpretation.has_value();
  std::minstd_rand random(static_cast<std::uint32_t>(meter.work()));
  const auto count = [](const Proposal& proposal) {
    return std::count(proposal.granted.begin(), proposal.granted.end(), true);
  };
  for (int move = 0; move < kLocalMoves && count(best) < std::ssize(wishes); ++move) {
    const std::size_t f = random() % is_fixed.size();
    if (is_fixed[f]) continue;
    meter.tick(50 * is_fixed.size());
    Parameters changed = best.parameters;
    Traits& letter = changed.letters[f];
    letter.interpretation =
        sum_of_arguments(letter.arity, random() % 4 + (letter.arity == 0 ? changed.least_value : 0));
    for (std::uint32_t i = 0; i < letter.arity; ++i) letter.interpretation[i].coefficient = 1 + random() % 5 / 2;
    Proposal proposal = judge(std::move(changed), wishes, meter);
    if (count(proposal) >= count(best)) best = std::move(proposal);
  }
  return best;
}

}  // namespace

Proposal find_order(const Specification& specification, const Parameters& liked, std::span<const Wish> wishes,
                    Meter& meter) {
  Proposal start = judge(conform(specification, liked), wishes, meter);
  if (std::find(start.granted.begin(), start.granted.end(), false) == start.granted.end()) return start;
  if (specification.family == Family::Poly) return climb(specification, std::move(start), wishes, meter);
  return solve(specification, std::move(start), wishes, meter);
}

}  // namespace valley::order
