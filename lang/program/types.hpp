// Types while they are being inferred: a graph that unification merges in place.
//
// A symbol's finished type is a Term, whose variables are its parameters. Using it makes an Instance of that Term in
// the graph, and a Freezer turns graph nodes back into Terms. `let` is generalised by levels, as Rémy proposed:
// a variable made within a binding, and tied to nothing outside it, is a parameter of that binding's type.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "lang/program/numerals.hpp"
#include "lang/term/term.hpp"

namespace valley {

enum class Type : std::uint32_t {};
inline constexpr Type kNoType{UINT32_MAX};

/// What stands for each variable of a Term.
struct Instance {
  std::vector<Type> variables;
  /// Of the large subterms, which may be shared.
  std::unordered_map<Term, Type> subterms;
};

class Types {
 public:
  enum class Outcome : std::uint8_t { Unified, Clash, Infinite };

  explicit Types(const Numerals& numerals) : numerals_(numerals) {}

  Type fresh() { return add({.kind = Kind::Open}); }
  /// Some type that has numerals.
  Type numeric() { return add({.kind = Kind::Numeric}); }
  /// A parameter of a signature, while a rule is held to it. It unifies with no other type.
  Type rigid() { return add({.kind = Kind::Rigid}); }
  Type apply(SymbolId symbol, std::span<const Type> arguments);
  Type instantiate(Term type, Instance& instance);

  Outcome unify(Type left, Type right);
  /// Unifies an instance of `type` with `target`. It takes the parts of `target` as they are where it can, without
  /// an occurs check, which keeps deeply nested terms linear.
  Outcome match(Term type, Type target, Instance& instance);

  /// Nothing while the type is open.
  std::optional<SymbolId> symbol_of(Type type);
  bool is_numeric(Type type) { return node(find(type)).kind == Kind::Numeric; }

  void enter_binding() { ++level_; }
  /// Makes parameters of the variables in `type` that belong to the binding alone.
  void leave_binding(Type type);
  /// Ties `type` to the whole clause, so that no binding generalises it.
  void pin(Type type);
  /// A copy with new variables for its parameters.
  Type specialize(Type type);

 private:
  friend class Freezer;

  enum class Kind : std::uint8_t { Open, Numeric, Rigid, Parameter, Applied };

  struct Node {
    Kind kind = Kind::Open;
    SymbolId symbol{};
    std::uint32_t first_argument = 0;
    std::uint32_t arity = 0;
    std::uint32_t level = 0;
    std::uint32_t last_visit = 0;
    /// The node that this one was merged into.
    Type link = kNoType;
    /// Set when the type is known to have no variables.
    Term ground;
  };

  Node& node(Type type) { return nodes_[static_cast<std::uint32_t>(type)]; }
  Type argument(Type type, std::uint32_t position) { return arguments_[node(type).first_argument + position]; }
  Type add(Node made);
  Type find(Type type);
  Outcome bind(Type variable, Type type);
  Type specialize(Type type, std::unordered_map<Type, Type>& copies);
  template <typename Visit>
  void for_each_variable(Type type, const Visit& visit);

  const Numerals& numerals_;
  std::vector<Node> nodes_;
  std::vector<Type> arguments_;
  std::unordered_map<Term, Type> ground_;
  std::vector<Type> unvisited_;
  std::uint32_t level_ = 0;
  std::uint32_t visit_ = 0;
};

/// Turns types into Terms, and numbers their variables in the order that it meets them.
class Freezer {
 public:
  /// A numeric type that is still open comes out as `numeral_type`.
  Freezer(Types& types, TermStore& terms, SymbolId numeral_type = builtin::kInt)
      : types_(types), terms_(terms), numeral_type_(numeral_type) {}

  Term freeze(Type type);
  /// Whether it has met a rigid type.
  bool met_rigid() const { return met_rigid_; }

 private:
  Types& types_;
  TermStore& terms_;
  SymbolId numeral_type_;
  std::unordered_map<Type, Term> frozen_;
  std::uint32_t variables_ = 0;
  bool met_rigid_ = false;
};

}  // namespace valley
