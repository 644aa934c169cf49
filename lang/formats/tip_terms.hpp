// The expressions of one TIP command, as first-order terms and rules.
//
// A `match` on an argument becomes the patterns of its function's rules, as a user of Valley would write them. Any
// other `match`, and each `ite`, lambda and shared `let`, is lifted to a function of its own, which takes the variables
// that it uses as further arguments. Types are checked from the leaves up: TIP spells out what that cannot tell.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "lang/formats/tip_scope.hpp"
#include "lang/syntax/report.hpp"
#include "lang/term/substitution.hpp"

namespace valley::tip {

struct Typed {
  Term term;
  Term type;
};

class Translator {
 public:
  /// Lifted functions are named after `owner`.
  Translator(Scope& scope, Report& report, TypeParameters parameters, std::string owner)
      : scope_(scope),
        report_(report),
        program_(scope.program()),
        terms_(program_.terms),
        parameters_(parameters),
        owner_(std::move(owner)) {}

  /// Says what the type parameters stand for, in a copy of a function or in a claim. Until then a function is being
  /// defined for all types, and where it uses another at a type with parameters, it uses the original.
  void fix_types(Substitution types) { fixed_types_ = std::move(types); }

  /// Brings the variables of `((x Int) ...)` into reach.
  std::vector<Typed> bind(const Phrase& declarations);
  void unbind(const Phrase& declarations);
  /// All that were ever bound.
  const std::vector<Variable>& variables() const { return variables_; }

  /// Without an `expected` type, any will do.
  Typed expression(const Phrase& phrase, Term expected = {});
  void define(SymbolId function, const Phrase& declarations, const Phrase& body);
  /// Whether `phrase` applies SMT-LIB's own `word`, to `count` arguments or more.
  bool applies(const Phrase& phrase, std::string_view word, std::size_t count = 1);

 private:
  /// A function whose rules are being gathered. It can match on the variables from `first_own` on.
  struct Definition {
    struct Clause {
      std::vector<Term> patterns;
      Term right;
    };

    std::uint32_t first_own = 0;
    std::vector<Typed> arguments;
    Term result;
    std::vector<Clause> clauses;
  };

  // tip_terms.cpp
  Typed translate(const Phrase& phrase);
  Typed name(const Phrase& phrase);
  Typed call(const Phrase& head, std::span<const Phrase> arguments);
  SymbolId instance(const Phrase& head, Substitution& types);
  SymbolId copy_for(SymbolId function, const Substitution& types, Span use);
  Typed apply(const Phrase& phrase);
  Typed logic(const Phrase& phrase);
  Typed arithmetic(const Phrase& phrase);
  Typed comparison(const Phrase& phrase, SymbolId relation);
  Term join(Connective connective, std::span<const Term> operands);
  void expect(const Phrase& phrase, Term found, Term expected) const;
  std::string show_sort(Term type) const;

  // tip_lifting.cpp
  void add_clauses(const Phrase& body, Definition& definition);
  void add_cases(Typed variable, const Phrase& match, Definition& definition);
  void add_case(Typed variable, SymbolId constructor, const Phrase& branch, Definition& definition);
  Typed lift_match(const Phrase& phrase);
  Typed lift_if(const Phrase& phrase);
  Typed lift_let(const Phrase& phrase);
  Typed lift_lambda(const Phrase& phrase);
  Typed lift_quantifier(const Phrase& phrase);
  Typed call_lifted(std::string_view word, Origin origin, const Definition& definition, std::vector<Term> operands,
                    Span span);
  std::vector<Term> captured_by(const Definition& definition) const;
  void add_rule(SymbolId function, std::span<const Term> patterns, Term right, Span span);
  Typed new_variable(std::string_view name, Term type);
  Definition new_definition() const { return {.first_own = static_cast<std::uint32_t>(variables_.size())}; }

  Scope& scope_;
  Report& report_;
  Program& program_;
  TermStore& terms_;
  TypeParameters parameters_;
  std::optional<Substitution> fixed_types_;
  std::string owner_;
  std::vector<Variable> variables_;
  /// For each name, what it stands for from the outermost binding in.
  std::unordered_map<std::string_view, std::vector<Typed>> in_reach_;
  /// The patterns that variables have matched on the way here.
  Substitution matched_;
  std::size_t clause_count_ = 0;
};

}  // namespace valley::tip
