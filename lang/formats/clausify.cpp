#include "lang/formats/clausify.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <unordered_set>

#include "lang/term/substitution.hpp"

namespace valley {
namespace {

using enum Phrase::Kind;

/// Distribution and `<=>` can take exponential time, so the work is bounded by the length of the text.
constexpr std::size_t kLeastWork = 1'000'000;
constexpr std::size_t kWorkPerByte = 16;

bool is_variable(const Phrase& name) { return name.kind == Word && std::isupper(name.text[0]) != 0; }
bool is_equality(const Phrase& phrase) { return phrase.kind == Infix && (phrase[1].is("=") || phrase[1].is("!=")); }

/// Checks that `phrase` is a disjunction of literals, and lists the uses of variables in it.
void scan_clause(const Phrase& phrase, std::vector<Phrase>& variables) {
  check_depth();
  if (phrase.kind == Word && is_variable(phrase)) variables.push_back(phrase);
  const Phrase* sign = phrase.kind == Prefix ? &phrase[0] : phrase.kind == Infix ? &phrase[1] : nullptr;
  const bool is_literal =
      is_equality(phrase) || (sign != nullptr && sign->is("~") && (phrase[1].kind == List || is_equality(phrase[1])));
  if (sign != nullptr && !is_literal && !sign->is("|")) {
    fail(sign->span, fmt::format("{} cannot stand here in a `cnf` clause", quote(sign->text)),
         {"a clause is literals with `|` between them; `fof` takes other formulas"});
  }
  for (const Phrase& part : phrase.parts) scan_clause(part, variables);
}

std::vector<Phrase> variables_of_clause(const Phrase& clause) {
  std::vector<Phrase> variables;
  scan_clause(clause, variables);
  std::unordered_set<std::string_view> seen;
  std::erase_if(variables, [&](const Phrase& name) { return !seen.insert(name.text).second; });
  return variables;
}

/// What TPTP gives a meaning of its own would be misread as a plain symbol.
void refuse_interpreted(const Phrase& name) {
  if (name.kind == Quoted || std::islower(name.text[0]) != 0) return;
  if (is_variable(name)) fail(name.span, fmt::format("the variable {} can only be a term", quote(name.text)));
  if (name.text[0] == '$') fail(name.span, fmt::format("the defined symbol {} is not supported", quote(name.text)));
  fail(name.span,
       fmt::format("the {} {} is not supported", name.text[0] == '"' ? "distinct object" : "number", quote(name.text)),
       {"in TPTP it differs from every other; in single quotes it is a plain constant"});
}

std::string unescaped(std::string_view text) {
  std::string name;
  for (std::size_t i = 0; i < text.size(); ++i) name += text[text[i] == '\\' ? ++i : i];
  return name;
}

}  // namespace

std::vector<Rule> Clausifier::clauses(std::span<const Formula> formulas, bool holds) {
  bindings_.clear();
  universals_.clear();
  variables_.clear();
  work_left_ = kLeastWork;
  Clauses all(holds ? 0 : 1);
  for (const auto& [phrase, is_clause] : formulas) {
    span_ = phrase->span;
    work_left_ += kWorkPerByte * (span_.end - span_.begin);
    const std::vector<Phrase> free = is_clause ? variables_of_clause(*phrase) : std::vector<Phrase>();
    all = combine(holds, std::move(all), quantified(free, holds, *phrase, holds));
  }
  std::vector<Rule> rules;
  for (const std::vector<Literal>& clause : all) rules.push_back(horn_clause(clause));
  return rules;
}

Clausifier::Clauses Clausifier::formula(const Phrase& phrase, bool holds) {
  check_depth();
  spend(1);
  if (phrase.kind == List) return predicate(phrase, holds);
  if (is_equality(phrase)) return {{{phrase[1].is("=") == holds, term(phrase[0]), term(phrase[2])}}};
  if (phrase.kind == Infix) return connective(phrase, holds);
  if (phrase[0].is("~")) return formula(phrase[1], !holds);
  return quantified(phrase[1].parts, phrase[0].is("!") == holds, phrase[2], holds);
}

Clausifier::Clauses Clausifier::connective(const Phrase& phrase, bool holds) {
  const Phrase& sign = phrase[1];
  if (sign.is("~|") || sign.is("~&") || sign.is("<~>")) holds = !holds;
  const auto either = [&](bool is_conjunction, bool left, bool right) {
    Clauses first = formula(phrase[0], left);
    return combine(is_conjunction, std::move(first), formula(phrase[2], right));
  };
  if (sign.is("=>")) return either(!holds, !holds, holds);
  if (sign.is("<=")) return either(!holds, holds, !holds);
  if (sign.is("<=>") || sign.is("<~>")) {
    Clauses first = either(false, false, holds);
    return combine(true, std::move(first), either(false, true, !holds));
  }
  Clauses all = formula(phrase[0], holds);
  for (std::size_t i = 2; i < phrase.parts.size(); i += 2) {
    all = combine(sign.text.ends_with('&') == holds, std::move(all), formula(phrase[i], holds));
  }
  return all;
}

Clausifier::Clauses Clausifier::quantified(std::span<const Phrase> names, bool is_universal, const Phrase& body,
                                           bool holds) {
  Program& program = reading_.program;
  const Term sort = reading_.vocabulary.only_sort();
  const std::size_t outer = universals_.size();
  for (const Phrase& name : names) {
    if (!is_variable(name)) fail(name.span, "expected a variable, which starts with a capital letter");
    if (is_universal) {
      universals_.push_back(program.terms.variable(static_cast<std::uint32_t>(variables_.size())));
      variables_.push_back({std::string(name.text), sort});
      bindings_[name.text].push_back(universals_.back());
    } else {
      spend(outer + 1);
      const SymbolId function = add_skolem_function(program, name.text, std::vector(outer, sort), sort);
      bindings_[name.text].push_back(program.terms.apply(function, universals_));
    }
  }
  Clauses clauses = formula(body, holds);
  for (const Phrase& name : names) bindings_[name.text].pop_back();
  universals_.resize(outer);
  return clauses;
}

Clausifier::Clauses Clausifier::predicate(const Phrase& phrase, bool holds) {
  if (phrase.arguments().empty() && (phrase[0].is("$true") || phrase[0].is("$false"))) {
    return Clauses(phrase[0].is("$true") == holds ? 0 : 1);
  }
  TermStore& terms = reading_.program.terms;
  return {{{holds, application(phrase, terms.apply(builtin::kBool)), terms.apply(builtin::kTrue)}}};
}

Clausifier::Clauses Clausifier::combine(bool is_conjunction, Clauses left, const Clauses& right) {
  if (is_conjunction) {
    spend(right.size());
    left.insert(left.end(), right.begin(), right.end());
    return left;
  }
  Clauses product;
  for (std::vector<Literal>& first : left) {
    for (const std::vector<Literal>& second : right) {
      const bool is_last = &second == &right.back();
      spend(1 + second.size() + (is_last ? 0 : first.size()));
      product.emplace_back();
      is_last ? product.back().swap(first) : product.back().assign(first.begin(), first.end());
      product.back().insert(product.back().end(), second.begin(), second.end());
    }
  }
  return product;
}

Term Clausifier::term(const Phrase& phrase) {
  const Phrase& name = phrase.head();
  if (!is_variable(name) || !phrase.arguments().empty()) return application(phrase, reading_.vocabulary.only_sort());
  const std::vector<Term>& meanings = bindings_[name.text];
  if (meanings.empty()) {
    fail(name.span, fmt::format("no quantifier binds {}", quote(name.text)),
         {"a quantifier reaches over one literal, unless parentheses follow it"});
  }
  return meanings.back();
}

Term Clausifier::application(const Phrase& phrase, Term sort) {
  check_depth();
  spend(1);
  const Phrase& name = phrase.head();
  refuse_interpreted(name);
  Phrase call = phrase;
  if (name.text.find('\\') != std::string_view::npos) {
    const std::span<Phrase> parts = reading_.arena.copy(phrase.parts);
    parts[0].text = reading_.arena.keep(unescaped(name.text));
    call.parts = parts;
  }
  const SymbolId symbol = reading_.vocabulary.declare_by_use(call, sort);
  if (reading_.program.signature[symbol].result != sort) {
    fail(name.span, fmt::format("{} is used both as a predicate and as a function", quote(name.text)));
  }
  std::vector<Term> arguments;
  for (const Phrase& argument : phrase.arguments()) arguments.push_back(term(argument));
  return reading_.program.terms.apply(symbol, arguments);
}

Rule Clausifier::horn_clause(std::span<const Literal> literals) const {
  Rule rule{.span = span_};
  for (const auto& [is_positive, left, right] : literals) {
    if (!is_positive) {
      rule.conditions.push_back({.left = left, .right = right});
    } else if (!rule.left || (rule.left == left && rule.right == right)) {
      rule.left = left;
      rule.right = right;
    } else {
      fail(span_, "this is not a Horn formula, and Valley takes no others",
           {"one of its clauses has two positive literals (a conjecture counts as negated)"});
    }
  }
  number_variables(rule);
  return rule;
}

/// A formula may have far more variables than any of its clauses, so a clause looks only at its own.
void Clausifier::number_variables(Rule& clause) const {
  TermStore& terms = reading_.program.terms;
  std::unordered_map<Term, Term> numbers;
  const std::function<Term(Term)> number = [&](Term variable) {
    Term& known = numbers[variable];
    if (known) return known;
    clause.variables.push_back(variables_[variable.variable()]);
    return known = terms.variable(static_cast<std::uint32_t>(clause.variables.size() - 1));
  };
  if (clause.left) clause.left = map_variables(terms, clause.left, number);
  for (Condition& condition : clause.conditions) {
    condition.left = map_variables(terms, condition.left, number);
    condition.right = map_variables(terms, condition.right, number);
  }
  if (clause.right) clause.right = map_variables(terms, clause.right, number);
  name_variables_apart(clause.variables, '_');
}

void Clausifier::spend(std::size_t work) {
  if (work > work_left_) fail(span_, "this formula is too far from clause form", {"convert it to `cnf` first"});
  work_left_ -= work;
}

SymbolId add_skolem_function(Program& program, std::string_view name, std::vector<Term> parameters, Term result) {
  const auto arity = static_cast<std::uint32_t>(parameters.size());
  return program.signature.add({.name = fmt::format("sk_{}", name),
                                .kind = SymbolKind::Constructor,
                                .arity = arity,
                                .parameters = std::move(parameters),
                                .result = result});
}

void name_skolem_functions_apart(Program& program) {
  std::unordered_map<std::string, std::size_t> uses;
  for (const bool declared : {true, false}) {
    for (std::uint32_t i = index_of(builtin::kNumeral) + 1; i < program.signature.size(); ++i) {
      Symbol& symbol = program.signature[SymbolId{i}];
      if (symbol.file.has_value() != declared) continue;
      const std::string stem = symbol.name;
      while (!uses.emplace(symbol.name, 1).second && !declared) symbol.name = fmt::format("{}_{}", stem, ++uses[stem]);
    }
  }
}

}  // namespace valley
