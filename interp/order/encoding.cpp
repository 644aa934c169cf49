#include "interp/order/encoding.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "interp/order/families.hpp"
#include "interp/order/multisets.hpp"

namespace valley::order {
namespace {

constexpr std::size_t kWeightBits = 4;

}  // namespace

Encoding::Encoding(const Specification& specification, const Parameters& start, Circuit& circuit)
    : circuit_(circuit), start_(start) {
  std::vector<Given> given(start.letters.size());
  for (const Given& listed : specification.letters) given[listed.letter] = listed;
  letters_.push_back({.weight = Circuit::constant(1)});
  for (std::size_t f = 1; f < given.size(); ++f)
    letters_.push_back(unknowns_of(start.letters[f], given[f], given.size()));
  for (std::size_t i = 1; i < specification.letters.size(); ++i) {
    circuit_.require(precedes(specification.letters[i - 1].letter, specification.letters[i].letter));
  }
  if (start.family == Family::Kbo) require_admissible_weights();
}

Encoding::Unknowns Encoding::unknowns_of(const Traits& letter, const Given& given, std::size_t levels) {
  Unknowns unknowns{.level = circuit_.input(static_cast<std::uint64_t>(letter.rank), std::bit_width(levels))};
  if (start_.family == Family::Kbo) {
    unknowns.weight = given.weight ? Circuit::constant(*given.weight) : circuit_.input(letter.weight, kWeightBits);
  }
  if (letter.theory != Theory::Free && start_.family != Family::Kbo) unknowns.multiset = kTrue;
  if (start_.family == Family::Lpo || letter.arity < 2 || letter.theory != Theory::Free) return unknowns;
  const auto has = [&](Status status) {
    if (given.status) return given.status == status ? kTrue : kFalse;
    return circuit_.input(letter.status == status);
  };
  unknowns.from_right = has(Status::RightToLeft);
  if (start_.family != Family::Kbo) unknowns.multiset = has(Status::Multiset);
  return unknowns;
}

void Encoding::require_admissible_weights() {
  // A unary letter of weight 0 takes the top level, which holds at most one letter.
  Bit top_is_taken = kFalse;
  for (std::size_t f = 1; f < letters_.size(); ++f) {
    const Bit has_weight = circuit_.any(letters_[f].weight);
    const Bit is_top = circuit_.all(letters_[f].level);
    if (start_.letters[f].arity == 0) circuit_.require(has_weight);
    if (start_.letters[f].arity == 1) circuit_.require(circuit_.any({has_weight, is_top}));
    circuit_.require(-circuit_.all({top_is_taken, is_top}));
    top_is_taken = circuit_.any({top_is_taken, is_top});
  }
}

Bit Encoding::precedes(Letter f, Letter g) {
  if (g == kLeast) return kTrue;
  const auto [known, is_new] = precedences_.try_emplace({f, g});
  if (is_new) known->second = circuit_.greater(letters_[f].level, letters_[g].level);
  return known->second;
}

Bit Encoding::greater(Flat s, Flat t) {
  check_depth();
  if (t.is_variable()) return Ranking().exceeds(s, t.variable()) ? kTrue : kFalse;
  if (s.is_variable() || s == t) return kFalse;
  const auto [known, is_new] = comparisons_.try_emplace({s.begin(), t.begin()}, kFalse);
  const auto is_missing = [&](Cell cell) { return cell.is_variable() && !s.has_variable(cell.variable()); };
  if (is_new && std::none_of(t.begin(), t.end(), is_missing)) {
    known->second = start_.family == Family::Kbo ? weight_greater(s, t) : path_greater(s, t);
  }
  return known->second;
}

Bit Encoding::path_greater(Flat s, Flat t) {
  std::vector<Bit> ways;
  for (const Flat argument : s.arguments()) {
    ways.push_back(argument == t ? kTrue : greater(argument, t));
    if (ways.back() == kTrue) return kTrue;
  }
  std::vector<Bit> by_head;
  if (s.head() == t.head()) {
    const Bit multiset = letters_[s.head()].multiset;
    if (multiset != kFalse) ways.push_back(circuit_.all({multiset, multiset_greater(s, t)}));
    if (multiset == kTrue) return circuit_.any(std::move(ways));
    by_head = {-multiset, lexicographically_greater(s, t)};
  } else {
    by_head = {precedes(s.head(), t.head())};
  }
  for (const Flat argument : t.arguments()) by_head.push_back(greater(s, argument));
  ways.push_back(circuit_.all(std::move(by_head)));
  return circuit_.any(std::move(ways));
}

Bit Encoding::lexicographically_greater(Flat s, Flat t) {
  const auto under = [&](Status status, Bit has_status) {
    const auto [a, b] = first_difference(s, t, status);
    return has_status == kFalse ? kFalse : circuit_.all({has_status, greater(a, b)});
  };
  const Bit from_right = letters_[s.head()].from_right;
  return circuit_.any({under(Status::LeftToRight, -from_right), under(Status::RightToLeft, from_right)});
}

Bit Encoding::multiset_greater(Flat s, Flat t) {
  std::vector<Flat> ours;
  std::vector<Flat> theirs;
  for (const Flat a : s.arguments()) ours.push_back(a);
  for (const Flat b : t.arguments()) theirs.push_back(b);
  cancel_common(ours, theirs);
  std::vector<Bit> covered;
  for (const Flat b : theirs) {
    std::vector<Bit> ways;
    for (const Flat a : ours) ways.push_back(greater(a, b));
    covered.push_back(circuit_.any(std::move(ways)));
  }
  return ours.empty() ? kFalse : circuit_.all(std::move(covered));
}

Bit Encoding::weight_greater(Flat s, Flat t) {
  std::map<std::int32_t, std::int64_t> surplus;
  for (const Cell cell : s) ++surplus[cell.head];
  for (const Cell cell : t) --surplus[cell.head];
  Bits ours;
  Bits theirs;
  for (const auto& [head, count] : surplus) {
    if (head < 0 && count < 0) return kFalse;
    const Bits weight = head < 0 ? Circuit::constant(1) : letters_[head].weight;
    Bits& sum = count > 0 ? ours : theirs;
    sum = circuit_.add(sum, circuit_.scale(weight, static_cast<std::uint64_t>(std::abs(count))));
  }
  const Bit on_a_tie = s.head() == t.head() ? lexicographically_greater(s, t) : precedes(s.head(), t.head());
  return circuit_.any({circuit_.greater(ours, theirs), circuit_.all({-circuit_.greater(theirs, ours), on_a_tie})});
}

void Encoding::keep_defaults() {
  for (std::size_t f = 1; f < letters_.size(); ++f) {
    const Unknowns& letter = letters_[f];
    const auto keep = [&](Bit bit, bool value) { circuit_.try_to_require(value ? bit : -bit); };
    if (letter.multiset != kTrue) keep(letter.multiset, start_.letters[f].status == Status::Multiset);
    keep(letter.from_right, start_.letters[f].status == Status::RightToLeft);
    for (std::size_t i = letter.weight.size(); i-- > 0;)
      keep(letter.weight[i], (start_.letters[f].weight >> i & 1U) != 0);
  }
}

Parameters Encoding::decode() const {
  Parameters found = start_;
  std::vector<std::size_t> ascending(letters_.size());
  std::iota(ascending.begin(), ascending.end(), 0);
  std::ranges::sort(ascending, {}, [&](std::size_t f) {
    return std::pair(circuit_.value(letters_[f].level), start_.letters[f].rank);
  });
  std::int64_t rank = 0;
  for (const std::size_t f : ascending) {
    Traits& letter = found.letters[f];
    letter.rank = rank++;
    letter.status = circuit_.value(letters_[f].from_right) ? Status::RightToLeft : Status::LeftToRight;
    if (circuit_.value(letters_[f].multiset)) letter.status = Status::Multiset;
    if (found.family == Family::Kbo) letter.weight = static_cast<std::uint32_t>(circuit_.value(letters_[f].weight));
  }
  return found;
}

}  // namespace valley::order
