#include "interp/rewrite/graph.hpp"

#include <algorithm>

namespace valley::rewrite {
namespace {

/// With an allowance for the arguments, and for what the allocator adds.
constexpr std::size_t kNodeBytes = sizeof(Node) + 48;

template <typename Visit>
void visit_roots(Branch& branch, const Visit& visit) {
  const auto if_any = [&](Node*& node) {
    if (node != nullptr) visit(node);
  };
  for (Goal& goal : branch.goals) {
    if_any(goal.left);
    if_any(goal.right);
  }
  for (Node*& variable : branch.variables) if_any(variable);
  for (auto& binding : branch.unreported) visit(binding.second);
  if (!branch.fork) return;
  visit(branch.fork->node);
  for (Node*& image : branch.fork->images) visit(image);
}

template <typename Visit>
void visit_tests(Node& node, const Visit& visit) {
  if (!node.selection) return;
  for (Attempt& attempt : node.selection->attempts) {
    for (Branch*& branch : attempt.test.branches) visit(branch);
  }
}

std::size_t loose_bytes(const Branch& branch) {
  return sizeof branch + branch.goals.size() * sizeof(Goal) + branch.variables.size() * sizeof(Node*);
}

std::size_t loose_bytes(const Node& node) {
  const std::size_t digits = mpz_size(node.integer.get_mpz_t()) * sizeof(mp_limb_t);
  return digits + (node.selection ? sizeof(Selection) + node.selection->attempts.capacity() * sizeof(Attempt) : 0);
}

}  // namespace

Branch* owner_of(Node* node) {
  Branch* end = node->owner;
  while (end->merged_into != nullptr) end = end->merged_into;
  for (Branch* branch = node->owner; branch != end;) branch = std::exchange(branch->merged_into, end);
  return node->owner = end;
}

void redirect(Node* node, Node* target) {
  node->kind = Node::Kind::Indirection;
  node->arguments.assign(1, target);
  node->selection.reset();
}

Node* Graph::node(Node::Kind kind, std::uint32_t head, Branch* owner) {
  if (free_.empty()) free_.push_back(&nodes_.emplace_back());
  Node* made = free_.back();
  free_.pop_back();
  made->kind = kind;
  made->head = head;
  made->owner = owner;
  if (made->is_literal()) made->state = Node::State::Settled;
  if (made->is(Node::Kind::Unknown) || made->is(Node::Kind::Variable)) made->state = Node::State::Normal;
  return made;
}

Node* Graph::integer(mpz_class value) {
  Node* made = node(Node::Kind::Integer, 0, common());
  made->integer = std::move(value);
  loose_bytes_ += loose_bytes(*made);
  return made;
}

Branch* Graph::branch(Branch contents) {
  loose_bytes_ += loose_bytes(contents);
  return branches_.emplace_back(std::make_unique<Branch>(std::move(contents))).get();
}

Branch* Graph::copy(Branch* original) {
  const std::uint64_t stamp = new_stamp();
  std::vector<Node*> unfinished;
  const auto copy_node = [&](Node*& reference) {
    Node* old = reference = follow(reference);
    if (owner_of(old)->stamp != stamp) return;
    if (old->stamp != stamp) {
      old->stamp = stamp;
      old->image = node(old->kind, old->head, old->owner->image);
      unfinished.push_back(old);
    }
    reference = old->image;
  };
  const auto copy_branch = [&](Branch*& reference) {
    reference->image = branch(*reference);
    reference->stamp = stamp;
    reference = reference->image;
    visit_roots(*reference, copy_node);
  };

  copy_branch(original);
  while (!unfinished.empty()) {
    const Node& old = *unfinished.back();
    unfinished.pop_back();
    Node& made = *old.image;
    made.state = old.state;
    made.undecided = old.undecided;
    made.comparing = old.comparing;
    made.arguments = old.arguments;
    if (old.selection) made.selection = std::make_unique<Selection>(*old.selection);
    loose_bytes_ += loose_bytes(made);
    for (Node*& argument : made.arguments) copy_node(argument);
    visit_tests(made, copy_branch);
  }
  return original;
}

void Graph::collect(const std::list<Branch*>& branches, std::vector<Node*> nodes) {
  const std::uint64_t stamp = new_stamp();
  loose_bytes_ = 0;
  const auto mark_node = [&](Node*& reference) { nodes.push_back(reference = follow(reference)); };
  const auto mark_branch = [&](Branch* branch) {
    branch->stamp = stamp;
    loose_bytes_ += loose_bytes(*branch);
    visit_roots(*branch, mark_node);
  };

  for (Branch* branch : branches) mark_branch(branch);
  while (!nodes.empty()) {
    Node* live = nodes.back();
    nodes.pop_back();
    if (std::exchange(live->stamp, stamp) == stamp) continue;
    loose_bytes_ += loose_bytes(*live);
    owner_of(live);  // It must not point to a merged branch, since those are freed.
    for (Node*& argument : live->arguments) mark_node(argument);
    visit_tests(*live, mark_branch);
  }

  std::erase_if(branches_, [&](const auto& branch) { return branch->stamp != stamp; });
  free_.clear();
  for (Node& dead : nodes_) {
    if (dead.stamp == stamp) continue;
    if (dead.owner != nullptr) dead = Node();
    free_.push_back(&dead);
  }
  bytes_kept_ = std::max(bytes(), nodes_.size() * kNodeBytes / 4);
}

std::size_t Graph::bytes() const { return (nodes_.size() - free_.size()) * kNodeBytes + loose_bytes_; }

}  // namespace valley::rewrite
