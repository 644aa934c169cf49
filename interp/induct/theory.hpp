// What a proof by induction works on: the part of a program that one claim needs, with one type for each symbol.
//
// A polymorphic function becomes one operator for each type that it is used at, and a variable carries its sort in its
// number. So every term tells its own sort, and whatever is built from well-sorted parts is well-sorted.
//
// Two things that textbooks take for granted must be earned here. A term stands for a *value* only if all its functions
// are shown to be total and terminating: only then may it be split into cases, or put for a lemma's variable. A sort is
// *free* only if the rules are shown to be confluent and none starts with one of its constructors: only then are its
// constructors distinct and injective.
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <span>
#include <string>
#include <vector>

#include "lang/program/program.hpp"
#include "lang/term/subterms.hpp"

namespace valley::induct {

using SortId = std::uint32_t;
using LawId = std::uint32_t;
/// Terms for variables, by their index. No term leaves a variable as it is.
using Binding = std::vector<Term>;

inline constexpr SortId kIntSort = 0, kCharSort = 1, kBoolSort = 2;
inline constexpr std::uint32_t kMostSorts = 1024;
inline constexpr std::size_t kMostOperators = 50'000;

/// A variable's place among those of its law or subgoal.
inline std::uint32_t place_of(Term variable) { return variable.variable() / kMostSorts; }

struct Sort {
  enum class Kind : std::uint8_t {
    Data,
    /// Int and Char.
    Literal,
    Function,
    /// A type variable of the claim, or a `sort` that no operation leads into.
    Parameter,
    /// Any other `sort`. Its variables stand for anything, so each of its normal forms counts as a value, also a stuck
    /// call. In return, no function that looks into it is total.
    Abstract,
  };

  Kind kind = Kind::Data;
  Term type;
  /// Of a Data sort.
  std::vector<SymbolId> constructors;
  /// What tests build values from: the constructors, or some closures or constants. With none, they take literals.
  std::vector<SymbolId> builders;
  /// The sorts of all that can stand within a value, or be taken or given by a function, in ascending order.
  std::vector<SortId> parts;
  /// No term if the sort has no finite value, or none small enough to test.
  Term least;
  bool is_free = false;
  /// Whether the built-in comparisons put its values in a total order.
  bool is_comparable = false;
  bool is_recursive = false;
};

struct Operator {
  enum class Role : std::uint8_t { Constructor, Closure, Function };

  Role role = Role::Function;
  /// In the program.
  SymbolId source{};
  Builtin builtin = Builtin::None;
  std::vector<SortId> parameters;
  SortId result = 0;
  /// The laws that evaluate it, from left to right.
  std::vector<LawId> rules;
  /// Of a closure.
  SymbolId target{};
  /// The same number, and not 0, for functions that call each other, or for one that calls itself.
  std::uint32_t cycle = 0;
  /// Whether it takes values to a value.
  bool is_total = false;
  bool terminates = false;
  /// Whether it is a function whose rules look at nothing but constructors, so that one step disposes of a call.
  bool is_by_cases = false;
  /// Whether it has rules that are no equations, and are left out.
  bool lacks_rules = false;
  /// Whether a rule of it tells the terms of an Abstract sort apart.
  bool looks_into_sort = false;
  /// Whether the user named it and the claim leads to it.
  bool is_topical = false;

  bool is_comparison() const { return builtin >= Builtin::Equal && builtin <= Builtin::GreaterEqual; }
  bool is_connective() const {
    return result == kBoolSort && !parameters.empty() &&
           std::ranges::count(parameters, kBoolSort) == std::ssize(parameters);
  }
  bool is_ring_operation() const { return builtin >= Builtin::Add && builtin <= Builtin::Multiply; }
};

struct Equality {
  Term left;
  Term right;

  bool operator==(const Equality&) const = default;
};

/// A conditional equation. In a rule, the right side of a condition may be a pattern that binds new variables.
struct Law {
  enum class Kind : std::uint8_t { Definition, Equation, BuiltIn, EarlierResult, Lemma };

  Kind kind = Kind::Lemma;
  Term left;
  Term right;
  std::vector<Equality> conditions;
  /// In the order of their places.
  std::vector<Term> variables;
  /// Whether the variables stand for values only, and not for any term.
  bool over_values = true;
  /// If set, a term that calls for the law, though it is neither of its sides.
  Term cue;

  /// The two sides, and then those of each condition.
  std::vector<Term> terms() const;
};

class Theory {
 public:
  /// Gathers terms into one, to serve as a key. It is no operator of any sort.
  static constexpr SymbolId kTuple{0};

  Theory();

  TermStore terms;
  /// Both have room for as many as there can be, so references to them stay valid.
  std::vector<Sort> sorts;
  std::vector<Operator> operators;
  /// A lemma rests only on those before it.
  std::deque<Law> laws;
  Term yes;
  Term no;
  /// Those of the claim and of the rules.
  std::vector<Term> literals;
  /// Those that tests try, in the order in which they do. The searches that branch on each take only the first few.
  std::vector<char32_t> characters;
  std::size_t near_characters = 0;
  /// Whether the rules are shown to be confluent, and no equations stand beside them.
  bool is_confluent = false;

  const Operator& operator[](SymbolId symbol) const { return operators[index_of(symbol)]; }
  const Operator& head(Term application) const { return (*this)[application.symbol()]; }
  /// The operator that is `builtin` on arguments of that sort, or kTuple.
  SymbolId find(Builtin builtin, SortId sort) const;

  Term variable(std::size_t place, SortId sort) {
    return terms.variable(static_cast<std::uint32_t>(place) * kMostSorts + sort);
  }
  Term truth(bool value) const { return value ? yes : no; }
  bool is_truth(Term term) const { return term == yes || term == no; }
  SortId sort_of(Term term) const;

  bool is_call(Term term) const { return term.is_application() && head(term).role == Operator::Role::Function; }
  bool is_constructed(Term term) const {
    return term.is_literal() || (term.is_application() && head(term).role == Operator::Role::Constructor);
  }
  /// Whether it starts with a literal or constructor, and differs from all that start with another.
  bool is_free(Term term) const { return is_constructed(term) && sorts[sort_of(term)].is_free; }
  bool is_comparison(Term term) const { return term.is_application() && head(term).is_comparison(); }
  /// Whether tests have a value for each of its fields.
  bool has_least_fields(SymbolId builder) const;
  /// Whether a value of the field's sort can hold one of `sort`.
  bool leads_back(SortId field, SortId sort) const { return std::ranges::binary_search(sorts[field].parts, sort); }
  /// Whether only variables, literals and constructors build it.
  bool is_pattern(Term term) const;
  /// Whether it has a value wherever its variables do.
  bool is_value(Term term) const;
  /// The same, given whether all its arguments are values.
  bool is_value(Term term, bool arguments_are_values) const;

  Term instantiate(Term term, std::span<const Term> binding);
  /// The constructor applied to new variables, whose places are counted by `next_place`.
  Term open(SymbolId constructor, std::uint32_t& next_place);
  /// Replaces each occurrence of `part`.
  Term replace(Term term, Term part, Term replacement);
  /// Gives the variables that occur their places in order of first appearance, and lists them.
  Law canonical(Law law);
  /// The same for canonical laws that are equal.
  Term key_of(const Law& law) { return terms.apply(kTuple, law.terms()); }
  /// Extends `binding`, which has room for the pattern's variables. After a failure it is of no use.
  bool match(Term pattern, Term subject, std::span<Term> binding) const;
};

inline std::uint64_t mixed(std::uint64_t hash, std::uint32_t word) {
  hash = ((hash ^ (hash << 32U)) + word + 1) * 0x9E3779B97F4A7C15U;
  return hash ^ (hash >> 29U);
}

/// Whether two terms start alike: with one operator, or as one literal or variable.
inline bool have_same_head(Term left, Term right) {
  return left.is_application() ? right.is(left.symbol()) : left == right;
}

template <typename Transform>
Law transformed(Law law, const Transform& transform) {
  law.left = transform(law.left);
  law.right = transform(law.right);
  for (Equality& condition : law.conditions) condition = {transform(condition.left), transform(condition.right)};
  return law;
}

}  // namespace valley::induct
