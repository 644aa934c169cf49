// The symbols and equations that bear on a claim, and what `check` guarantees of them.
#pragma once

#include <span>
#include <string>
#include <unordered_set>
#include <vector>

#include "interp/check/guarantees.hpp"
#include "interp/induct/specialise.hpp"

namespace valley::induct {

/// All that some terms lead to: by rules, by closures, and by the constructors of the types on the way.
class Reach {
 public:
  explicit Reach(const Program& program) : program_(program) {}

  /// A term or a type.
  void add(Term term);
  void add(const Rule& rule);
  bool has(SymbolId symbol) const { return seen_.contains(symbol); }
  /// In the order in which they were met.
  const std::vector<SymbolId>& symbols() const { return symbols_; }

 private:
  void note(Term term);
  void note(SymbolId symbol);
  void follow(SymbolId symbol);

  const Program& program_;
  std::unordered_set<SymbolId> seen_;
  std::vector<SymbolId> symbols_;
  std::size_t followed_ = 0;
};

struct Relevance {
  struct Result {
    const Rule* rule;
    bool over_values;
    /// Whether its proof may have compared values of its type parameters.
    bool compares;
  };

  std::vector<const Rule*> equations;
  std::vector<Result> results;
  check::Guarantees guarantees;
  /// Why distinct values may be equal. Empty if they cannot be.
  std::string doubt;
};

/// Throws Unsuitable if the claim may make a choice.
Relevance relevance_to(const Program& program, const Rule& claim, EarlierResults earlier, Budget& budget);

}  // namespace valley::induct
