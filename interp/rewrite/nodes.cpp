#include "interp/rewrite/nodes.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "lang/term/deep_stack.hpp"
#include "lang/term/integer.hpp"

namespace valley::rewrite {
namespace {

using Kind = Node::Kind;

Node* shared_constant(Reduction& run, SymbolId symbol) {
  Node*& node = run.constants[symbol];
  if (node == nullptr) node = run.graph.node(Kind::Application, index_of(symbol), run.graph.common());
  return follow(node);
}

/// The sum or difference of two small numbers, or null. Left for later, these would fill the memory of every loop
/// that counts. A trace shows each as a step in its turn.
Node* add_at_once(Reduction& run, SymbolId symbol, const std::vector<Node*>& arguments) {
  if ((symbol != builtin::kAdd && symbol != builtin::kSubtract) || run.tracer) return nullptr;
  const auto is_small = [](const Node* node) { return node->is(Kind::Integer) && node->integer.fits_slong_p(); };
  const Node* left = follow(arguments[0]);
  const Node* right = follow(arguments[1]);
  if (!is_small(left) || !is_small(right)) return nullptr;
  if (symbol == builtin::kAdd) return run.graph.integer(left->integer + right->integer);
  return run.graph.integer(left->integer - right->integer);
}

/// Its variables are slots, and its constructors stay as they are even if they head rules.
Node* instantiate_pattern(Reduction& run, Term pattern, std::vector<Node*>& variables, Branch* owner) {
  if (pattern.is_variable() && variables[pattern.variable()] == nullptr) {
    variables[pattern.variable()] = run.graph.node(Kind::Slot, run.variables++, owner);
  }
  if (!pattern.is_application()) return instantiate(run, pattern, variables, owner);
  check_depth();
  Node* node = run.graph.node(Kind::Application, index_of(pattern.symbol()), owner);
  node->state = Node::State::Head;
  for (const Term part : pattern.arguments()) {
    node->arguments.push_back(instantiate_pattern(run, part, variables, owner));
  }
  return node;
}

}  // namespace

Node* build(Reduction& run, SymbolId symbol, std::vector<Node*> arguments, Branch* owner) {
  if (Node* number = add_at_once(run, symbol, arguments)) return number;
  const bool is_free = run.program.is_free(symbol);
  if (!is_free && arguments.empty() && !run.rules.may_choose(symbol, run.solving)) return shared_constant(run, symbol);
  Node* node = run.graph.node(Kind::Application, index_of(symbol), owner);
  node->arguments = std::move(arguments);
  if (!is_free) return node;
  node->state = Node::State::Head;
  if (run.program.signature[symbol].kind == SymbolKind::Constructor &&
      std::ranges::all_of(node->arguments, [](Node* part) { return follow(part)->state == Node::State::Settled; })) {
    node->state = Node::State::Settled;
    node->owner = run.graph.common();
  }
  return node;
}

Node* instantiate(Reduction& run, Term term, std::vector<Node*>& variables, Branch* owner) {
  if (term.is_integer()) return run.graph.integer(integer_value(term));
  if (term.is_character()) return run.graph.node(Kind::Character, term.character(), run.graph.common());
  if (term.is_variable()) {
    Node*& node = variables[term.variable()];
    if (node == nullptr) node = run.new_variable(owner);
    return node;
  }
  check_depth();
  std::vector<Node*> arguments;
  arguments.reserve(term.arity());
  for (const Term argument : term.arguments()) arguments.push_back(instantiate(run, argument, variables, owner));
  return build(run, term.symbol(), std::move(arguments), owner);
}

Goal instantiate(Reduction& run, const Condition& condition, std::vector<Node*>& variables, Branch* owner) {
  if (condition.kind == Condition::Kind::Match) {
    Node* subject = instantiate(run, condition.right, variables, owner);
    return {Goal::Kind::Match, instantiate_pattern(run, condition.left, variables, owner), subject};
  }
  return {condition.kind == Condition::Kind::Join ? Goal::Kind::Join : Goal::Kind::Differ,
          instantiate(run, condition.left, variables, owner), instantiate(run, condition.right, variables, owner)};
}

Node* most_general(Reduction& run, SymbolId symbol, Branch* owner) {
  Node* node = run.graph.node(Kind::Application, index_of(symbol), owner);
  node->state = Node::State::Normal;
  node->arguments.resize(run.program.signature[symbol].arity);
  std::ranges::generate(node->arguments, [&] { return run.new_variable(owner); });
  return node;
}

bool same_head(const Node* left, const Node* right) {
  if (left->kind != right->kind) return false;
  if (left->is(Kind::Variable)) return left == right;
  return left->is(Kind::Integer) ? left->integer == right->integer : left->head == right->head;
}

bool identical(Node* left, Node* right) {
  std::vector<std::pair<Node*, Node*>> pending{{left, right}};
  std::set<std::pair<Node*, Node*>> seen;
  while (!pending.empty()) {
    left = follow(pending.back().first);
    right = follow(pending.back().second);
    pending.pop_back();
    if (!same_head(left, right)) return false;
    if (left == right || left->arguments.empty() || !seen.emplace(left, right).second) continue;
    for (std::size_t i = 0; i < left->arguments.size(); ++i) {
      pending.emplace_back(left->arguments[i], right->arguments[i]);
    }
  }
  return true;
}

Contents contents_of(Reduction& run, Node* root) {
  const std::uint64_t stamp = run.graph.new_stamp();
  Contents contents;
  std::vector<Node*> pending{root};
  while (!pending.empty()) {
    Node* node = follow(pending.back());
    pending.pop_back();
    if (node->state == Node::State::Settled || std::exchange(node->stamp, stamp) == stamp) continue;
    if (node->is(Kind::Variable)) contents.variables.push_back(node);
    contents.unknowns = contents.unknowns || node->is(Kind::Unknown) || node->undecided;
    if (!node->is(Kind::Application)) continue;
    contents.calls = contents.calls || run.is_call(node);
    contents.closures = contents.closures || run.program.signature[node->symbol()].kind == SymbolKind::Closure;
    pending.insert(pending.end(), node->arguments.begin(), node->arguments.end());
  }
  return contents;
}

std::span<Node* const> arguments_of(const Node* node) {
  return {node->arguments.data(), node->comparing ? 2 : node->arguments.size()};
}

Term Quoter::quote(Node* node) {
  node = follow(node);
  if (node->is(Kind::Integer)) return integer_term(terms_, node->integer);
  if (node->is(Kind::Character)) return terms_.character(node->head);
  if (node->is(Kind::Unknown)) return terms_.variable(node->head);

  const auto [place, is_new] = quoted_.try_emplace(node);
  Term& term = place->second;
  if (!is_new) return term ? term : name_of(node);
  if (node->is(Kind::Application)) return term = quote_application(node);
  return term = terms_.variable(next_variable_ ? (*next_variable_)++ : node->head);
}

Term Quoter::quote_application(Node* node) {
  check_depth();
  std::vector<Term> arguments;
  for (Node* argument : arguments_of(node)) arguments.push_back(quote(argument));
  return terms_.apply(node->symbol(), arguments);
}

Term Quoter::name_of(Node* cyclic) {
  for (const auto& [symbol, node] : run_.constants) {
    if (follow(node) == cyclic) return terms_.apply(symbol);
  }
  // The cycle was entered elsewhere. Going round once more comes to a constant.
  return quote_application(cyclic);
}

}  // namespace valley::rewrite
