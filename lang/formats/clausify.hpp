// From a TPTP formula to Horn clauses.
//
// Negations move inwards, an existential variable becomes a Skolem function of the universal ones around it, and `|`
// is distributed over `&`. No subformula gets a name, so a formula is taken just when its own clauses are Horn.
// An atom `p(x)` is the equation `p(x) = true`.
#pragma once

#include <span>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "lang/formats/reading.hpp"

namespace valley {

class Clausifier {
 public:
  explicit Clausifier(Reading& reading) : reading_(reading) {}

  /// A formula, and whether it is a `cnf` clause, whose variables need no quantifier.
  struct Formula {
    const Phrase* phrase;
    bool is_clause;
  };

  /// The clauses of the conjunction of `formulas`, or else of its negation. A denial has no sides.
  std::vector<Rule> clauses(std::span<const Formula> formulas, bool holds);

 private:
  struct Literal {
    bool is_positive;
    Term left;
    Term right;

    bool operator==(const Literal&) const = default;
  };
  using Clauses = std::vector<std::vector<Literal>>;

  Clauses formula(const Phrase& phrase, bool holds);
  Clauses connective(const Phrase& phrase, bool holds);
  Clauses quantified(std::span<const Phrase> names, bool is_universal, const Phrase& body, bool holds);
  Clauses predicate(const Phrase& phrase, bool holds);
  Clauses combine(bool is_conjunction, Clauses left, const Clauses& right);
  Term term(const Phrase& phrase);
  Term application(const Phrase& phrase, Term sort);
  Rule horn_clause(std::span<const Literal> literals) const;
  void number_variables(Rule& clause) const;
  void spend(std::size_t work);

  Reading& reading_;
  Span span_;
  std::size_t work_left_ = 0;
  /// What each name stands for, from the outermost quantifier in.
  std::unordered_map<std::string_view, std::vector<Term>> bindings_;
  std::vector<Term> universals_;
  std::vector<Variable> variables_;
};

/// A function for the existential variable `name`. It is in no vocabulary.
SymbolId add_skolem_function(Program& program, std::string_view name, std::vector<Term> parameters, Term result);
/// Renames those whose names are taken.
void name_skolem_functions_apart(Program& program);

}  // namespace valley
