// Keeping apart the instances of a polymorphic function whose value may depend on the types.
//
// A term does not hold its types. That is harmless for a function whose rules settle every call. But `(head nil)` is
// some unspecified value at each type, with no tie between them, and a quantifier over a type parameter may hold at one
// type and fail at another. So such a function, and each polymorphic one that uses it, gets a copy for each type at
// which it is used. The copy has the same name, and is defined as the original is.
#pragma once

#include <functional>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include "lang/program/program.hpp"
#include "lang/term/substitution.hpp"

namespace valley::tip {

class Instances {
 public:
  /// Gives `copy` its rules. `types` has what each type parameter stands for.
  using Define = std::function<void(SymbolId copy, const Substitution& types)>;

  explicit Instances(Program& program) : program_(program) {}

  void add_dependent(SymbolId function, Define define) { definitions_[function] = std::move(define); }
  bool is_dependent(SymbolId function) const { return definitions_.contains(function); }

  /// The copy of a dependent function for these types of its parameters. Throws SourceError when they grow without end.
  SymbolId copy_of(SymbolId function, std::span<const Term> types, Span use);
  /// Defines the copies made so far, and those that they need in turn.
  void define_copies();

 private:
  Program& program_;
  std::unordered_map<SymbolId, Define> definitions_;
  /// By the function, applied to the types.
  std::unordered_map<Term, SymbolId> copies_;
  std::vector<Term> undefined_;
};

}  // namespace valley::tip
