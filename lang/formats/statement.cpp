// Statements about a foreign file, as `-e` and the REPL give them.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "lang/formats/clausify.hpp"
#include "lang/term/substitution.hpp"

namespace valley {
namespace {

using Kind = Statement::Kind;

/// In the order of the enumeration.
constexpr auto kWords = std::to_array<std::string_view>({"eval", "assert", "solve", "complete", "prove", "check"});

bool is_relation(const Phrase& claim) { return claim.kind == Phrase::Kind::Infix; }

std::vector<Condition> conditions_of(Reading& reading, const Phrase& claims) {
  std::vector<Condition> conditions;
  TermStore& terms = reading.program.terms;
  for (const Phrase& claim : claims.parts) {
    if (is_relation(claim)) {
      conditions.push_back(reading.vocabulary.equation(claim[0], claim[2]));
    } else if (reading.program.signature[reading.vocabulary.symbol_of(claim)].result.is(builtin::kBool)) {
      conditions.push_back({.left = reading.vocabulary.term(claim), .right = terms.apply(builtin::kTrue)});
    } else {
      fail(claim.span, "expected an equation", {"only a predicate of TPTP holds by itself"});
    }
  }
  return conditions;
}

Options options_of(const Phrase& list) {
  Options options;
  for (const Phrase& option : list.parts) {
    std::string_view value = option[1].text.substr(0, option[1].text.find_last_not_of(" \t\n") + 1);
    if (value.size() > 1 && value.starts_with('"') && value.ends_with('"')) value = value.substr(1, value.size() - 2);
    if (const auto fault = parse_option(option[0].text, value, options)) fail(option.span, *fault);
  }
  return options;
}

/// Axioms such as `a != b` are no equations, and a claim can rest on them only in its negated form.
void negate_if_needed(Program& program, Statement& claim) {
  Negation negation{.has_conjecture = true};
  if (!program.statements.empty() && program.statements[0].negation) {
    std::ranges::copy_if(program.statements[0].negation->denials, back_inserter(negation.denials), &Denial::is_axiom);
  }
  if (negation.denials.empty()) return;
  std::vector<Term> constants;
  for (const Variable& variable : std::exchange(claim.variables, {})) {
    constants.push_back(program.terms.apply(add_skolem_function(program, variable.name, {}, variable.type)));
  }
  name_skolem_functions_apart(program);
  const auto ground = [&](Term term) { return Substitution(constants).apply(program.terms, term); };
  for (const Condition& given : std::exchange(claim.conditions, {})) {
    negation.hypotheses.push_back({.left = ground(given.left), .right = ground(given.right), .span = claim.span});
  }
  const Condition goal{.left = ground(std::exchange(claim.left, {})), .right = ground(std::exchange(claim.right, {}))};
  negation.denials.push_back({.conditions = {goal}, .span = claim.span});
  claim.negation = std::make_shared<Negation>(std::move(negation));
}

}  // namespace

void read_statement(Reading& reading, std::uint32_t file) {
  const auto parts = parse_phrases(Grammar::Statement, reading.sources, file, reading.arena);
  const Phrase& claims = parts[parts.size() - 3];
  const Phrase& conditions = parts[parts.size() - 2];
  Statement statement{.options = options_of(parts.back()), .span = {file, parts[0].span.begin, parts.back().span.end}};
  if (statement.span.begin == statement.span.end) return;
  if (parts[0].is_name()) {
    statement.kind = static_cast<Kind>(std::ranges::find(kWords, parts[0].text) - kWords.begin());
  } else if (std::ranges::any_of(claims.parts,
                                 [](const Phrase& goal) { return is_relation(goal) && goal[1].is("=?"); })) {
    statement.kind = Kind::Solve;
  }

  const Kind kind = statement.kind;
  const std::string word = quote(kWords.at(static_cast<std::size_t>(kind)));
  const bool takes_none = kind == Kind::Complete || kind == Kind::Check;
  const std::size_t count = claims.parts.size();
  if (takes_none ? count > 0 : count == 0 || (count > 1 && kind != Kind::Solve)) {
    fail(statement.span, fmt::format("{} takes {}", word, takes_none ? "no term" : "one term or equation"));
  }
  if (kind != Kind::Prove && !conditions.parts.empty()) fail(conditions[0].span, word + " takes no conditions");

  if (kind == Kind::Eval) {
    if (is_relation(claims[0])) fail(claims[0][1].span, "an equation needs `prove`, `assert` or `solve` before it");
    statement.left = reading.vocabulary.term(claims[0]);
  } else if (kind == Kind::Solve) {
    statement.conditions = conditions_of(reading, claims);
  } else if (!takes_none) {
    const Condition claim = conditions_of(reading, claims)[0];
    statement.left = claim.left;
    statement.right = claim.right;
    statement.conditions = conditions_of(reading, conditions);
  }
  statement.variables = reading.vocabulary.take_variables();
  if (kind == Kind::Prove) negate_if_needed(reading.program, statement);
  reading.program.statements.push_back(std::move(statement));
}

}  // namespace valley
