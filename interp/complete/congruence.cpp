#include "interp/complete/congruence.hpp"

#include <queue>
#include <unordered_map>
#include <unordered_set>
#include <utility>

namespace valley::prover {
namespace {

using NodeId = std::uint32_t;
constexpr std::uint64_t kNodeWork = 32;

/// Congruence closure, after Downey, Sethi and Tarjan (1980): of two classes, the one with fewer uses moves.
class Closure {
 public:
  struct Node {
    Letter head;
    std::vector<NodeId> arguments;
    NodeId parent;
    /// Of a root: the nodes that have an argument in its class, once for each such argument.
    std::vector<NodeId> uses;
  };

  Closure(Alphabet& alphabet, order::Meter& meter) : alphabet_(alphabet), meter_(meter) {}

  NodeId add(Term term) {
    meter_.tick(kNodeWork);
    if (const auto known = ids_.find(term); known != ids_.end()) return known->second;
    std::vector<NodeId> arguments;
    for (const Term argument : term.arguments()) arguments.push_back(add(argument));
    const auto id = static_cast<NodeId>(nodes_.size());
    for (const NodeId argument : arguments) nodes_[find(argument)].uses.push_back(id);
    nodes_.push_back({alphabet_.head_of(term), std::move(arguments), id, {}});
    enter(id);
    return ids_[term] = id;
  }

  void merge(NodeId a, NodeId b) {
    for (pending_.emplace_back(a, b); !pending_.empty();) {
      NodeId moved = find(pending_.back().first);
      NodeId root = find(pending_.back().second);
      pending_.pop_back();
      if (moved == root) continue;
      if (nodes_[moved].uses.size() > nodes_[root].uses.size()) std::swap(moved, root);
      nodes_[moved].parent = root;
      for (const NodeId use : std::exchange(nodes_[moved].uses, {})) {
        enter(use);
        nodes_[root].uses.push_back(use);
      }
    }
  }

  NodeId find(NodeId id) {
    while (nodes_[id].parent != id) id = nodes_[id].parent = nodes_[nodes_[id].parent].parent;
    return id;
  }

  const std::vector<Node>& nodes() const { return nodes_; }

 private:
  /// Files the node under its head and the classes of its arguments. One that is there already is congruent.
  void enter(NodeId id) {
    meter_.tick(kNodeWork);
    std::vector<Term> classes;
    for (const NodeId argument : nodes_[id].arguments) classes.push_back(keys_.variable(find(argument)));
    const Term key = keys_.apply(SymbolId{static_cast<std::uint32_t>(nodes_[id].head)}, classes);
    if (const auto [known, is_new] = table_.try_emplace(key, id); !is_new) pending_.emplace_back(known->second, id);
  }

  Alphabet& alphabet_;
  order::Meter& meter_;
  std::vector<Node> nodes_;
  std::unordered_map<Term, NodeId> ids_;
  TermStore keys_;
  std::unordered_map<Term, NodeId> table_;
  std::vector<std::pair<NodeId, NodeId>> pending_;
};

/// Gives each class its least term.
class Naming {
 public:
  Naming(Closure& closure, const Alphabet& alphabet, TermStore& terms)
      : closure_(closure), alphabet_(alphabet), order_(alphabet.default_order(order::Family::Kbo)), terms_(terms) {}

  std::vector<Equation> rules(order::Meter& meter) {
    for (NodeId id = 0; id < least_.size(); ++id) {
      unnamed_arguments_.push_back(closure_.nodes()[id].arguments.size());
      if (unnamed_arguments_.back() == 0) offer(id);
    }
    std::vector<Equation> found;
    std::unordered_set<Term> seen;
    for (std::int64_t turn = 0; !candidates_.empty(); ++turn) {
      meter.tick(kNodeWork);
      const NodeId root = closure_.find(candidates_.top().node);
      const Term term = candidates_.top().term;
      candidates_.pop();
      if (!seen.insert(term).second) continue;
      if (least_[root].term) {
        found.push_back({term, least_[root].term});
        continue;
      }
      least_[root] = {term, turn};
      for (const NodeId use : closure_.nodes()[root].uses) {
        if (--unnamed_arguments_[use] == 0) offer(use);
      }
    }
    return found;
  }

 private:
  struct Least {
    Term term;
    /// Classes are named in ascending order, so this compares their least terms.
    std::int64_t turn = 0;
  };

  struct Candidate {
    /// What KBO compares: the size, the head, and then the arguments.
    std::vector<std::int64_t> key;
    NodeId node;
    Term term;

    bool operator<(const Candidate& other) const { return key > other.key; }
  };

  void offer(NodeId id) {
    const Closure::Node& node = closure_.nodes()[id];
    std::vector<std::int64_t> key{1, order_.letters[node.head].rank};
    std::vector<Term> arguments;
    for (const NodeId argument : node.arguments) {
      const Least& least = least_[closure_.find(argument)];
      arguments.push_back(least.term);
      key[0] += least.term.size();
      key.push_back(least.turn);
    }
    candidates_.push({std::move(key), id, alphabet_.lift(node.head, arguments, terms_)});
  }

  Closure& closure_;
  const Alphabet& alphabet_;
  order::Parameters order_;
  TermStore& terms_;
  std::vector<Least> least_ = std::vector<Least>(closure_.nodes().size());
  std::vector<std::size_t> unnamed_arguments_;
  std::priority_queue<Candidate> candidates_;
};

}  // namespace

std::vector<Equation> complete_ground(std::span<const Equation> equations, Alphabet& alphabet, TermStore& terms,
                                      order::Meter& meter) {
  Closure closure(alphabet, meter);
  for (const auto& [left, right] : equations) {
    const NodeId first = closure.add(left);
    closure.merge(first, closure.add(right));
  }
  return Naming(closure, alphabet, terms).rules(meter);
}

}  // namespace valley::prover
