// What passes from `lang/` to `interp/`: a typed signature, and first-order rules, equations and statements.
//
// Lambdas, `if` and `let` are gone by now. Each became a function of its own, marked by its Origin:
//
//   if c then a else b    if1(c, ys...)      with if1(true, ys...) -> a and if1(false, ys...) -> b
//   let x = e in b        let1(e, ys...)     with let1(x, ys...) -> b
//   \x -> e               closure1(ys...)    whose target has the rule lambda1(ys..., x) -> e
//
// where ys are the variables that the branches or the body use. So only variables express sharing.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "lang/program/options.hpp"
#include "lang/syntax/span.hpp"
#include "lang/term/signature.hpp"
#include "lang/term/term.hpp"

namespace valley {

struct Condition {
  enum class Kind : std::uint8_t {
    /// Both sides rewrite to one term. A Boolean condition `t` is `t = true`, and a goal `s =? t` is `s = t`.
    Join,
    /// The sides have different normal forms. Only foreign formats have it.
    Differ,
    /// `left <- right`. The pattern holds constructors, literals and new variables, each once.
    Match,
  };

  Kind kind = Kind::Join;
  Term left;
  Term right;
};

struct Variable {
  /// As written: each `_` is a variable of its own with that name.
  std::string name;
  Term type;
};

/// A rule or an equation. Its variables are numbered from 0 in order of first appearance: left side,
/// conditions, right side. One that neither the left side nor a Match binds is an extra variable, to be solved for.
struct Rule {
  Term left;
  Term right;
  std::vector<Condition> conditions;
  bool otherwise = false;
  std::vector<Variable> variables;
  Span span;
  /// What the file calls it. Only TPTP has names.
  std::string name;
};

/// A Horn clause with no conclusion: for no values of its variables do all the conditions hold. Read the other way,
/// it is an existential goal. With no conditions it is the empty clause.
struct Denial {
  /// Each is a Join.
  std::vector<Condition> conditions;
  std::vector<Variable> variables;
  Span span;
  std::string name;
  /// Whether it is one of the axioms, and no part of the negated conjecture.
  bool is_axiom = false;
};

/// A claim in the form that TPTP gives it: negated, Skolemised and in clauses. The claim holds just when the program's
/// equations and the hypotheses yield an instance of the conditions of one of the denials.
struct Negation {
  std::vector<Rule> hypotheses;
  std::vector<Denial> denials;
  /// Whether a `conjecture` was stated. Without one, the question is whether the clauses can be satisfied.
  bool has_conjecture = false;
};

struct Statement {
  enum class Kind : std::uint8_t { Eval, Assert, Solve, Complete, Prove, Check };

  Kind kind = Kind::Eval;
  /// Eval: the term. Assert and Prove: the two sides of the claim, with `true` on the right of a Boolean one.
  Term left;
  Term right;
  /// Solve: the goals, each a Join. Prove: the hypotheses.
  std::vector<Condition> conditions;
  /// Numbered in order of first appearance in the text.
  std::vector<Variable> variables;
  /// The statement's own `with`.
  Options options;
  Span span;
  /// Prove, in TPTP: the claim, in place of `left`, `right`, `conditions` and `variables`.
  std::shared_ptr<const Negation> negation;
};

/// What the conditions of a file's rules ask of their two sides. As Horn clauses, all three mean the same.
enum class ConditionType : std::uint8_t {
  Join,
  /// A Join's left side rewrites to its right side.
  Oriented,
  /// The sides are convertible.
  SemiEquational,
};

/// How terms are written back to the user.
enum class Notation : std::uint8_t { Valley, Prefix };

class Program {
 public:
  Program() = default;
  /// The symbols and terms of `base`, which must outlive it and stay unchanged. No rules, equations or statements.
  explicit Program(const Program* base);

  TermStore terms;
  Signature signature{terms};
  std::vector<Rule> equations;
  std::vector<Statement> statements;
  Notation notation = Notation::Valley;
  ConditionType condition_type = ConditionType::Join;
  /// The files that are standard modules.
  std::vector<std::uint32_t> standard_files;
  /// For printing alone: each `let (a, b) = e in ...` as the one rule that it would be if its pattern were not lazy.
  std::unordered_map<SymbolId, Rule> lazy_lets;

  void add_rule(Rule rule);
  const std::vector<Rule>& rules() const { return rules_; }
  /// The head of each must stay.
  std::span<Rule> edit_rules() { return rules_; }
  /// The places in `rules()` of those that `symbol` heads, in the order of the text.
  std::span<const std::uint32_t> rules_of(SymbolId symbol) const;
  /// Whether no step ever starts at this symbol: a closure, or a constructor that heads no rule.
  bool is_free(SymbolId symbol) const {
    return signature[symbol].kind != SymbolKind::Function && rules_of(symbol).empty();
  }
  /// Whether this is a place in a standard module, such as the prelude.
  bool is_standard(Span span) const;
  bool is_standard(SymbolId symbol) const;

 private:
  std::vector<Rule> rules_;
  std::vector<std::vector<std::uint32_t>> rules_by_head_;
};

}  // namespace valley
