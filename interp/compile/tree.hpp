// Definitional trees (Antoy 1992), with conditions as further tests.
//
// A tree asks one question at a time, and only one that every rule below it needs answered. Patterns and
// conditions are questions of the same form, so rules that differ in `c = true` and `c = false` evaluate c once.
// Where the rules agree on no question, an Or node holds a tree for each group of them.
//
// The terms in a tree have the function's parameters as their first variables. Nodes bind the later ones.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lang/program/program.hpp"

namespace valley {

using NodeId = std::uint32_t;

/// The node at which no rule is left.
inline constexpr NodeId kNoRule = 0;

/// A term above this size is built as a graph when it is reached, and is neither analysed nor compiled.
inline constexpr std::uint32_t kLargestCompiled = 1500;

struct Edge {
  NodeId next = kNoRule;
  /// Of a Switch: a literal, or a symbol applied to new variables.
  Term pattern;
  /// Of an Or: when a rule of this branch applies, the later branches have no other result.
  bool commits = false;
  /// Of an Or: the later branches may be tried before this one is decided. Conditions may be what keeps them apart.
  bool races = false;
};

struct Node {
  enum class Kind : std::uint8_t {
    NoRule,
    /// The call is in head normal form as it stands.
    Irreducible,
    /// Rewrites to `term`.
    Leaf,
    /// Follows the edge that matches the head normal form of `term`.
    Switch,
    /// Follows the first edge if `term` and `other` rewrite to one term, and else the second.
    Join,
    /// Names `term` by the variable `other`.
    Let,
    /// Names the normal form of `term` by the variable `other`.
    Bind,
    /// Makes `other` a logic variable.
    Fresh,
    Or,
  };

  Kind kind = Kind::NoRule;
  Term term;
  Term other;
  std::vector<Edge> edges;
  /// Whether the question comes from a condition, not from a left side.
  bool in_condition = false;
  /// Subterms that are used more than once from here on, innermost first.
  std::vector<Term> shared;
};

struct Tree {
  std::vector<Node> nodes = std::vector<Node>(1);
  NodeId root = kNoRule;
  /// The tree of the `otherwise` rules.
  NodeId otherwise = kNoRule;
  std::uint32_t variables = 0;

  bool has_extra_variables = false;
  /// Whether a condition is an equation, which may bind variables.
  bool has_equations = false;
  /// Whether two rules may apply to one call with different results.
  bool has_conflicts = false;

  const Node& operator[](NodeId id) const { return nodes[id]; }
};

/// `rules` are those of one function. `irreducible` are patterns of its calls that other left sides look for and
/// that no rule overlaps. They count as rules too (Thatte 1985), or matching them might evaluate too much.
Tree definitional_tree(const Program& program, TermStore& terms, std::uint32_t arity,
                       std::span<const Rule* const> rules, std::span<const Term> irreducible = {});

/// The tree of a function that rewrites every call to `body`.
Tree leaf_tree(std::uint32_t arity, Term body);

}  // namespace valley
