#include "interp/compile/counts.hpp"

#include <algorithm>
#include <map>

namespace valley {
namespace {

/// What a term comes to if the function adds: a number, and how often each variable counts.
struct Tally {
  std::uint32_t successors = 0;
  std::map<std::uint32_t, std::uint32_t> variables;

  bool operator==(const Tally&) const = default;
};

class Addition {
 public:
  Addition(SymbolId function, Peano type) : function_(function), type_(type) {}

  /// The rule is true of addition, and its call has fewer successors than its left side.
  bool is_law(const Rule& rule) const {
    if (!rule.conditions.empty() || rule.otherwise || rule.left[0] == rule.left[1]) return false;
    Term call = rule.right;
    while (call.is(type_.successor)) call = call[0];
    Tally left;
    Tally right;
    Tally inner;
    if (!count(rule.left, left) || !count(rule.right, right) || !count(call, inner) || left != right) return false;
    const auto is_once = [](const auto& variable) { return variable.second == 1; };
    return std::ranges::all_of(left.variables, is_once) && (!call.is(function_) || inner.successors < left.successors);
  }

  /// Whether the pattern matches every number that is zero, or every one that is not.
  bool covers(Term pattern, bool zero) const {
    return pattern.is_variable() ||
           (zero ? pattern.is(type_.zero) : pattern.is(type_.successor) && pattern[0].is_variable());
  }

 private:
  /// False if the term has another symbol, or a call within a call.
  bool count(Term term, Tally& tally, bool in_call = false) const {
    for (; term.is(type_.successor); term = term[0]) ++tally.successors;
    if (term.is_variable()) ++tally.variables[term.variable()];
    if (!term.is(function_)) return term.is_variable() || term.is(type_.zero);
    return !in_call && count(term[0], tally, true) && count(term[1], tally, true);
  }

  SymbolId function_;
  Peano type_;
};

/// The edge of a Switch on a parameter that is for a successor.
const Edge* successor_edge(const Functions& functions, const Constants& constants, const Node& node,
                           std::uint32_t arity) {
  if (node.kind != Node::Kind::Switch || node.in_condition || !node.term.is_variable() ||
      node.term.variable() >= arity) {
    return nullptr;
  }
  const auto found = std::ranges::find_if(node.edges, [&](const Edge& edge) {
    return edge.pattern.arity() == 1 && functions.is_symbol(edge.pattern.symbol()) &&
           constants.counts(edge.pattern.symbol());
  });
  return found == node.edges.end() ? nullptr : &*found;
}

}  // namespace

bool is_addition(const Functions& functions, const Constants& constants, SymbolId id) {
  constexpr std::size_t kMostRules = 6;
  if (!functions.is_symbol(id)) return false;
  const Program& program = functions.program();
  const Symbol& symbol = program.signature[id];
  if (symbol.kind != SymbolKind::Function || symbol.arity != 2 || program.rules_of(id).size() > kMostRules)
    return false;
  const std::vector<const Rule*> rules = functions.rules_of(id);
  const auto builds = [&](const Rule* rule) {
    return rule->right.arity() == 1 && constants.counts(rule->right.symbol());
  };
  const auto step = std::ranges::find_if(rules, builds);
  if (step == rules.end()) return false;

  const Addition addition(id, program.signature.peano((*step)->right.symbol()).value_or(Peano()));
  const auto has_rule_for = [&](bool first_is_zero, bool second_is_zero) {
    return std::ranges::any_of(rules, [&](const Rule* rule) {
      return addition.covers(rule->left[0], first_is_zero) && addition.covers(rule->left[1], second_is_zero);
    });
  };
  return std::ranges::all_of(rules, [&](const Rule* rule) { return addition.is_law(*rule); }) &&
         has_rule_for(true, true) && has_rule_for(true, false) && has_rule_for(false, true) &&
         has_rule_for(false, false);
}

std::optional<Countdown> find_countdown(const Functions& functions, const Constants& constants, SymbolId id,
                                        const Tree& tree) {
  const std::uint32_t arity = functions.arity_of(index_of(id));
  const Edge* first = successor_edge(functions, constants, tree[tree.root], arity);
  const Edge* second = first == nullptr ? nullptr : successor_edge(functions, constants, tree[first->next], arity);
  if (second == nullptr || tree[second->next].kind != Node::Kind::Leaf) return std::nullopt;
  const Term call = tree[second->next].term;
  if (!call.is(id)) return std::nullopt;
  for (std::uint32_t place = 0; place < arity; ++place) {
    const bool is_first = tree[tree.root].term.variable() == place;
    const bool is_second = tree[first->next].term.variable() == place;
    const std::uint32_t wanted = is_first    ? first->pattern[0].variable()
                                 : is_second ? second->pattern[0].variable()
                                             : place;
    if (!call[place].is_variable() || call[place].variable() != wanted) return std::nullopt;
  }
  return Countdown{second->next, {first->pattern[0], second->pattern[0]}};
}

}  // namespace valley
