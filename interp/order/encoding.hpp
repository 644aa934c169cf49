// A path order or KBO whose parameters are the unknowns of a circuit. Of an order modulo AC it is only a likeness:
// a path order takes the arguments of a letter with a theory as a multiset, and there may be any number of them.
#pragma once

#include <map>
#include <utility>
#include <vector>

#include "interp/order/circuit.hpp"
#include "interp/order/specification.hpp"

namespace valley::order {

class Encoding {
 public:
  /// Requires that the order be admissible and meet the specification, which `start` does.
  Encoding(const Specification& specification, const Parameters& start, Circuit& circuit);

  /// Implies `s > t`. The terms must stay in place while the encoding lives.
  Bit greater(Flat s, Flat t);

  /// Requires each weight and status of `start` that the solution can do with.
  void keep_defaults();

  /// The order in the circuit's solution.
  Parameters decode() const;

 private:
  struct Unknowns {
    Bits level;
    Bits weight;
    Bit from_right = kFalse;
    Bit multiset = kFalse;
  };

  Unknowns unknowns_of(const Traits& letter, const Given& given, std::size_t levels);
  void require_admissible_weights();
  Bit precedes(Letter f, Letter g);
  Bit path_greater(Flat s, Flat t);
  Bit weight_greater(Flat s, Flat t);
  Bit lexicographically_greater(Flat s, Flat t);
  Bit multiset_greater(Flat s, Flat t);

  Circuit& circuit_;
  const Parameters& start_;
  std::vector<Unknowns> letters_;
  std::map<std::pair<Letter, Letter>, Bit> precedences_;
  std::map<std::pair<const Cell*, const Cell*>, Bit> comparisons_;
};

}  // namespace valley::order
