// The two formats of rewrite systems: that of TPDB and COPS, and ARI.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <set>

#include "lang/formats/first_order.hpp"

namespace valley {
namespace {

/// In the order of their enumerations.
constexpr auto kTheories = std::to_array<std::string_view>({"", "A", "C", "AC"});
constexpr auto kTrsConditionTypes = std::to_array<std::string_view>({"JOIN", "ORIENTED", "SEMI-EQUATIONAL"});
constexpr auto kAriConditionTypes = std::to_array<std::string_view>({"join", "oriented", "semi-equational"});

constexpr auto kTrsWords = std::to_array<std::string_view>(
    {"VAR", "RULES", "THEORY", "STRATEGY", "COMMENT", "EQUATIONS", "INNERMOST", "OUTERMOST", "CONTEXTSENSITIVE"});
constexpr auto kAriWords =
    std::to_array<std::string_view>({"fun", "rule", "format", "sort", "theory", "define-fun", "prule", "->", "="});

bool has_only(std::string_view name, std::string_view forbidden) {
  return std::ranges::all_of(name, [&](char c) { return c > ' ' && c < 0x7F && forbidden.find(c) == forbidden.npos; });
}

std::string trs_name(std::string_view name) {
  if (std::ranges::count(kTrsWords, name) > 0) return std::string(name) + '_';
  const bool fits = has_only(name, "(),\"|") && name.find("->") == name.npos && name.find("==") == name.npos;
  return fits && name != "_" ? std::string(name) : spelt_out(name);
}

std::string ari_name(std::string_view name) {
  return has_only(name, "();|\\") && name != "_" ? std::string(name) : spelt_out(name);
}

/// What is no simple symbol of SMT-LIB goes between bars.
std::string barred(const std::string& name) {
  const bool is_simple =
      has_only(name, "\"#',:[]`{}") && std::isdigit(name[0]) == 0 && std::ranges::count(kAriWords, name) == 0;
  return is_simple ? name : '|' + name + '|';
}

constexpr Dialect kTrs{"TRS", trs_name, trs_name};
constexpr Dialect kAri{"ARI", ari_name, ari_name, barred, barred, true};

bool is_conditional(const Rule& rule) { return !rule.conditions.empty(); }

std::string_view theory_of(const Symbol& symbol) { return kTheories.at(static_cast<std::size_t>(symbol.theory)); }

/// The program's rules, and those of its equations that can only be written as rules.
std::vector<Rule> rules_of(FirstOrder& system, std::span<const Rule* const> equations) {
  system.drop_sorts(false);
  system.leave_out_statements();
  std::vector<Rule> rules;
  for (const Rule* rule : system.axioms().rules) rules.push_back(*rule);
  for (Rule& rule : system.equations_as_rules(equations)) rules.push_back(std::move(rule));
  return rules;
}

class TrsWriter {
 public:
  explicit TrsWriter(Writing& writing) : writing_(writing), text_(writing.text), system_(writing, kTrs) {}

  void write() {
    std::vector<const Rule*> plain;
    std::vector<const Rule*> conditional;
    for (const Rule* equation : system_.axioms().equations)
      (is_conditional(*equation) ? conditional : plain).push_back(equation);
    const std::vector<Rule> rules = rules_of(system_, conditional);
    write_signature();
    write_theory(plain);
    text_ += "(RULES\n";
    for (const Rule& rule : rules) write_rule(rule, " -> ");
    text_ += ")\n";
    if (!writing_.comment.empty()) {
      text_ += "(COMMENT\n";
      writing_.write_comment(" ");
      text_ += ")\n";
    }
    // Only now are the variables known.
    if (!variables_.empty()) text_.insert(0, fmt::format("(VAR {})\n", fmt::join(variables_, " ")));
    if (std::ranges::none_of(rules, is_conditional)) return;
    const auto type = static_cast<std::size_t>(system_.condition_type());
    text_.insert(0, fmt::format("(CONDITIONTYPE {})\n", kTrsConditionTypes.at(type)));
  }

 private:
  /// Not every tool reads this section, so it is there only for symbols that no rule has.
  void write_signature() {
    if (system_.symbols().size() == system_.axioms().symbols.size()) return;
    text_ += "(SIG";
    for (const SymbolId id : system_.symbols())
      text_ += fmt::format(" ({} {})", system_.name(id), writing_.program.signature[id].arity);
    text_ += ")\n";
  }

  void write_theory(std::span<const Rule* const> equations) {
    std::string theories;
    for (const SymbolId id : system_.symbols()) {
      const std::string_view theory = theory_of(writing_.program.signature[id]);
      if (!theory.empty()) theories += fmt::format(" ({} {})", theory, system_.name(id));
    }
    if (theories.empty() && equations.empty()) return;
    text_ += "(THEORY" + theories;
    if (!equations.empty()) text_ += " (EQUATIONS\n";
    for (const Rule* equation : equations) write_rule(*equation, " == ");
    text_ += equations.empty() ? ")\n" : "))\n";
  }

  void write_rule(const Rule& rule, std::string_view sign) {
    for (const std::string& name : system_.enter(rule.variables)) variables_.insert(name);
    text_ += "  ";
    write_sides({rule.left, rule.right}, sign);
    for (const Condition& condition : rule.conditions) {
      text_ += &condition == rule.conditions.data() ? " | " : ", ";
      write_sides(sides_of(condition), " == ");
    }
    text_ += '\n';
  }

  void write_sides(std::pair<Term, Term> sides, std::string_view sign) {
    system_.write(sides.first);
    text_ += sign;
    system_.write(sides.second);
  }

  Writing& writing_;
  std::string& text_;
  FirstOrder system_;
  std::set<std::string> variables_;
};

}  // namespace

void write_trs(Writing& writing) { TrsWriter(writing).write(); }

void write_ari(Writing& writing) {
  FirstOrder system(writing, kAri);
  const std::vector<Rule> rules = rules_of(system, system.axioms().equations);
  const Signature& signature = writing.program.signature;
  const bool has_theory =
      std::ranges::any_of(system.symbols(), [&](SymbolId id) { return signature[id].theory != Theory::Free; });
  const auto conditional = std::ranges::find_if(rules, is_conditional);
  if (has_theory && conditional != rules.end()) {
    fail(conditional->span, "the ARI format cannot express conditions together with theories");
  }

  std::string& text = writing.text;
  writing.write_comment(";");
  const std::string_view type = kAriConditionTypes.at(static_cast<std::size_t>(system.condition_type()));
  text += conditional != rules.end() ? fmt::format("(format CTRS {})\n", type)
                                     : fmt::format("(format {})\n", has_theory ? "ETRS" : "TRS");
  for (const SymbolId id : system.symbols()) {
    const std::string_view theory = theory_of(signature[id]);
    text += fmt::format("(fun {} {}{}{})\n", system.name(id), signature[id].arity, theory.empty() ? "" : " :theory ",
                        theory);
  }
  const auto write_sides = [&](std::string_view opening, std::pair<Term, Term> sides) {
    text += opening;
    system.write(sides.first);
    text += ' ';
    system.write(sides.second);
  };
  for (const Rule& rule : rules) {
    system.enter(rule.variables);
    write_sides("(rule ", {rule.left, rule.right});
    for (const Condition& condition : rule.conditions) {
      write_sides(" (= ", sides_of(condition));
      text += ')';
    }
    text += ")\n";
  }
}

}  // namespace valley
