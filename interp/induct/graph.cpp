#include "interp/induct/graph.hpp"

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

#include "lang/term/deep_stack.hpp"

namespace valley::induct {

NodeId Graph::add(Term term, Generation generation, std::uint8_t age) {
  meter_.charge();
  if (const auto known = by_term_.find(term); known != by_term_.end()) {
    rejuvenate(known->second, generation);
    return known->second;
  }
  check_depth();
  meter_.charge(4);
  const auto first = static_cast<std::uint32_t>(arguments_.size());
  arguments_.resize(first + term.arity());
  bool are_values = true;
  for (std::size_t i = 0; i < term.arity(); ++i) {
    const NodeId added = add(term[i], generation, age);
    arguments_[first + i] = added;
    are_values = are_values && nodes_[added].is_value;
  }
  const NodeId id = by_term_[term] = size();
  nodes_.push_back({term, first, generation, age, theory_.is_value(term, are_values), false, id, id, id});
  classes_.push_back({.constructor = term.is_variable() || theory_.is_call(term) ? kNoNode : id, .best = id});
  forest_.emplace_back();
  ++originals_;
  if (term.arity() > 0) enter(id);
  if (is_original(id)) {
    ++changes_;
    for (std::size_t i = 0; i < term.arity(); ++i) classes_[root(argument(id, i))].users.push_back(id);
  }
  close();
  return id;
}

void Graph::rejuvenate(NodeId node, Generation generation) {
  if (nodes_[node].generation <= generation) return;
  check_depth();
  nodes_[node].generation = generation;
  Generation& standing = nodes_[original(node)].generation;
  standing = std::min(standing, generation);
  for (std::size_t i = 0; i < nodes_[node].term.arity(); ++i) rejuvenate(argument(node, i), generation);
}

NodeId Graph::original(NodeId node) const {
  while (!is_original(node)) node = nodes_[node].original;
  return node;
}

NodeId Graph::node_of(Term term) const {
  const auto known = by_term_.find(term);
  return known == by_term_.end() ? kNoNode : known->second;
}

void Graph::mark_unfolded(NodeId node) { nodes_[original(node)].is_unfolded = true; }

void Graph::merge(NodeId left, NodeId right, Cause cause) {
  if (are_equal(left, right)) return;
  ++changes_;
  pending_.push_back({left, right, static_cast<std::uint32_t>(causes_.size())});
  causes_.push_back(std::move(cause));
  close();
}

void Graph::close() {
  for (std::size_t i = 0; i < pending_.size() && !clash_; ++i) unite(pending_[i]);
  pending_.clear();
}

void Graph::unite(Edge edge) {
  NodeId kept = root(edge.to);
  NodeId absorbed = root(edge.from);
  if (kept == absorbed) return;
  if (classes_[kept].size < classes_[absorbed].size) {
    std::swap(kept, absorbed);
    std::swap(edge.from, edge.to);
  }
  // The smaller tree is turned to hang from its end of the new edge.
  while (edge.from != kNoNode) {
    const Edge old = std::exchange(forest_[edge.from], edge);
    edge = {old.to, old.from, old.cause};
  }
  for (NodeId member = absorbed; nodes_[member].root != kept; member = nodes_[member].next) nodes_[member].root = kept;
  std::swap(nodes_[kept].next, nodes_[absorbed].next);
  classes_[kept].size += classes_[absorbed].size;
  classes_[kept].best = better(classes_[kept].best, classes_[absorbed].best);
  unite_constructors(kept, absorbed);
  meter_.charge(1 + classes_[absorbed].users.size());
  for (const NodeId user : std::exchange(classes_[absorbed].users, {})) {
    if (is_original(user)) enter(user);
    if (is_original(user)) classes_[kept].users.push_back(user);
  }
}

void Graph::unite_constructors(NodeId kept, NodeId absorbed) {
  const NodeId first = classes_[kept].constructor;
  const NodeId second = classes_[absorbed].constructor;
  if (first == kNoNode) classes_[kept].constructor = second;
  if (first == kNoNode || second == kNoNode || !theory_.is_free(nodes_[first].term)) return;
  const Term left = nodes_[first].term;
  const Term right = nodes_[second].term;
  if (!have_same_head(left, right)) {
    clash_ = {first, second};
    return;
  }
  for (std::size_t i = 0; i < left.arity(); ++i) {
    if (are_equal(argument(first, i), argument(second, i))) continue;
    pending_.push_back({argument(first, i), argument(second, i), static_cast<std::uint32_t>(causes_.size())});
    causes_.push_back({{.kind = Inference::Kind::Injectivity, .left = left[i], .right = right[i]}, {{first, second}}});
  }
}

/// Files an original node under the classes of its arguments, unless a congruent one is there.
void Graph::enter(NodeId node) {
  const auto [entry, is_new] = by_signature_.emplace(signature(node), node);
  if (is_new) return;
  const NodeId other = original(entry->second);
  if (other == node) return;
  if (!has_arguments(other, nodes_[node].term.symbol(), [&](std::size_t i) { return argument(node, i); })) {
    entry->second = node;
    return;
  }
  const auto [older, newer] = std::minmax(node, other);
  nodes_[newer].original = older;
  nodes_[older].is_unfolded = nodes_[older].is_unfolded || nodes_[newer].is_unfolded;
  nodes_[older].generation = std::min(nodes_[older].generation, nodes_[newer].generation);
  --originals_;
  pending_.push_back({node, other});
}

NodeId Graph::better(NodeId first, NodeId second) const {
  const auto rank = [&](NodeId id) {
    const Node& node = nodes_[id];
    const bool is_open = node.term.is_variable() || theory_.is_call(node.term);
    return std::tuple(!node.is_value, nodes_[original(id)].is_unfolded, is_open, node.term.size(), id);
  };
  return rank(first) < rank(second) ? first : second;
}

std::uint64_t Graph::signature(NodeId node) const {
  std::uint64_t hash = mixed(0, index_of(nodes_[node].term.symbol()));
  for (std::size_t i = 0; i < nodes_[node].term.arity(); ++i) hash = mixed(hash, root(argument(node, i)));
  return hash;
}

bool Graph::has_arguments(NodeId node, SymbolId symbol, FunctionRef<NodeId(std::size_t)> argument_at) const {
  if (!nodes_[node].term.is(symbol)) return false;
  for (std::size_t i = 0; i < nodes_[node].term.arity(); ++i) {
    if (!are_equal(argument(node, i), argument_at(i))) return false;
  }
  return true;
}

NodeId Graph::find(Term pattern, std::span<const NodeId> binding) const {
  return find_by(pattern, [&](Term variable) { return binding[place_of(variable)]; });
}

NodeId Graph::find_term(Term term) const {
  return find_by(term, [&](Term variable) { return node_of(variable); });
}

NodeId Graph::find_by(Term pattern, FunctionRef<NodeId(Term)> node_of_variable) const {
  if (pattern.is_variable()) return node_of_variable(pattern);
  meter_.charge();
  std::array<NodeId, 8> parts{};
  if (pattern.arity() == 0 || pattern.arity() > parts.size()) return pattern.is_ground() ? node_of(pattern) : kNoNode;
  check_depth();
  std::uint64_t hash = mixed(0, index_of(pattern.symbol()));
  for (std::size_t i = 0; i < pattern.arity(); ++i) {
    parts[i] = find_by(pattern[i], node_of_variable);
    if (parts[i] == kNoNode) return kNoNode;
    hash = mixed(hash, root(parts[i]));
  }
  const auto known = by_signature_.find(hash);
  if (known == by_signature_.end()) return kNoNode;
  return has_arguments(known->second, pattern.symbol(), [&](std::size_t i) { return parts[i]; }) ? known->second
                                                                                                 : kNoNode;
}

void Graph::match(Term pattern, NodeId node, bool at_node, std::vector<NodeId>& binding,
                  FunctionRef<void()> found) const {
  check_depth();
  if (pattern.is_variable()) {
    const NodeId bound = binding[place_of(pattern)];
    if (bound != kNoNode) return are_equal(bound, node) ? found() : void();
    binding[place_of(pattern)] = node;
    found();
    binding[place_of(pattern)] = kNoNode;
    return;
  }
  const auto match_at = [&](NodeId member) {
    if (member != kNoNode && have_same_head(pattern, nodes_[member].term))
      match_arguments(pattern, member, 0, binding, found);
  };
  if (at_node) return match_at(node);
  if (theory_.is_free(pattern)) return match_at(constructor(node));
  meter_.charge(1 + classes_[root(node)].size / 8);
  for_members(node, match_at);
}

void Graph::match_arguments(Term pattern, NodeId node, std::size_t first, std::vector<NodeId>& binding,
                            FunctionRef<void()> found) const {
  if (first == pattern.arity()) return found();
  match(pattern[first], argument(node, first), false, binding,
        [&] { match_arguments(pattern, node, first + 1, binding, found); });
}

}  // namespace valley::induct
