// The sorts and operators of a theory, each made when it is first asked for.
#pragma once

#include <span>
#include <unordered_map>
#include <unordered_set>

#include "interp/induct/specialise.hpp"

namespace valley::induct {

class Catalogue {
 public:
  explicit Catalogue(Problem& problem);

  /// Types have no variables. Both throw Unsuitable where polymorphic recursion makes ever larger ones.
  SortId sort(Term type);
  SymbolId operation(SymbolId source, std::span<const SortId> parameters, SortId result);

  /// `left relation right`, for a built-in relation.
  Term compare(SymbolId relation, Term left, Term right);
  /// A new type, about which nothing is known.
  Term new_parameter();

  Theory& theory() const { return theory_; }
  Program& program() const { return program_; }

 private:
  SortId declare(Term type);
  Sort::Kind kind_of(SymbolId type) const;
  void describe(SortId id);

  Program& program_;
  Theory& theory_;
  std::unordered_map<Term, SortId> sorts_;
  std::unordered_map<Term, SymbolId> operators_;
  /// For each sort, those of its fields, or of what its functions take and give.
  std::vector<std::vector<SortId>> components_;
  /// The `sort`s that some operation leads into.
  std::unordered_set<SymbolId> operated_on_;
};

}  // namespace valley::induct
