// Rules and equations as Horn clauses of TPTP, with the program's first claim as the conjecture.
#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "lang/formats/first_order.hpp"
#include "lang/term/subterms.hpp"

namespace valley {
namespace {

std::string functor_name(std::string_view name) {
  const bool is_printable = std::ranges::all_of(name, [](char c) { return c >= ' ' && c < 0x7F; });
  return is_printable ? std::string(name) : spelt_out(name);
}

std::string variable_name(std::string_view name) {
  std::string word = spelt_out(name);
  word[0] = static_cast<char>(std::toupper(word[0]));
  return word;
}

std::string single_quoted(const std::string& name) {
  if (std::islower(name[0]) != 0 && spelt_out(name) == name) return name;
  std::string text = "'";
  for (const char c : name) text += c == '\'' || c == '\\' ? std::string{'\\', c} : std::string{c};
  return text + '\'';
}

constexpr Dialect kTptp{
    .name = "TPTP", .symbol_name = functor_name, .variable_name = variable_name, .quoted = single_quoted};

/// A claim about `data` is one about finite values alone, which first-order logic cannot say.
bool is_first_order(const Program& program, const Statement& claim) {
  const auto is_over_sort = [&](const Variable& variable) {
    return variable.type.is_application() && program.signature[variable.type.symbol()].kind == SymbolKind::Sort;
  };
  return claim.kind == Statement::Kind::Prove && std::ranges::all_of(claim.variables, is_over_sort) &&
         std::ranges::none_of(terms_of(claim),
                              [&](Term term) { return beyond_first_order(program, term).has_value(); });
}

const Statement* claim_of(const Program& program) {
  const auto claim =
      std::ranges::find_if(program.statements, [&](const Statement& each) { return is_first_order(program, each); });
  return claim == program.statements.end() ? nullptr : &*claim;
}

class TptpWriter {
 public:
  explicit TptpWriter(Writing& writing)
      : writing_(writing),
        program_(writing.program),
        text_(writing.text),
        claim_(claim_of(program_)),
        claimed_(claim_ == nullptr ? std::vector<Term>() : terms_of(*claim_)),
        system_(writing, kTptp, claimed_) {}

  void write() {
    std::vector<const Rule*> axioms = system_.axioms().rules;
    axioms.insert(axioms.end(), system_.axioms().equations.begin(), system_.axioms().equations.end());
    has_predicates_ = are_atoms(claimed_) &&
                      std::ranges::all_of(axioms, [&](const Rule* axiom) { return are_atoms(terms_of(*axiom)); });
    system_.drop_sorts(has_predicates_);
    system_.leave_out_statements(claim_ == program_.statements.data() ? 1 : 0);
    if (!system_.axioms().rules.empty()) {
      writing_.report.warn(system_.first_place(), "the TPTP format has no rules, so they lose their direction");
    }
    writing_.write_comment("%");
    for (const Rule* axiom : axioms) write_clause(*axiom, "axiom");
    for (const SymbolId id : system_.symbols()) write_theory(id);
    if (claim_ != nullptr) claim_->negation ? write_negation(*claim_->negation) : write_conjecture(*claim_);
    if (clauses_ == 0) text_ += "cnf(nothing, axiom, $true).\n";
  }

 private:
  bool is_boolean(Term term) const {
    return term.is_application() && program_.signature[term.symbol()].result &&
           program_.signature[term.symbol()].result.is(builtin::kBool);
  }

  /// Whether Bool occurs in these pairs of sides only as in `p(x) = true`.
  bool are_atoms(std::span<const Term> sides) const {
    const auto has_boolean = [&](Term term) { return has_subterm(term, [&](Term part) { return is_boolean(part); }); };
    for (std::size_t i = 0; i < sides.size(); i += 2) {
      const Term left = sides[i];
      const Term right = sides[i + 1];
      const bool is_atom = right.is(builtin::kTrue) && is_boolean(left) && !left.is(builtin::kFalse);
      if (is_atom ? std::ranges::any_of(left.arguments(), has_boolean) : has_boolean(left) || has_boolean(right))
        return false;
    }
    return true;
  }

  void write_literal(Term left, Term right, bool is_positive) {
    const bool is_atom = has_predicates_ && right.is(builtin::kTrue);
    if (is_atom && !is_positive) text_ += '~';
    if (is_atom && left == right) {
      text_ += "$true";
      return;
    }
    system_.write(left);
    if (is_atom) return;
    text_ += is_positive ? " = " : " != ";
    system_.write(right);
  }

  void open(std::string_view language, const std::string& name, std::string_view role) {
    ++clauses_;
    const std::string wanted = name.empty() ? fmt::format("{}_{}", role, clauses_) : functor_name(name);
    text_ += fmt::format("{}({}, {}, ", language, single_quoted(names_.take(wanted)), role);
  }

  /// A rule without sides is a denial.
  void write_clause(const Rule& rule, std::string_view role) {
    open("cnf", rule.name, role);
    system_.enter(rule.variables);
    if (rule.left) write_literal(rule.left, rule.right, true);
    if (!rule.left && rule.conditions.empty()) text_ += "$false";
    for (const Condition& condition : rule.conditions) {
      if (rule.left || &condition != rule.conditions.data()) text_ += " | ";
      write_literal(condition.left, condition.right, false);
    }
    text_ += ").\n";
  }

  void write_theory(SymbolId symbol) {
    const Theory theory = program_.signature[symbol].theory;
    if (theory == Theory::Associative || theory == Theory::AssociativeCommutative) {
      open("cnf", "associativity", "axiom");
      text_ += fmt::format("{0}({0}(X, Y), Z) = {0}(X, {0}(Y, Z))).\n", system_.name(symbol));
    }
    if (theory == Theory::Commutative || theory == Theory::AssociativeCommutative) {
      open("cnf", "commutativity", "axiom");
      text_ += fmt::format("{0}(X, Y) = {0}(Y, X)).\n", system_.name(symbol));
    }
  }

  void write_negation(const Negation& negation) {
    for (const Rule& hypothesis : negation.hypotheses) write_clause(hypothesis, "negated_conjecture");
    for (const Denial& denial : negation.denials) {
      write_clause({.conditions = denial.conditions, .variables = denial.variables, .name = denial.name},
                   denial.is_axiom ? "axiom" : "negated_conjecture");
    }
  }

  void write_conjecture(const Statement& claim) {
    open("fof", "goal", "conjecture");
    const std::vector<std::string>& names = system_.enter(claim.variables);
    if (!names.empty()) text_ += fmt::format("![{}]: ", fmt::join(names, ", "));
    text_ += '(';
    for (const Condition& condition : claim.conditions) {
      text_ += &condition == claim.conditions.data() ? "(" : " & ";
      write_literal(condition.left, condition.right, true);
    }
    if (!claim.conditions.empty()) text_ += ") => ";
    write_literal(claim.left, claim.right, true);
    text_ += ")).\n";
  }

  Writing& writing_;
  const Program& program_;
  std::string& text_;
  const Statement* claim_;
  std::vector<Term> claimed_;
  FirstOrder system_;
  Namer names_;
  std::size_t clauses_ = 0;
  bool has_predicates_ = false;
};

}  // namespace

void write_tptp(Writing& writing) { TptpWriter(writing).write(); }

}  // namespace valley
