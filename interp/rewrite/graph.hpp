// The term graph that the rewriter works on, and the branches of a search within it.
//
// A step overwrites the node of its redex, so all who share the node share the result. The graph holds the whole
// state of a computation, with the rules and conditions still being tried. Work can stop anywhere and start again
// from the root, and nothing is lost.
//
// Each node belongs to one Branch. To try several alternatives, a branch is copied along with its own nodes; nothing
// is ever undone. A condition is tested in branches of its own, nested in the branch that owns the call. They see the
// nodes around them, but no outer node points to an inner one, so their search is encapsulated. When a rule applies,
// the branch that solved its conditions merges into the owner of the call.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <deque>
#include <list>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "interp/rewrite/rulebook.hpp"

namespace valley::rewrite {

struct Branch;
struct Node;

/// The branches that a search has yet to follow, the next one first.
struct Frontier {
  std::list<Branch*> branches;
  Search search = Search::Fair;
  /// A branch was given up that might succeed for some value of an unknown.
  bool undecided = false;
};

/// A rule that may still apply to a call.
struct Attempt {
  const LinearRule* clause = nullptr;
  /// The left side matches, and `test` is the search for a solution of the conditions.
  bool matched = false;
  Frontier test;
};

/// How far a call has come in choosing a rule.
struct Selection {
  std::vector<Attempt> attempts;
  /// No ordinary rule applies, and the attempts are the `otherwise` rules.
  bool fell_back = false;
  /// Another branch follows some of the rules. If the rest fail, the call is not stuck: this branch is a dead end.
  bool partial = false;
  /// How often time ran out within the call. It decides which argument is next.
  std::uint32_t pauses = 0;
  /// How many choices were made for the sake of some rules only.
  std::uint32_t choices = 0;
};

struct Node {
  enum class Kind : std::uint8_t {
    Application,
    Integer,
    Character,
    /// A variable of an `eval`. It stands for any value, and is never bound.
    Unknown,
    /// A logic variable.
    Variable,
    /// A variable of the pattern in `p <- t`, until that is matched.
    Slot,
    /// Its only argument is what it has become.
    Indirection,
  };

  enum class State : std::uint8_t {
    Pending,
    /// No step will ever apply at the root: a constructor, or a stuck call.
    Head,
    Normal,
    /// Only free constructors and literals. It is the same in all branches, and none copies it.
    Settled,
  };

  Kind kind = Kind::Application;
  State state = State::Pending;
  /// Of a call: some rule failed, but not for every value of the variables.
  bool undecided = false;
  /// It is being evaluated, so that to need it again is a loop.
  bool active = false;
  /// Of a comparison: the pairs that are still to compare follow the two arguments.
  bool comparing = false;
  /// The symbol, the character, or the number of the variable.
  std::uint32_t head = 0;
  std::vector<Node*> arguments;
  mpz_class integer;
  std::unique_ptr<Selection> selection;
  Branch* owner = nullptr;
  /// The epoch in which it was last found to wait.
  std::uint64_t waited = 0;

  /// Scratch for the traversal that `stamp` names.
  std::uint64_t stamp = 0;
  Node* image = nullptr;

  SymbolId symbol() const { return SymbolId{head}; }
  bool is(Kind other) const { return kind == other; }
  bool is(SymbolId other) const { return kind == Kind::Application && symbol() == other; }
  bool is_literal() const { return kind == Kind::Integer || kind == Kind::Character; }
};

struct Goal {
  enum class Kind : std::uint8_t {
    /// Bring `left` into normal form.
    Normalize,
    /// The same, but fail at a stuck call.
    Evaluate,
    Join,
    /// `left` is the pattern.
    Match,
    Differ,
    /// `left` does not have the symbol at the root of `right`.
    Avoid,
  };

  Kind kind = Kind::Join;
  Node* left = nullptr;
  Node* right = nullptr;
  /// It came from taking a condition apart.
  bool is_part = false;

  bool is_constraint() const { return kind == Kind::Differ || kind == Kind::Avoid; }
};

/// A point where the owner of `node` must split into alternatives.
struct Fork {
  enum class Kind : std::uint8_t {
    /// The node is `a ? b`.
    Choose,
    /// The node is a variable. It is one of `images` or, given a `remainder`, subject to that constraint.
    Bind,
    /// The node is a call. Either its first rule applies, in the first way, or one of the others does.
    Select,
    /// The node is a call that another branch has followed to its end. There is no alternative.
    Fail,
  };

  Kind kind = Kind::Choose;
  Node* node = nullptr;
  std::vector<Node*> images;
  std::optional<Goal::Kind> remainder;
  /// The alternative to take next.
  std::size_t next = 0;
};

struct Branch {
  /// All must hold. Those before `current` wait for a variable.
  std::vector<Goal> goals;
  std::size_t current = 0;
  /// The nodes for the variables of the statement, or of the rule whose conditions are the goals.
  std::vector<Node*> variables;
  /// To be decided before the goals are taken up again.
  std::optional<Fork> fork;
  /// The bindings that no step of the trace has shown yet: each variable's number, and its image.
  std::vector<std::pair<std::uint32_t, Node*>> unreported;

  /// Greater than that of every branch around it. A statement's branches are at 1.
  std::uint32_t depth = 0;
  std::uint32_t choices = 0;
  std::uint32_t pauses = 0;
  /// Its calls follow every rule that applies, and not only the first.
  bool all_rules = false;
  /// It has variables to solve for, so a later goal may bind what an earlier waits for. Without them, a goal that
  /// waits holds up the rest, which may rely on it.
  bool searches = false;
  /// Its result will be shown without its constraints, so it is no solution while it has any.
  bool must_be_unconstrained = false;
  /// It matters whether a failure holds for every value of the unknowns.
  bool decisive = false;
  /// Some goal rests on an unknown.
  bool undecided = false;
  /// No variable will be bound any more, so a call that waits is stuck.
  bool floundered = false;
  /// Only constraints are left, and they can be met.
  bool solved = false;

  Branch* merged_into = nullptr;
  std::uint64_t stamp = 0;
  Branch* image = nullptr;
};

/// The node that `node` has become.
inline Node* follow(Node* node) {
  Node* end = node;
  while (end->is(Node::Kind::Indirection)) end = end->arguments[0];
  while (node != end) node = std::exchange(node->arguments[0], end);
  return end;
}

Branch* owner_of(Node* node);

/// Makes `node` stand for `target` from now on.
void redirect(Node* node, Node* target);

/// Owns the nodes and the branches.
class Graph {
 public:
  Graph() { common_.floundered = true; }
  Graph(const Graph&) = delete;
  Graph& operator=(const Graph&) = delete;

  /// The owner of what all branches share: settled values, unknowns and constants.
  Branch* common() { return &common_; }

  Node* node(Node::Kind kind, std::uint32_t head, Branch* owner);
  Node* integer(mpz_class value);
  Branch* branch(Branch contents);

  /// A stamp that no node has yet.
  std::uint64_t new_stamp() { return ++stamp_; }

  /// The copy shares no node of `original`, or of the branches nested in it.
  Branch* copy(Branch* original);

  /// Whether enough was allocated since the last collection to pay for another.
  bool is_crowded() const { return bytes() > 2 * bytes_kept_ + kSmallestHeap; }
  /// Frees all that neither the branches nor the nodes reach. No other pointer may be in use.
  void collect(const std::list<Branch*>& branches, std::vector<Node*> nodes);
  std::size_t bytes() const;

 private:
  static constexpr std::size_t kSmallestHeap = std::size_t{1} << 20U;

  Branch common_;
  std::deque<Node> nodes_;
  std::vector<Node*> free_;
  std::vector<std::unique_ptr<Branch>> branches_;
  std::uint64_t stamp_ = 0;
  /// Of what lies outside the nodes and varies in size: digits, goals and attempts.
  std::size_t loose_bytes_ = 0;
  std::size_t bytes_kept_ = 0;
};

}  // namespace valley::rewrite
