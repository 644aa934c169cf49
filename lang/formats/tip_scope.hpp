// The names that a TIP file has declared so far: its sorts and its functions.
//
// A type parameter is a variable, numbered by its place in the `par` that binds it. The connectives, the selectors and
// the testers become rules of the program when they are first used. The faults are thrown as SourceError.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "lang/formats/phrase.hpp"
#include "lang/formats/tip_instances.hpp"
#include "lang/program/families.hpp"
#include "lang/program/program.hpp"

namespace valley::tip {

/// The names after a `par`.
using TypeParameters = std::span<const Phrase>;

/// `(par (a b) x)` as its names and its `x`. Anything else has no parameters.
std::pair<TypeParameters, const Phrase*> without_par(const Phrase& phrase);
/// The parts of a list, of which there must be `count`. `shape` shows the user what is due.
std::span<const Phrase> parts_of(const Phrase& phrase, std::optional<std::size_t> count, std::string_view shape);
std::string_view name_of(const Phrase& phrase);

/// Whether each parameter occurs in one of the types.
bool shows_all(TypeParameters parameters, std::span<const Term> types);

enum class Connective : std::uint8_t { Not, And, Or };

class Scope {
 public:
  explicit Scope(Program& program) : program_(program), families_(program), instances_(program) {}

  Program& program() const { return program_; }
  Families& families() { return families_; }
  Instances& instances() { return instances_; }

  SymbolId declare_sort(const Phrase& name, SymbolKind kind, std::size_t arity);
  SymbolId declare(const Phrase& name, SymbolKind kind, std::vector<Term> parameters, Term result);
  void declare_selector(const Phrase& name, SymbolId constructor, std::uint32_t field);
  /// A function that the file does not name. It is called `name`, with primes if that is taken.
  SymbolId add_helper(std::string name, Origin origin, std::vector<Term> parameters, Term result);

  Term type(const Phrase& phrase, TypeParameters parameters);
  /// Only what is declared before the place of `name` counts, so an expression means the same when it is read again.
  std::optional<SymbolId> find(const Phrase& name);
  /// As `find`, but a name that is not declared is a fault.
  SymbolId function(const Phrase& name);

  /// Whether an expression has a quantifier, or names a function whose instances are kept apart.
  bool may_depend_on_types(const Phrase& expression) const;

  SymbolId connective(Connective which);
  SymbolId tester(SymbolId constructor, Span span);
  /// SMT-LIB's `div` or `mod`, whose remainder is never negative.
  SymbolId euclidean(SymbolId rounding_down, Span span);

 private:
  struct Field {
    SymbolId constructor;
    std::uint32_t position;
  };

  void add_name(const Phrase& name);
  bool is_declared_later(std::string_view name, Span use) const;
  SymbolId add_selector(const Phrase& name, Field field);
  /// Whether its selectors are polymorphic, and unspecified on other constructors.
  bool has_dependent_selectors(SymbolId constructor) const;
  /// The constructor applied to the variables 0, 1, ...
  Rule pattern_rule(SymbolId function, SymbolId constructor, Span span);

  Program& program_;
  Families families_;
  Instances instances_;
  std::unordered_map<std::string_view, SymbolId> sorts_{{"Int", builtin::kInt}, {"Bool", builtin::kBool}};
  std::unordered_map<std::string_view, SymbolId> functions_{{"true", builtin::kTrue}, {"false", builtin::kFalse}};
  std::unordered_map<std::string_view, std::uint32_t> declared_at_;
  std::unordered_map<std::string_view, Field> unused_selectors_;
  std::unordered_map<std::string, std::uint32_t> helper_counts_;
  std::unordered_map<Connective, SymbolId> connectives_;
  /// Testers by their constructors, and Euclidean operations by those that round down.
  std::unordered_map<SymbolId, SymbolId> derived_;
};

}  // namespace valley::tip
