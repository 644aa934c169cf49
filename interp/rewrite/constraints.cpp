#include "interp/rewrite/constraints.hpp"

#include <algorithm>
#include <set>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "interp/rewrite/nodes.hpp"
#include "interp/rewrite/reduce.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/substitution.hpp"

namespace valley::rewrite {
namespace {

using Kind = Node::Kind;
using Pair = std::pair<Node*, Node*>;

/// Hands a normal form to an outer branch, which already sees all the variables in it.
void lift(Node* root, Branch* owner) {
  std::vector<Node*> pending{root};
  while (!pending.empty()) {
    Node* node = follow(pending.back());
    pending.pop_back();
    if (owner_of(node)->depth <= owner->depth) continue;
    node->owner = owner;
    for (Node*& argument : node->arguments) pending.push_back(argument = follow(argument));
  }
}

/// Puts a variable on the left, and of two the one that belongs further in.
Pair oriented(Node* left, Node* right) {
  const bool swap =
      right->is(Kind::Variable) && (!left->is(Kind::Variable) || owner_of(right)->depth > owner_of(left)->depth);
  return swap ? Pair(right, left) : Pair(left, right);
}

/// Where two normal forms part.
struct Difference {
  bool sure = false;
  bool rests_on_unknown = false;
  /// Each with a variable on the left.
  std::vector<Pair> open;
};

Difference difference_of(Reduction& run, Node* first, Node* second) {
  const auto is_final = [&](Node* node) { return run.is_free(node) || !contents_of(run, node).unknowns; };
  Difference difference;
  std::vector<Pair> pending{{first, second}};
  std::set<Pair> seen;
  while (!pending.empty() && !difference.sure) {
    const auto [left, right] = oriented(follow(pending.back().first), follow(pending.back().second));
    pending.pop_back();
    if (left == right || !seen.emplace(left, right).second) continue;
    if (left->is(Kind::Variable)) {
      difference.sure = std::ranges::count(contents_of(run, right).variables, left) > 0;
      difference.open.emplace_back(left, right);
    } else if (same_head(left, right) && (is_final(left) && is_final(right))) {
      for (std::size_t i = left->arguments.size(); i-- > 0;) {
        pending.emplace_back(left->arguments[i], right->arguments[i]);
      }
    } else if (is_final(left) && is_final(right)) {
      difference.sure = true;
    } else if (!identical(left, right)) {
      difference.rests_on_unknown = true;
    }
  }
  return difference;
}

Status check_avoid(Reduction& run, Branch* branch, const Goal& goal) {
  Node* node = follow(goal.left);
  if (node->is(Kind::Unknown)) return Status::Undecided;
  if (!node->is(Kind::Variable)) return same_head(node, goal.right) ? Status::Fails : Status::Done;
  if (owner_of(node) == branch) return Status::Waits;
  const SymbolId symbol = goal.right->symbol();
  return is_excluded(node, symbol) ? Status::Done : split(run, node, {&symbol, 1});
}

/// Looks for values of enumerations that keep all disequalities: graph colouring, by backtracking.
class Colouring {
 public:
  explicit Colouring(Reduction& run) : run_(run) {}

  void add(Node* variable, Node* other) {
    if (neighbours_[variable].empty()) variables_.push_back(variable);
    neighbours_[variable].push_back(other);
    if (other->is(Kind::Application) && run_.is_free(other)) set_type(variable, type_of(other));
  }

  /// Learns the types of the variables within `root`.
  void add_types(Node* root, Term root_type) {
    std::vector<std::pair<Node*, Term>> pending{{root, root_type}};
    std::unordered_set<Node*> seen;
    while (!pending.empty() && !variables_.empty()) {
      Node* node = follow(pending.back().first);
      const Term type = pending.back().second;
      pending.pop_back();
      if (!type || node->state == Node::State::Settled || !seen.insert(node).second) continue;
      if (node->is(Kind::Variable)) set_type(node, type);
      Substitution parameters;
      if (!run_.is_free(node) || !type_of(node) || !match(type_of(node), type, parameters)) continue;
      const std::vector<Term>& declared = run_.program.signature[node->symbol()].parameters;
      for (std::size_t i = 0; i < std::min(declared.size(), node->arguments.size()); ++i) {
        pending.emplace_back(node->arguments[i], parameters.apply(run_.results, declared[i]));
      }
    }
  }

  bool exists() {
    spread_types();
    // With more values than neighbours, a variable can always be given one last.
    std::erase_if(variables_, [&](Node* variable) {
      return !values_.contains(variable) || values_[variable]->size() > neighbours_[variable].size();
    });
    return extend(0);
  }

 private:
  Term type_of(const Node* node) const { return run_.program.signature[node->symbol()].result; }

  void set_type(Node* variable, Term type) {
    if (!type || !type.is_application()) return;
    const Signature& signature = run_.program.signature;
    const std::vector<SymbolId>& listed = signature[type.symbol()].constructors;
    const auto is_constant = [&](SymbolId constructor) { return signature[constructor].arity == 0; };
    if (!listed.empty() && !is_sort(signature, type) && std::ranges::all_of(listed, is_constant)) {
      values_[variable] = &listed;
    }
  }

  void spread_types() {
    std::vector<Node*> pending = variables_;
    while (!pending.empty()) {
      Node* variable = pending.back();
      pending.pop_back();
      if (!values_.contains(variable)) continue;
      for (Node* other : neighbours_[variable]) {
        if (other->is(Kind::Variable) && values_.emplace(other, values_[variable]).second) pending.push_back(other);
      }
    }
  }

  bool extend(std::size_t done) {
    if (done == variables_.size()) return true;
    check_depth();
    run_.reserve(0);
    Node* variable = variables_[done];
    for (const SymbolId value : *values_[variable]) {
      const auto has_it = [&](Node* other) {
        return other->is(value) || (chosen_.contains(other) && chosen_[other] == value);
      };
      if (std::ranges::any_of(neighbours_[variable], has_it)) continue;
      chosen_[variable] = value;
      if (extend(done + 1)) return true;
    }
    chosen_.erase(variable);
    return false;
  }

  Reduction& run_;
  std::vector<Node*> variables_;
  std::unordered_map<Node*, std::vector<Node*>> neighbours_;
  std::unordered_map<Node*, const std::vector<SymbolId>*> values_;
  std::unordered_map<Node*, SymbolId> chosen_;
};

}  // namespace

bool is_excluded(Node* variable, Node* other) {
  if (other->is(Kind::Application) && is_excluded(variable, other->symbol())) return true;
  return std::ranges::any_of(owner_of(variable)->goals, [&](const Goal& goal) {
    if (goal.kind != Goal::Kind::Differ) return false;
    return (follow(goal.left) == variable && identical(goal.right, other)) ||
           (follow(goal.right) == variable && identical(goal.left, other));
  });
}

bool is_excluded(Node* variable, SymbolId symbol) {
  return std::ranges::any_of(owner_of(variable)->goals, [&](const Goal& goal) {
    if (!goal.is_constraint() || follow(goal.left) != variable) return false;
    const Node* other = follow(goal.right);
    return other->is(symbol) && (goal.kind == Goal::Kind::Avoid || other->arguments.empty());
  });
}

Status split(Reduction& run, Node* variable, std::span<const SymbolId> wanted) {
  const Signature& signature = run.program.signature;
  Fork fork{.kind = Fork::Kind::Bind, .node = variable};
  std::unordered_set<SymbolId> seen;
  const auto add = [&](SymbolId symbol) {
    if (seen.insert(symbol).second) fork.images.push_back(most_general(run, symbol, owner_of(variable)));
  };
  const Symbol& first = signature[wanted.front()];
  if (first.kind == SymbolKind::Constructor && !is_sort(signature, first.result)) {
    std::ranges::for_each(wanted, add);
    std::ranges::for_each(signature.siblings(wanted.front()), add);
  } else {
    add(wanted.front());
    fork.remainder = first.arity == 0 ? Goal::Kind::Differ : Goal::Kind::Avoid;
  }
  return run.request(std::move(fork));
}

Status ask_equal(Reduction& run, Node* variable, Node* other) {
  std::tie(variable, other) = oriented(variable, other);
  const Contents contents = contents_of(run, other);
  if (std::ranges::count(contents.variables, variable) > 0 || is_excluded(variable, other)) return Status::Done;

  Branch* owner = owner_of(variable);
  const auto is_hidden = [&](Node* inner) { return owner_of(inner)->depth > owner->depth; };
  if (contents.calls || contents.closures || std::ranges::any_of(contents.variables, is_hidden)) {
    const SymbolId root = other->symbol();
    return split(run, variable, {&root, 1});
  }
  lift(other, owner);
  return run.request({.kind = Fork::Kind::Bind, .node = variable, .images = {other}, .remainder = Goal::Kind::Differ});
}

Status check_constraint(Reduction& run, Branch* branch, Goal& goal) {
  if (goal.kind == Goal::Kind::Avoid) return check_avoid(run, branch, goal);
  for (Node* side : {goal.left, goal.right}) {
    if (const Status status = normalize(run, side); status != Status::Done) return status;
  }
  const Difference difference = difference_of(run, goal.left, goal.right);
  if (difference.sure) return Status::Done;
  if (difference.open.empty()) return difference.rests_on_unknown ? Status::Undecided : Status::Fails;

  const auto& [variable, other] = difference.open.front();
  if (std::ranges::none_of(difference.open, [&](const Pair& pair) { return owner_of(pair.first) == branch; })) {
    return ask_equal(run, variable, other);
  }
  if (difference.open.size() == 1 && !difference.rests_on_unknown) {
    goal.left = variable;
    goal.right = other;
  }
  return Status::Waits;
}

bool is_satisfiable(Reduction& run, const Branch& branch, std::span<const Variable> declared) {
  Colouring colouring(run);
  for (const Goal& goal : branch.goals) {
    if (goal.kind != Goal::Kind::Differ) continue;
    Node* left = follow(goal.left);
    Node* right = follow(goal.right);
    if (left->is(Kind::Variable)) colouring.add(left, right);
    if (right->is(Kind::Variable)) colouring.add(right, left);
  }
  for (std::size_t i = 0; i < declared.size(); ++i) {
    if (branch.variables[i] != nullptr) colouring.add_types(branch.variables[i], declared[i].type);
  }
  return colouring.exists();
}

}  // namespace valley::rewrite
