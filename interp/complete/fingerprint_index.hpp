// Finds the places in clauses whose terms may unify with a term, or be instances of it (after Schulz, "Fingerprint
// indexing for paramodulation and rewriting", 2012).
//
// A fingerprint packs a few bits of the symbols at sixteen fixed positions into one word. Terms with one head lie
// in one array, and a few instructions on each fingerprint rule most of them out. Nothing is sampled below a letter
// with a theory, whose arguments have no fixed positions.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "interp/complete/clause.hpp"
#include "interp/order/meter.hpp"
#include "interp/order/theories.hpp"

namespace valley::prover {

using FactId = std::uint32_t;

struct Place {
  FactId fact = 0;
  std::uint32_t offset = 0;
};

class FingerprintIndex {
 public:
  explicit FingerprintIndex(order::Meter& meter, order::Theories theories = {})
      : meter_(meter), theories_(std::move(theories)) {}

  void insert(Flat term, Place place);
  /// Erases each place in that clause.
  void erase(FactId fact, const Clause& clause);

  std::vector<Place> maybe_unifiable(Flat term) const;
  std::vector<Place> maybe_instances(Flat term) const;

 private:
  struct Fingerprint {
    std::uint64_t symbols = 0;
    /// Covers the positions that hold a symbol.
    std::uint64_t known = 0;
  };

  struct Entry {
    Fingerprint print;
    Place place;
  };

  void sample(Flat term, std::uint32_t position, Fingerprint& print) const;
  Fingerprint fingerprint_of(Flat term) const;
  static std::size_t shelf_of(Cell cell) { return cell.is_variable() ? 0 : static_cast<std::size_t>(cell.head) + 1; }
  template <typename Fits>
  std::vector<Place> collect(Flat term, const Fits& fits) const;

  order::Meter& meter_;
  order::Theories theories_;
  /// The variables, and then one for each letter.
  std::vector<std::vector<Entry>> shelves_ = std::vector<std::vector<Entry>>(1);
};

}  // namespace valley::prover
