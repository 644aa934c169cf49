#include "interp/complete/fingerprint_index.hpp"

#include <algorithm>

namespace valley::prover {

/// Positions are numbered as in a binary heap, with the root at 1. Those sampled are 2 to 16 and 32.
void FingerprintIndex::sample(Flat term, std::uint32_t position, Fingerprint& print) const {
  constexpr std::uint64_t kNibble = 15;
  if (term.is_variable() || (position > 16 && position != 32)) return;
  if (position > 1) {
    const std::uint32_t shift = 4 * (position == 32 ? 0 : position - 1);
    print.symbols |= (static_cast<std::uint64_t>(term.head()) & kNibble) << shift;
    print.known |= kNibble << shift;
  }
  if (term.size() == 1 || !theories_.is_free(term.head())) return;
  const Flat first = term.first_argument();
  sample(first, 2 * position, print);
  if (first.end() != term.end()) sample(first.next(), 2 * position + 1, print);
}

FingerprintIndex::Fingerprint FingerprintIndex::fingerprint_of(Flat term) const {
  Fingerprint print;
  sample(term, 1, print);
  return print;
}

void FingerprintIndex::insert(Flat term, Place place) {
  const std::size_t shelf = shelf_of(*term.begin());
  if (shelf >= shelves_.size()) shelves_.resize(shelf + 1);
  shelves_[shelf].push_back({fingerprint_of(term), place});
}

void FingerprintIndex::erase(FactId fact, const Clause& clause) {
  std::vector<std::size_t> used;
  for (const Cell cell : clause.cells) used.push_back(shelf_of(cell));
  std::ranges::sort(used);
  used.erase(std::unique(used.begin(), used.end()), used.end());
  for (const std::size_t shelf : used) {
    if (shelf >= shelves_.size()) break;
    meter_.tick(shelves_[shelf].size() / 8);
    std::erase_if(shelves_[shelf], [&](const Entry& entry) { return entry.place.fact == fact; });
  }
}

template <typename Fits>
std::vector<Place> FingerprintIndex::collect(Flat term, const Fits& fits) const {
  std::vector<Place> found;
  const auto scan = [&](const std::vector<Entry>& shelf) {
    meter_.tick(1 + shelf.size() / 8);
    for (const Entry& entry : shelf) {
      if (fits(entry.print)) found.push_back(entry.place);
    }
  };
  if (term.is_variable()) {
    std::ranges::for_each(shelves_, scan);
    return found;
  }
  scan(shelves_[0]);
  if (const std::size_t shelf = shelf_of(*term.begin()); shelf < shelves_.size()) scan(shelves_[shelf]);
  return found;
}

std::vector<Place> FingerprintIndex::maybe_unifiable(Flat term) const {
  return collect(term, [ours = fingerprint_of(term)](Fingerprint theirs) {
    return ((ours.symbols ^ theirs.symbols) & ours.known & theirs.known) == 0;
  });
}

std::vector<Place> FingerprintIndex::maybe_instances(Flat term) const {
  return collect(term, [ours = fingerprint_of(term)](Fingerprint theirs) {
    return (((ours.symbols ^ theirs.symbols) | ~theirs.known) & ours.known) == 0;
  });
}

}  // namespace valley::prover
