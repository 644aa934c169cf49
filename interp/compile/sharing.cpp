#include "interp/compile/sharing.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "lang/term/deep_stack.hpp"
#include "lang/term/substitution.hpp"

namespace valley {
namespace {

bool is_compound(Term term) { return term && term.arity() > 0 && term.size() <= kLargestCompiled; }

/// Counts the uses of subterms, where a subterm of a shared term is used once.
class Census {
 public:
  explicit Census(const Program& program) : program_(program) {}

  /// Answers whether the term holds a call.
  bool count(Term term) {
    if (!is_compound(term)) return false;
    Entry& entry = entries_[term];
    if (++entry.uses == 1) {
      entry.calls = index_of(term.symbol()) >= program_.signature.size() || !program_.is_free(term.symbol());
      for (const Term argument : term.arguments()) entry.calls = count(argument) || entry.calls;
    }
    return entry.calls;
  }

  /// Appends the subterms that hold a call and were counted more than once, innermost first.
  void list_repeated(Term term, std::unordered_set<Term>& seen, std::vector<Term>& repeated) const {
    if (!is_compound(term) || !seen.insert(term).second) return;
    const Entry& entry = entries_.at(term);
    if (!entry.calls) return;
    for (const Term argument : term.arguments()) list_repeated(argument, seen, repeated);
    if (entry.uses > 1) repeated.push_back(term);
  }

 private:
  struct Entry {
    unsigned uses = 0;
    bool calls = false;
  };

  const Program& program_;
  std::unordered_map<Term, Entry> entries_;
};

class Sharing {
 public:
  Sharing(const Program& program, std::uint32_t arity, Tree& tree)
      : program_(program), tree_(tree), census_(program), depth_of_(tree.variables, 0), arity_(arity) {}

  void run() {
    for (NodeId id = 0; id < tree_.nodes.size(); ++id) {
      census_.count(tree_[id].term);
      census_.count(tree_[id].other);
    }
    visit(tree_.root);
    visit(tree_.otherwise);
  }

 private:
  /// Where failure goes on with other rules.
  struct Fork {
    NodeId node;
    std::uint32_t depth;
  };

  void visit(NodeId id, std::uint32_t depth = 1) {
    check_depth();
    Node& node = tree_.nodes[id];
    std::unordered_set<Term> seen;
    if (node.kind == Node::Kind::Leaf) {
      Census own(program_);
      own.count(node.term);
      own.list_repeated(node.term, seen, node.shared);
      return;
    }
    std::vector<Term> repeated;
    census_.list_repeated(node.term, seen, repeated);
    census_.list_repeated(node.other, seen, repeated);
    for (const Term term : repeated) place(term, id);

    if (node.kind == Node::Kind::Or) forks_.push_back({id, depth});
    if (node.kind != Node::Kind::Join && node.other) depth_of_[node.other.variable()] = depth;
    for (const Edge& edge : node.edges) {
      if (edge.pattern) {
        for (const Term field : edge.pattern.arguments()) depth_of_[field.variable()] = depth;
      }
      visit(edge.next, depth + 1);
    }
    if (node.kind == Node::Kind::Or) forks_.pop_back();
  }

  /// A subterm of a test is shared from the outermost Or at which its variables are known, so that its value
  /// outlives the failure of the rule that first needs it.
  void place(Term term, NodeId user) {
    std::uint32_t known_below = 0;
    for (const Term variable : variables_of(term)) {
      if (variable.variable() >= arity_) known_below = std::max(known_below, depth_of_[variable.variable()]);
    }
    const auto fork = std::ranges::find_if(forks_, [&](const Fork& each) { return each.depth > known_below; });
    constexpr std::size_t kMostPerFork = 32;
    const bool hoists = fork != forks_.end() && tree_[fork->node].shared.size() < kMostPerFork;
    std::vector<Term>& shared = tree_.nodes[hoists ? fork->node : user].shared;
    if (std::ranges::find(shared, term) == shared.end()) shared.push_back(term);
  }

  const Program& program_;
  Tree& tree_;
  Census census_;
  std::vector<Fork> forks_;
  /// For each variable, the depth of the node that binds it.
  std::vector<std::uint32_t> depth_of_;
  std::uint32_t arity_;
};

}  // namespace

void find_shared_subterms(const Program& program, std::uint32_t arity, Tree& tree) {
  Sharing(program, arity, tree).run();
}

}  // namespace valley
