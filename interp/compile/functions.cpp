#include "interp/compile/functions.hpp"

#include <algorithm>
#include <utility>

#include "interp/compile/demand.hpp"
#include "interp/compile/sharing.hpp"
#include "interp/compile/specialise.hpp"
#include "interp/compile/too_large.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/substitution.hpp"
#include "lang/term/subterms.hpp"

namespace valley {
namespace {

Mask needed_by(Builtin meaning) {
  switch (meaning) {
    case Builtin::Choice:
    case Builtin::Numeral: return 0;
    case Builtin::Apply: return 1;
    default: return 3;
  }
}

std::vector<Selection> selections_of(const Program& program, const Tree& tree) {
  constexpr std::size_t kMostRules = 8;
  const Node& root = tree[tree.root];
  if (root.kind != Node::Kind::Switch || !root.term.is_variable() || root.edges.size() > kMostRules) return {};
  std::vector<Selection> selections;
  for (const Edge& edge : root.edges) {
    if (tree[edge.next].kind != Node::Kind::Leaf || edge.pattern.arity() == 0) continue;
    const std::span<const Term> fields = edge.pattern.arguments();
    const auto field = std::ranges::find(fields, tree[edge.next].term);
    if (field == fields.end() || !program.is_free(edge.pattern.symbol())) continue;
    selections.push_back({edge.pattern.symbol(), static_cast<std::uint32_t>(field - fields.begin())});
  }
  return selections;
}

}  // namespace

/// The state of Tarjan's search for the strongly connected components of the call graph.
struct Functions::Visit {
  std::unordered_map<FunctionId, std::uint32_t> place;
  std::unordered_map<FunctionId, std::vector<FunctionId>> callees;
  std::vector<FunctionId> open;
};

Functions::Functions(const Program& program)
    : program_(program),
      terms_(&program.terms),
      functions_(program.signature.size()),
      analysed_(program.signature.size(), false),
      selections_(program.signature.size()) {
  if (size() >= kOpaque) throw TooLargeToCompile("the program has more symbols than the machine can tell apart");
  for (const Rule& rule : program.rules()) find_matchable(rule);
}

const Function& Functions::operator[](FunctionId id) {
  if (!analysed_[id]) {
    Visit state;
    visit(id, state);
  }
  return functions_[id];
}

FunctionId Functions::add(Function function) {
  if (size() >= kOpaque) throw TooLargeToCompile("the program has more functions than the machine can tell apart");
  functions_.push_back(std::move(function));
  analysed_.push_back(true);
  return static_cast<FunctionId>(size() - 1);
}

FunctionId Functions::lift(Term body, std::uint32_t arity) {
  if (const auto known = lifted_.find(body); known != lifted_.end()) return known->second;
  Function function{.arity = arity, .tree = leaf_tree(arity, body), .body = body, .effects = effects(body)};
  optimise(function);
  return lifted_[body] = add(std::move(function));
}

std::optional<FunctionId> Functions::specialisation(Term call, std::uint32_t arity) {
  constexpr std::size_t kMostCopies = 2000;
  constexpr std::size_t kMostRulesCopied = 64;
  constexpr std::uint32_t kMostParameters = 32;
  if (const auto known = copies_.find(call); known != copies_.end()) return known->second;
  if (copies_.size() == kMostCopies || program_.rules_of(call.symbol()).size() > kMostRulesCopied) return std::nullopt;
  if (arity == 0 || arity > kMostParameters) return std::nullopt;
  const FunctionId id = add({.arity = arity, .body = call, .is_copy = true});
  analysed_[id] = false;
  return copies_[call] = id;
}

void Functions::optimise(Function& function) {
  for (Node& node : function.tree.nodes) {
    if (node.term) node.term = specialise(*this, node.term);
    if (node.other) node.other = specialise(*this, node.other);
  }
  find_shared_subterms(program_, function.arity, function.tree);
}

FunctionId Functions::probe(SymbolId id) {
  if (const auto known = probes_.find(id); known != probes_.end()) return known->second;
  const Function& subject = (*this)[id];
  return probes_[id] = add({.arity = subject.arity, .probes = id, .effects = subject.effects});
}

FunctionId Functions::relation(FunctionId id) {
  if (const auto known = relations_.find(id); known != relations_.end()) return known->second;
  const Function& subject = (*this)[id];
  return relations_[id] = add({.arity = subject.arity + 1, .relates = id, .effects = subject.effects});
}

std::vector<const Rule*> Functions::rules_of(SymbolId id) const {
  std::vector<const Rule*> rules;
  for (const std::uint32_t place : program_.rules_of(id)) rules.push_back(&program_.rules()[place]);
  return rules;
}

Effects Functions::effects(Term term) {
  if (!term.is_application()) return 0;
  if (const auto known = effects_.find(term); known != effects_.end()) return known->second;
  check_depth();
  Effects all = effects(term.symbol());
  for (const Term argument : term.arguments()) all |= effects(argument);
  return effects_[term] = all;
}

Effects Functions::effects(SymbolId id) {
  const Symbol& about = symbol(id);
  if (about.kind == SymbolKind::Closure) return (*this)[about.target].effects & ~effect::kCalls;
  return is_free(id) || about.builtin == Builtin::Numeral ? 0 : (*this)[id].effects;
}

bool Functions::is_deterministic(Effects effects, Mode mode) {
  if (mode == Mode::Evaluate) return true;
  if ((effects & effect::kApplies) != 0) {
    if (!closure_effects_) {
      Effects all = 0;
      for (std::uint32_t id = 0; id < program_.signature.size(); ++id) {
        if (program_.signature[SymbolId{id}].kind == SymbolKind::Closure) all |= this->effects(SymbolId{id});
      }
      closure_effects_ = all;
    }
    effects |= *closure_effects_;
  }
  return (effects & (effect::kSearches | effect::kConflicts)) == 0;
}

bool Functions::is_guarded(const Function& function, Mode mode) {
  if (mode == Mode::Prune && !function.is_total()) return false;
  if (function.tree.has_extra_variables || (function.condition_effects & effect::kSearches) != 0) return true;
  if (mode == Mode::Evaluate) return false;
  const Effects counted = function.tree.otherwise == kNoRule ? effect::kConflicts : function.condition_effects;
  return function.tree.has_conflicts || !is_deterministic(function.condition_effects & counted, mode);
}

void Functions::find_matchable(const Rule& rule) {
  for (const Term argument : rule.left.arguments()) {
    if (!argument.is_application()) continue;
    visit_subterms(argument, [&](Term part) {
      if (part.is_application() && !program_.is_free(part.symbol())) nested_patterns_[part.symbol()].push_back(part);
      return true;
    });
  }
}

std::vector<Term> Functions::irreducible_patterns(SymbolId id) {
  constexpr std::size_t kMostPairs = 50000;
  const auto nested = nested_patterns_.find(id);
  if (nested == nested_patterns_.end()) return {};
  const std::vector<const Rule*> rules = rules_of(id);
  if (rules.empty() || rules.size() * nested->second.size() > kMostPairs) return {};
  std::vector<Term> patterns;
  for (const Term pattern : nested->second) {
    const auto overlaps = [&](const Rule* rule) {
      Substitution unifier;
      const auto offset = static_cast<std::uint32_t>(rule->variables.size());
      return unify(rule->left, shift_variables(terms_, pattern, offset), unifier);
    };
    if (std::ranges::none_of(rules, overlaps)) patterns.push_back(pattern);
  }
  return patterns;
}

/// Builds the function's tree, and lists what it calls. To make a closure counts as calling its target.
std::vector<FunctionId> Functions::prepare(FunctionId id) {
  const SymbolId name = original(SymbolId{id});
  const Symbol& about = symbol(name);
  if (about.arity > kMostFields - 2)
    throw TooLargeToCompile("`" + about.name + "` has more arguments than the machine allows");
  Function& function = functions_[id];
  if (!function.is_copy) function.arity = about.arity;
  if (about.builtin != Builtin::None) {
    function.tree = leaf_tree(about.arity, terms_.apply(name, first_variables(terms_, about.arity)));
    return {};
  }
  function.matchable = about.kind == SymbolKind::Constructor || nested_patterns_.contains(name);
  function.tree = definitional_tree(program_, terms_, about.arity, rules_of(name), irreducible_patterns(name));
  if (function.is_copy) restrict_tree(terms_, function.tree, function.body, function.arity);
  optimise(function);
  if (!function.is_copy && function.arity == 1) selections_[id] = selections_of(program_, function.tree);

  std::vector<FunctionId> callees;
  const auto note = [&](SymbolId callee) {
    if (symbol(callee).kind == SymbolKind::Closure) callee = symbol(callee).target;
    if (!is_free(callee)) callees.push_back(index_of(callee));
  };
  for (const Node& node : function.tree.nodes) {
    if (node.term) std::ranges::for_each(heads_in(node.term), note);
    if (node.other) std::ranges::for_each(heads_in(node.other), note);
  }
  std::ranges::sort(callees);
  callees.erase(std::unique(callees.begin(), callees.end()), callees.end());
  return callees;
}

/// Answers the lowest place among the open functions that `id` reaches.
std::uint32_t Functions::visit(FunctionId id, Visit& state) {
  check_depth();
  const auto place = static_cast<std::uint32_t>(state.open.size());
  state.place[id] = place;
  state.open.push_back(id);
  const std::vector<FunctionId>& callees = state.callees[id] = prepare(id);
  std::uint32_t lowest = place;
  for (const FunctionId callee : callees) {
    if (analysed_[callee]) continue;
    const auto open = state.place.find(callee);
    lowest = std::min(lowest, open != state.place.end() ? open->second : visit(callee, state));
  }
  if (lowest == place) {
    summarise(std::span(state.open).subspan(place), state);
    state.open.resize(place);
  }
  return lowest;
}

Effects Functions::own_effects(const Function& function, SymbolId id) const {
  const Builtin meaning = symbol(id).builtin;
  Effects all = effect::kCalls;
  if (meaning == Builtin::Choice || function.tree.has_extra_variables) all |= effect::kSearches;
  if (meaning == Builtin::Apply) all |= effect::kApplies;
  if (function.tree.has_conflicts) all |= effect::kConflicts;
  if (function.is_total()) all |= effect::kObserves;
  return all;
}

void Functions::summarise(std::span<const FunctionId> component, const Visit& state) {
  Effects all = 0;
  std::unordered_map<FunctionId, std::vector<FunctionId>> callers;
  for (const FunctionId id : component) {
    all |= own_effects(functions_[id], SymbolId{id});
    for (const FunctionId callee : state.callees.at(id)) {
      all |= functions_[callee].effects;
      if (!analysed_[callee]) callers[callee].push_back(id);
    }
  }
  for (const FunctionId id : component) {
    analysed_[id] = true;
    functions_[id].effects = all;
    functions_[id].recursive = !callers.empty();
    functions_[id].needed = kEverything;
  }
  for (const FunctionId id : component) {
    Function& function = functions_[id];
    for (const Node& node : function.tree.nodes) {
      if (node.kind == Node::Kind::Leaf) continue;
      if (node.term) function.condition_effects |= effects(node.term);
      if (node.other) function.condition_effects |= effects(node.other);
    }
  }
  // The greatest fixed point: a function that never returns needs everything.
  for (std::vector<FunctionId> pending(component.begin(), component.end()); !pending.empty();) {
    const FunctionId id = pending.back();
    pending.pop_back();
    Function& function = functions_[id];
    const Builtin meaning = symbol(SymbolId{id}).builtin;
    const Mask needed = meaning == Builtin::None ? demand_on_parameters(*this, function) : needed_by(meaning);
    if (std::exchange(function.needed, needed) != needed) {
      pending.insert(pending.end(), callers[id].begin(), callers[id].end());
    }
  }
}

}  // namespace valley
