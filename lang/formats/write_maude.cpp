// A program as a functional module of Maude, with a `reduce` for each `eval`.
//
// Maude has no type variables, so the sorts are kept only if nothing is polymorphic or built in. Otherwise there is the
// one sort Term, which contains Maude's integers, and maude_builtins.hpp defines Valley's built-ins by equations.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <map>

#include "lang/formats/first_order.hpp"
#include "lang/formats/maude_builtins.hpp"
#include "lang/term/integer.hpp"
#include "lang/term/substitution.hpp"
#include "lang/term/subterms.hpp"

namespace valley {
namespace {

constexpr auto kMaudeKeywords = std::to_array<std::string_view>(
    {"if", "in", "is", "to", "op", "ops", "eq", "ceq", "var", "vars", "sort", "sorts", "endfm"});
/// What Maude's own BOOL and INT declare, and the helpers of the built-ins.
constexpr auto kMaudePrelude = std::to_array<std::string_view>(
    {"true", "false", "not", "and", "or",  "xor", "implies", "then",   "else", "fi",   "s",       "sd", "quo",
     "rem",  "abs",   "min", "max", "gcd", "lcm", "divides", "modExp", "char", "rank", "compare", "lex"});

std::string maude_name(std::string_view name) {
  std::string word = name == "0" ? "0" : spelt_out(name);
  if (std::ranges::count(kMaudeKeywords, word) > 0) word[0] = static_cast<char>(std::toupper(word[0]));
  return word;
}

std::string maude_name_beside_prelude(std::string_view name) {
  std::string word = maude_name(spelt_out(name));
  if (std::ranges::count(kMaudePrelude, word) > 0) word[0] = static_cast<char>(std::toupper(word[0]));
  return word;
}

/// To Maude an underscore is the place of an argument.
std::string hyphenated(const std::string& name) {
  std::string word = name;
  std::ranges::replace(word, '_', '-');
  return word;
}

constexpr Dialect kMaudeAlone{"Maude", maude_name, spelt_out, hyphenated, hyphenated, false, true};
constexpr Dialect kMaudeWithPrelude{"Maude", maude_name_beside_prelude, spelt_out, hyphenated, hyphenated, false, true};

[[noreturn]] void refuse_in_maude(Span span, std::string_view what, Notes notes = {}) {
  fail(span, fmt::format("the Maude format cannot express {}", what), std::move(notes));
}

bool tests_difference(const Rule* rule) {
  return std::ranges::count(rule->conditions, Condition::Kind::Differ, &Condition::kind) > 0;
}

/// To Maude an unknown is like a stuck call: `otherwise` does not wait for it, and it is not equal to itself.
bool may_test_unknowns(const Program& program, Term term) {
  const Axioms axioms = axioms_of(program, {&term, 1});
  return std::ranges::any_of(axioms.rules,
                             [](const Rule* rule) { return rule->otherwise || tests_difference(rule); }) ||
         std::ranges::any_of(axioms.symbols, [&](SymbolId id) { return is_comparison(program.signature[id].builtin); });
}

/// The `eval` statements that mean to Maude what they mean here.
std::vector<const Statement*> reductions_of(const Program& program) {
  std::vector<const Statement*> reductions;
  for (const Statement& statement : program.statements) {
    if (statement.kind == Statement::Kind::Complete) break;
    if (statement.kind != Statement::Kind::Eval) continue;
    if (statement.left.is_ground() || !may_test_unknowns(program, statement.left)) reductions.push_back(&statement);
  }
  return reductions;
}

/// What the module takes from Maude's prelude.
struct Needs {
  Needs(const Program& program, std::span<const Statement* const> reductions, TermStore& scratch) {
    for (const Statement* reduction : reductions) terms.push_back(reduction->left);
    const Axioms axioms = axioms_of(program, terms);
    for (const Term term : terms) look_at(program, term);
    for (const auto* rules : {&axioms.rules, &axioms.equations}) {
      for (const Rule* rule : *rules) {
        for (const Term term : terms_of(*rule)) look_at(program, term);
      }
    }
    const auto is_builtin = [&](SymbolId id) { return program.signature[id].builtin != Builtin::None; };
    builtins = builtins || std::ranges::any_of(axioms.symbols, is_builtin);
    prelude = builtins || std::ranges::any_of(axioms.rules, tests_difference);
    if (builtins) terms.insert(terms.end(), {scratch.apply(builtin::kTrue), scratch.apply(builtin::kFalse)});
  }

  void look_at(const Program& program, Term term) { builtins = builtins || beyond_first_order(program, term); }

  /// Those whose symbols must be declared, beside the rules'.
  std::vector<Term> terms;
  bool builtins = false;
  bool prelude = false;
};

class MaudeWriter {
 public:
  explicit MaudeWriter(Writing& writing)
      : writing_(writing),
        program_(writing.program),
        text_(writing.text),
        scratch_(&program_.terms),
        reductions_(reductions_of(program_)),
        needs_(program_, reductions_, scratch_),
        system_(writing, needs_.prelude ? kMaudeWithPrelude : kMaudeAlone, needs_.terms) {}

  void write() {
    check_all();
    writing_.write_comment("---");
    if (!needs_.prelude) text_ += "set include BOOL off .\n";
    text_ += "fmod PROGRAM is\n";
    write_sorts();
    for (const SymbolId id : system_.symbols()) write_operator(id);
    if (needs_.builtins) text_ += maude_builtins(program_, system_);
    for (const Rule* rule : system_.axioms().rules) write_rule(*rule, true);
    for (const Rule* equation : system_.axioms().equations) write_rule(*equation, false);
    text_ += needs_.prelude ? "endfm\n" : "endfm\nset include BOOL on .\n";
    write_reductions();
  }

 private:
  /// The user's own text comes first, so that a fault is shown in it.
  void check_all() {
    for (const bool is_standard : {false, true}) {
      for (const auto* rules : {&system_.axioms().rules, &system_.axioms().equations}) {
        for (const Rule* rule : *rules) {
          if (program_.is_standard(rule->span) != is_standard) continue;
          for (const Term term : terms_of(*rule)) check(term, rule->span);
        }
      }
      for (const Statement* reduction : reductions_) check(reduction->left, reduction->span);
    }
  }

  void check(Term term, Span span) const {
    visit_subterms(term, [&](Term part) {
      if (!part.is_application()) return false;
      const Symbol& symbol = program_.signature[part.symbol()];
      const Symbol& called = symbol.kind == SymbolKind::Closure ? program_.signature[symbol.target] : symbol;
      if (called.builtin == Builtin::Choice) refuse_in_maude(span, "the choice `?`");
      if (called.builtin == Builtin::Numeral) refuse_in_maude(span, "a numeral this large");
      return true;
    });
  }

  bool is_monomorphic(SymbolId id) const {
    const auto is_plain = [](Term type) { return type && type.is_application() && type.arity() == 0; };
    const Symbol& symbol = program_.signature[id];
    return is_plain(symbol.result) && symbol.parameters.size() == symbol.arity &&
           std::ranges::all_of(symbol.parameters, is_plain);
  }

  void write_sorts() {
    if (needs_.builtins || !std::ranges::all_of(system_.symbols(), [&](SymbolId id) { return is_monomorphic(id); })) {
      system_.drop_sorts(false);
      text_ += needs_.builtins ? "  protecting INT .\n  sort Term .\n  subsort Int < Term .\n" : "  sort Term .\n";
      return;
    }
    Namer namer;
    if (needs_.prelude) namer.take("Bool");
    const auto declare = [&](Term type) {
      const auto [sort, is_new] = sorts_.try_emplace(type.symbol());
      if (!is_new) return;
      sort->second = hyphenated(namer.take(maude_name(spelt_out(program_.signature[type.symbol()].name))));
      text_ += fmt::format("  sort {} .\n", sort->second);
    };
    for (const SymbolId id : system_.symbols()) {
      std::ranges::for_each(program_.signature[id].parameters, declare);
      declare(program_.signature[id].result);
    }
  }

  std::string_view sort_of(Term type, Span span = {}) const {
    if (sorts_.empty()) return "Term";
    if (!type || !type.is_application() || !sorts_.contains(type.symbol()))
      refuse_in_maude(span, "a variable of a type that no operation has");
    return sorts_.at(type.symbol());
  }

  void write_operator(SymbolId id) {
    constexpr auto kAttributes = std::to_array<std::string_view>({"", " [assoc]", " [comm]", " [assoc comm]"});
    const Symbol& symbol = program_.signature[id];
    text_ += fmt::format("  op {} :", system_.name(id));
    for (std::uint32_t i = 0; i < symbol.arity; ++i)
      text_ += fmt::format(" {}", sort_of(sorts_.empty() ? Term() : symbol.parameters[i]));
    text_ += fmt::format(" -> {}{}{} .\n", sort_of(symbol.result),
                         kAttributes.at(static_cast<std::size_t>(symbol.theory)), strategy_of(id));
  }

  /// Maude evaluates all arguments first. One that some rule drops and none looks at, as the second of `&&`, can wait
  /// until the rules have been tried.
  std::string strategy_of(SymbolId id) const {
    const Symbol& symbol = program_.signature[id];
    if (symbol.theory != Theory::Free) return "";
    std::vector<bool> is_dropped(symbol.arity);
    std::vector<bool> is_needed(symbol.arity);
    for (const std::uint32_t index : program_.rules_of(id)) {
      const Rule& rule = program_.rules()[index];
      if (rule.otherwise) return "";
      for (std::uint32_t i = 0; i < symbol.arity; ++i) {
        const Term argument = rule.left[i];
        const auto has_it = [&](Term other) { return has_subterm(other, argument); };
        if (!argument.is_variable() || std::ranges::count_if(rule.left.arguments(), has_it) > 1) is_needed[i] = true;
        // Maude would evaluate it anew for each condition, which can take exponential time.
        const auto tests_it = [&](const Condition& condition) {
          return has_it(condition.left) || has_it(condition.right);
        };
        if (std::ranges::any_of(rule.conditions, tests_it)) is_needed[i] = true;
        if (!has_it(rule.right)) is_dropped[i] = true;
      }
    }
    std::string first;
    std::string later;
    for (std::uint32_t i = 0; i < symbol.arity; ++i)
      (is_dropped[i] && !is_needed[i] ? later : first) += fmt::format("{} ", i + 1);
    return later.empty() ? "" : fmt::format(" [strat ({}0 {}0)]", first, later);
  }

  void enter(std::span<const Variable> variables, Span span) {
    variables_ = system_.enter(variables);
    for (std::size_t i = 0; i < variables.size(); ++i)
      variables_[i] += fmt::format(":{}", sort_of(variables[i].type, span));
  }

  /// An equation that has no direction is `nonexec`.
  void write_rule(const Rule& rule, bool is_directed) {
    enter(rule.variables, rule.span);
    bound_.assign(rule.variables.size(), !is_directed);
    bind(rule.left);
    text_ += rule.conditions.empty() ? "  eq " : "  ceq ";
    write_sides(rule.left, " = ", rule.right);
    for (const Condition& condition : rule.conditions) {
      text_ += &condition == rule.conditions.data() ? " if " : " /\\ ";
      write_condition(condition, rule);
    }
    demand_bound(rule.right, rule);
    if (!is_directed || rule.otherwise) text_ += is_directed ? " [owise]" : " [nonexec]";
    text_ += " .\n";
    if (is_directed && is_endless(rule)) {
      writing_.report.warn(rule.span, "Maude is not lazy, so a call that this rule matches may not end there");
    }
  }

  void write_condition(const Condition& condition, const Rule& rule) {
    auto [subject, pattern] = sides_of(condition);
    const bool is_join = condition.kind == Condition::Kind::Join;
    if (is_join && unbound_in(subject) && program_.condition_type != ConditionType::Oriented)
      std::swap(subject, pattern);
    demand_bound(subject, rule);
    if (condition.kind == Condition::Kind::Match ||
        (is_join && unbound_in(pattern) && has_only_free_symbols(program_, pattern))) {
      write_sides(pattern, " := ", subject);
      bind(pattern);
      return;
    }
    demand_bound(pattern, rule);
    write_sides(subject, is_join ? " = " : " =/= ", pattern);
  }

  /// Whether the right side calls for the same rule again, as an infinite list does.
  static bool is_endless(const Rule& rule) {
    const auto recurs = [&](Term part) {
      Substitution matcher;
      return match(rule.left, part, matcher);
    };
    return rule.conditions.empty() && !rule.otherwise && has_subterm(rule.right, recurs);
  }

  void bind(Term pattern) {
    for (const Term variable : variables_of(pattern)) bound_[variable.variable()] = true;
  }

  Term unbound_in(Term term) const {
    const std::vector<Term> variables = variables_of(term);
    const auto found = std::ranges::find_if(variables, [&](Term each) { return !bound_[each.variable()]; });
    return found == variables.end() ? Term() : *found;
  }

  void demand_bound(Term term, const Rule& rule) const {
    if (const Term variable = unbound_in(term)) {
      refuse_in_maude(rule.span, fmt::format("solving for {}", quote(rule.variables[variable.variable()].name)),
                      {"there each variable is bound by matching"});
    }
  }

  void write_reductions() {
    auto next = reductions_.begin();
    bool has_warned = false;
    for (const Statement& statement : program_.statements) {
      if (next != reductions_.end() && *next == &statement) {
        ++next;
        enter(statement.variables, statement.span);
        text_ += "reduce ";
        write(statement.left);
        text_ += " .\n";
      } else if (!std::exchange(has_warned, true)) {
        writing_.report.warn(
            statement.span, "statements are left out: the Maude format has a place only for `eval`",
            {"and not after `complete`, nor with unknowns that a comparison or `otherwise` could meet"});
      }
    }
  }

  void write_sides(Term left, std::string_view sign, Term right) {
    write(left);
    text_ += sign;
    write(right);
  }

  void write(Term term) {
    check_depth();
    if (term.is_variable()) text_ += variables_[term.variable()];
    if (term.is_integer()) text_ += integer_value(term).get_str();
    if (term.is_character()) text_ += fmt::format("char({})", static_cast<std::uint32_t>(term.character()));
    if (term.is_application()) text_ += system_.name(term.symbol());
    for (std::size_t i = 0; i < term.arity(); ++i) {
      text_ += i == 0 ? "(" : ", ";
      write(term[i]);
    }
    if (term.arity() > 0) text_ += ')';
  }

  Writing& writing_;
  const Program& program_;
  std::string& text_;
  TermStore scratch_;
  std::vector<const Statement*> reductions_;
  Needs needs_;
  FirstOrder system_;
  /// Empty when there is the one sort.
  std::map<SymbolId, std::string> sorts_;
  /// Of the rule at hand.
  std::vector<std::string> variables_;
  std::vector<bool> bound_;
};

}  // namespace

void write_maude(Writing& writing) { MaudeWriter(writing).write(); }

}  // namespace valley
