#include "interp/order/search.hpp"

#include <algorithm>
#include <deque>
#include <numeric>
#include <random>

#include "interp/order/bad_order.hpp"
#include "interp/order/encoding.hpp"
#include "interp/order/families.hpp"

namespace valley::order {
namespace {

/// The formula for `s > t` can be as large as the product of their sizes. Larger wishes are left to chance.
constexpr std::uint64_t kLargestComparison = 20'000;
/// With more letters than this, to settle the parameters one by one would take too many searches.
constexpr std::size_t kMostLettersToTidy = 60;
constexpr int kLocalMoves = 200;
constexpr std::size_t kMovesPerLetter = 8;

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

/// The associative path condition: only constants are below an AC letter, and then below each.
void lower_ac_letters(std::vector<Traits>& letters) {
  const std::int64_t highest = highest_ac_rank(letters);
  for (Traits& letter : letters) {
    if (letter.arity == 0 && letter.rank <= highest) continue;
    letter.rank += std::ssize(letters) * (letter.theory == Theory::AssociativeCommutative ? 1 : 2);
  }
  impose_precedence({}, letters);
}

/// The admissible order nearest to `liked` that meets the specification.
Parameters conform(const Specification& specification, Parameters liked) {
  liked.family = specification.family;
  liked.least_value = specification.least_value;
  impose_precedence(specification, liked.letters);
  if (liked.family == Family::Apo) lower_ac_letters(liked.letters);
  for (Traits& letter : liked.letters) {
    const bool takes_status = liked.family == Family::Rpo || liked.family == Family::Apo ||
                              (liked.family == Family::Kbo && letter.status != Status::Multiset);
    if (!takes_status || letter.theory != Theory::Free) letter.status = Status::LeftToRight;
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
    try {
      proposal.granted.push_back(
          std::ranges::all_of(wish.lesser, [&](Flat t) { return order->greater(wish.greater, t); }));
    } catch (const TooDeep&) {
      proposal.granted.push_back(false);
    }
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

/// Appends a canonical term with each nest as one node, as the encoding of a path order takes it.
void write_flattened(Flat term, const Theories& theories, Cells& out) {
  check_depth();
  const std::size_t start = out.size();
  out.push_back(*term.begin());
  for (const Flat operand : theories.operands(term)) write_flattened(operand, theories, out);
  out[start].size = static_cast<std::uint32_t>(out.size() - start);
}

/// The wishes as the encoding takes them. Their terms are kept in `storage`.
std::vector<Wish> encodable(std::span<const Wish> wishes, const Parameters& parameters, std::deque<Cells>& storage) {
  std::vector<Wish> copies(wishes.begin(), wishes.end());
  const Theories theories = parameters.theories();
  const auto convert = [&](Flat& term) {
    if (theories.are_free(term)) return;
    term = Flat(storage.emplace_back(theories.canonical(term)));
    if (parameters.family == Family::Kbo) return;
    write_flattened(term, theories, storage.emplace_back());
    term = Flat(storage.back());
  };
  for (Wish& wish : copies) {
    convert(wish.greater);
    std::ranges::for_each(wish.lesser, convert);
  }
  return copies;
}

Proposal solve(const Specification& specification, Proposal start, std::span<const Wish> wishes, Meter& meter) {
  std::deque<Cells> storage;
  Circuit circuit(meter);
  Encoding encoding(specification, start.parameters, circuit);
  std::vector<Bit> bits;
  for (const Wish& wish : encodable(wishes, start.parameters, storage)) bits.push_back(encode(wish, encoding, circuit));
  if (!circuit.try_to_require(circuit.all(bits))) {
    if (!circuit.try_to_require(kTrue)) return start;
    for (const Bit bit : bits) circuit.try_to_require(bit);
  }
  if (start.parameters.letters.size() <= kMostLettersToTidy) encoding.keep_defaults();
  Parameters found = encoding.decode();
  if (!found.theories().is_empty()) found = conform(specification, std::move(found));
  if (!is_admissible(found)) return start;
  Proposal proposal = judge(std::move(found), wishes, meter);
  return proposal.granted >= start.granted ? proposal : start;
}

/// Linear, but for a letter with a theory. `a*x*y + b*(x + y) + c` is associative just when `a*c = b*b - b`.
Interpretation draw_interpretation(const Traits& letter, std::uint64_t least_value, std::minstd_rand& random) {
  Interpretation sum = sum_of_arguments(letter.arity, random() % 4 + (letter.arity == 0 ? least_value : 0));
  if (letter.theory == Theory::Free) {
    for (std::uint32_t i = 0; i < letter.arity; ++i) sum[i].coefficient = 1 + random() % 5 / 2;
    return sum;
  }
  if (random() % 2 == 0) return sum;
  const std::uint64_t b = 1 + random() % 2;
  const std::uint64_t a = 1 + random() % 2;
  if (letter.theory == Theory::Commutative && random() % 2 == 0) {
    sum[0].coefficient = sum[1].coefficient = 1 + b;
    return sum;
  }
  Interpretation product = sum_of_arguments(2, (b * b - b) / a);
  product[0].coefficient = product[1].coefficient = b;
  product.insert(product.begin(), {a, {0, 1}});
  return product;
}

std::ptrdiff_t count_granted(const Proposal& proposal) {
  return std::count(proposal.granted.begin(), proposal.granted.end(), true);
}

/// Moves one letter at a time in the precedence, or changes its status or weight, unless fewer wishes are then granted.
Proposal reshuffle(const Specification& specification, Proposal best, std::span<const Wish> wishes, Meter& meter) {
  std::minstd_rand random(static_cast<std::uint32_t>(meter.work()));
  const std::size_t letters = best.parameters.letters.size();
  Proposal current = best;
  for (std::size_t move = 0; move < kMovesPerLetter * letters && count_granted(best) < std::ssize(wishes); ++move) {
    meter.tick(20 * letters);
    Parameters changed = current.parameters;
    for (Traits& letter : changed.letters) letter.rank *= 2;
    Traits& letter = changed.letters[random() % letters];
    letter.rank = static_cast<std::int64_t>(2 * (random() % letters) + 1);
    if (random() % 3 == 0) letter.status = static_cast<Status>(random() % 3);
    if (random() % 3 == 0) letter.weight = random() % 4;
    Proposal proposal = judge(conform(specification, std::move(changed)), wishes, meter);
    if (proposal.granted > best.granted) best = proposal;
    if (count_granted(proposal) >= count_granted(current)) current = std::move(proposal);
  }
  return best;
}

/// Gives one letter at a time a new interpretation, and keeps it unless the wishes fare worse.
Proposal climb(const Specification& specification, Proposal best, std::span<const Wish> wishes, Meter& meter) {
  std::vector<bool> is_fixed(best.parameters.letters.size());
  is_fixed[kLeast] = true;
  for (const Given& given : specification.letters) is_fixed[given.letter] = given.interpretation.has_value();
  std::minstd_rand random(static_cast<std::uint32_t>(meter.work()));
  for (int move = 0; move < kLocalMoves && count_granted(best) < std::ssize(wishes); ++move) {
    const std::size_t f = random() % is_fixed.size();
    if (is_fixed[f]) continue;
    meter.tick(50 * is_fixed.size());
    Parameters changed = best.parameters;
    Traits& letter = changed.letters[f];
    letter.interpretation = draw_interpretation(letter, changed.least_value, random);
    Proposal proposal = judge(std::move(changed), wishes, meter);
    if (count_granted(proposal) >= count_granted(best)) best = std::move(proposal);
  }
  return best;
}

}  // namespace

Proposal find_order(const Specification& specification, const Parameters& liked, std::span<const Wish> wishes,
                    Meter& meter) {
  if (specification.family == Family::Apo && liked.ac_letters() > 2) {
    throw BadOrder("`apo` allows at most two associative and commutative symbols; `rpo` allows any number");
  }
  Proposal start = judge(conform(specification, liked), wishes, meter);
  if (std::find(start.granted.begin(), start.granted.end(), false) == start.granted.end()) return start;
  if (specification.family == Family::Poly) return climb(specification, std::move(start), wishes, meter);
  Proposal solved = solve(specification, std::move(start), wishes, meter);
  return liked.theories().is_empty() ? solved : reshuffle(specification, std::move(solved), wishes, meter);
}

}  // namespace valley::order
