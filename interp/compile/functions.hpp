// The functions that the machine can call, and what the compiler knows about each.
//
// A function is analysed when it is first asked for, together with all that it can reach.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "interp/compile/mode.hpp"
#include "interp/compile/tree.hpp"
#include "interp/compile/word.hpp"

namespace valley {

/// A set of things that evaluating a term may do.
using Effects = std::uint8_t;

namespace effect {
/// It is more than data.
inline constexpr Effects kCalls = 1;
/// It reaches `?` or an extra variable.
inline constexpr Effects kSearches = 2;
/// It reaches rules that may disagree, which is a choice too when solving.
inline constexpr Effects kConflicts = 4;
/// It applies a function value.
inline constexpr Effects kApplies = 8;
/// It reaches a function that can tell a stuck argument from a failure.
inline constexpr Effects kObserves = 16;
}  // namespace effect

/// A bit for each of the first 64 members of some list.
using Mask = std::uint64_t;
constexpr bool has(Mask mask, std::size_t place) { return place < 64 && (mask >> place & 1U) != 0; }

/// A call on a node of `constructor` is the node's argument at `place`.
struct Selection {
  SymbolId constructor;
  std::uint32_t place;
};

struct Function {
  std::uint32_t arity = 0;
  Tree tree;
  /// Of a function that the compiler made: the term over its parameters that a call stands for.
  Term body;
  /// Whether it is a specialised copy of the function that heads `body`.
  bool is_copy = false;
  /// Of a probe: the function whose `otherwise` rules it decides on.
  std::optional<SymbolId> probes;
  /// Of a relation: the function whose result it unifies with its last argument.
  std::optional<FunctionId> relates;

  /// The parameters that are evaluated whenever the call has a normal form.
  Mask needed = 0;
  Effects effects = 0;
  /// Those of the conditions of its own rules.
  Effects condition_effects = 0;
  bool recursive = false;
  /// Whether a call that no rule rewrites is still of use: it is a constructor's, or a left side looks for it.
  bool matchable = false;

  bool is_total() const { return matchable || tree.otherwise != kNoRule; }
};

class Functions {
 public:
  explicit Functions(const Program& program);

  const Program& program() const { return program_; }
  /// Extends the program's store.
  TermStore& terms() { return terms_; }
  std::size_t size() const { return functions_.size(); }

  /// Terms of this store may also call specialised functions, which take after the symbols that they copy.
  bool is_symbol(SymbolId id) const { return index_of(id) < program_.signature.size(); }
  SymbolId original(SymbolId id) const { return is_symbol(id) ? id : functions_[index_of(id)].body.symbol(); }
  const Symbol& symbol(SymbolId id) const { return program_.signature[original(id)]; }
  bool is_free(SymbolId id) const { return is_symbol(id) && program_.is_free(id); }

  /// Of a function that has been analysed.
  std::uint32_t arity_of(FunctionId id) const { return functions_[id].arity; }
  /// References stay valid.
  const Function& operator[](FunctionId id);
  const Function& operator[](SymbolId id) { return (*this)[index_of(id)]; }

  /// The rules of a function of one parameter that only take a part out of it, as far as it has been analysed.
  std::span<const Selection> selections(FunctionId id) const {
    return id < selections_.size() ? std::span(selections_[id]) : std::span<const Selection>();
  }

  /// The function that rewrites to `body`, whose variables are its parameters.
  FunctionId lift(Term body, std::uint32_t arity);
  /// The copy of a function for the instances of `call`. There is none once there are too many.
  std::optional<FunctionId> specialisation(Term call, std::uint32_t arity);
  /// The function that tells whether all plain rules of `id` fail for every value of the unknowns.
  FunctionId probe(SymbolId id);
  /// The function that takes one argument more than `id`, unifies that with the result, and gives `true`.
  FunctionId relation(FunctionId id);
  std::vector<const Rule*> rules_of(SymbolId id) const;

  /// The term belongs to `terms()`.
  Effects effects(Term term);
  /// Those of the symbol alone.
  Effects effects(SymbolId id);
  /// Whether evaluating twice gives the same result twice.
  bool is_deterministic(Effects effects, Mode mode);
  /// A term without variables applies only the closures that it makes, and their effects are among its own.
  bool is_deterministic(Term term, Effects some, Mode mode) {
    return is_deterministic(term.is_ground() ? some & ~effect::kApplies : some, mode);
  }
  /// Whether the rules' tests run as a search of their own, so that it is known when they have all failed.
  bool is_guarded(const Function& function, Mode mode);

 private:
  struct Visit;

  FunctionId add(Function function);
  void find_matchable(const Rule& rule);
  std::vector<Term> irreducible_patterns(SymbolId id);
  std::vector<FunctionId> prepare(FunctionId id);
  void optimise(Function& function);
  std::uint32_t visit(FunctionId id, Visit& state);
  void summarise(std::span<const FunctionId> component, const Visit& state);
  Effects own_effects(const Function& function, SymbolId id) const;

  const Program& program_;
  TermStore terms_;
  std::deque<Function> functions_;
  std::vector<bool> analysed_;
  std::vector<std::vector<Selection>> selections_;
  std::unordered_map<SymbolId, std::vector<Term>> nested_patterns_;
  std::unordered_map<Term, FunctionId> lifted_;
  std::unordered_map<Term, FunctionId> copies_;
  std::unordered_map<SymbolId, FunctionId> probes_;
  std::unordered_map<FunctionId, FunctionId> relations_;
  std::unordered_map<Term, Effects> effects_;
  std::optional<Effects> closure_effects_;
};

}  // namespace valley
