#include "interp/api/knowledge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "lang/program/axioms.hpp"
#include "lang/term/subterms.hpp"

namespace valley::api {
namespace {

using Rules = std::vector<const Rule*>;

bool are_same(const Rules& before, const Rules& after) {
  return std::ranges::is_permutation(
      before, after, [](const Rule* left, const Rule* right) { return terms_of(*left) == terms_of(*right); });
}

/// With other rules than it was lifted with, a function is no `if` or `let` any more, and needs a name.
void give_name(valley::Program& program, SymbolId id, Span origin) {
  Symbol& symbol = program.signature[id];
  if (symbol.origin == Origin::Declared || symbol.origin == Origin::Tuple) return;
  symbol.name = fmt::format("{}'{}", symbol.name, index_of(id));
  symbol.origin = Origin::Declared;
  symbol.captured = 0;
  symbol.file = origin.file;
  program.lazy_lets.erase(id);
}

/// Copies terms to another load of the same definitions. What those declare has the same number in both.
class Transfer {
 public:
  Transfer(const Signature& from, const Signature& to, TermStore& terms) : from_(from), to_(to), terms_(terms) {}

  /// Nothing if it has a symbol that was made for a statement.
  std::optional<Rule> copy(Rule rule) {
    is_whole_ = true;
    rule.left = copy(rule.left);
    rule.right = copy(rule.right);
    for (Condition& each : rule.conditions) each = {each.kind, copy(each.left), copy(each.right)};
    for (Variable& variable : rule.variables) variable.type = copy(variable.type);
    // Its statement is in the other load.
    rule.span = {};
    return is_whole_ ? std::optional(std::move(rule)) : std::nullopt;
  }

 private:
  Term copy(Term term) {
    if (!term) return term;
    for (const SymbolId id : heads_in(term)) {
      is_whole_ = is_whole_ && index_of(id) < to_.size() && from_[id].name == to_[id].name &&
                  (from_[id].file || index_of(id) <= index_of(builtin::kNumeral));
    }
    return copy_into(terms_, term);
  }

  const Signature& from_;
  const Signature& to_;
  TermStore& terms_;
  bool is_whole_ = true;
};

}  // namespace

void Completed::install(const valley::Program& loaded, Span origin) {
  std::map<SymbolId, std::pair<Rules, Rules>> by_head;
  std::vector<bool> is_dropped(loaded.rules().size());
  for (const std::uint32_t place : completion.replaced) {
    const Rule& rule = loaded.rules()[place];
    by_head[rule.left.symbol()].first.push_back(&rule);
    is_dropped[place] = true;
  }
  for (const Rule& rule : completion.rules) by_head[rule.left.symbol()].second.push_back(&rule);
  // A function that came out as it went in keeps its rules, with their places and their patterns.
  std::erase_if(by_head, [](const auto& entry) { return are_same(entry.second.first, entry.second.second); });
  for (const auto& [head, rules] : by_head) give_name(program, head, origin);

  for (std::size_t place = 0; place < is_dropped.size(); ++place) {
    const Rule& rule = loaded.rules()[place];
    if (!is_dropped[place] || !by_head.contains(rule.left.symbol())) program.add_rule(rule);
  }
  const auto placed = [&](Rule rule) {
    rule.span = origin;
    return rule;
  };
  for (const Rule& rule : completion.rules) {
    if (by_head.contains(rule.left.symbol())) program.add_rule(placed(rule));
  }
  for (const Rule& equation : completion.equations) program.equations.push_back(placed(equation));
  for (const Rule& clause : completion.clauses) program.equations.push_back(placed(clause));
  program.condition_type = ConditionType::Join;
  // Associativity alone was completed with the other equations, and rewriting modulo it would undo their direction.
  for (std::uint32_t i = 0; i < program.signature.size(); ++i) {
    Theory& theory = program.signature[SymbolId{i}].theory;
    if (theory == Theory::Associative) theory = Theory::Free;
  }
  classify_operations(program);
}

void Knowledge::take_over(const Knowledge& earlier) {
  to_complete = earlier.completed ? earlier.completed->options : earlier.to_complete;
  Transfer transfer(earlier.program.signature, program.signature, terms);
  for (const Rule& lemma : earlier.lemmas) {
    if (std::optional<Rule> copy = transfer.copy(lemma)) lemmas.push_back(std::move(*copy));
  }
  for (const Rule& lemma : earlier.inductive_lemmas) {
    if (std::optional<Rule> copy = transfer.copy(lemma)) inductive_lemmas.push_back(std::move(*copy));
  }
}

}  // namespace valley::api
