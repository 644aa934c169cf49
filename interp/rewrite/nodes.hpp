// Between terms and graphs, and what can be seen of a graph without evaluating it.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <unordered_map>
#include <vector>

#include "interp/rewrite/reduction.hpp"

namespace valley::rewrite {

/// A new node for `symbol(arguments)`, or the shared one of a constant.
Node* build(Reduction& run, SymbolId symbol, std::vector<Node*> arguments, Branch* owner);
/// An instance of `term`. Where `variables` has no node, it gets a new logic variable.
Node* instantiate(Reduction& run, Term term, std::vector<Node*>& variables, Branch* owner);
/// A goal for an instance of the condition.
Goal instantiate(Reduction& run, const Condition& condition, std::vector<Node*>& variables, Branch* owner);
/// The symbol applied to new variables, and taken to be a head normal form.
Node* most_general(Reduction& run, SymbolId symbol, Branch* owner);

/// Whether the roots are the same literal, symbol or variable.
bool same_head(const Node* left, const Node* right);
/// Of two normal forms.
bool identical(Node* left, Node* right);

/// What a normal form holds besides free constructors and literals.
struct Contents {
  std::vector<Node*> variables;
  /// An unknown, or a call that is stuck for want of a variable's value.
  bool unknowns = false;
  bool calls = false;
  bool closures = false;

  bool is_ground() const { return variables.empty() && !unknowns; }
};

Contents contents_of(Reduction& run, Node* root);

/// Reads graphs back as terms. A cycle is cut at the constant that it runs through.
class Quoter {
 public:
  /// Logic variables are numbered from `first_variable` as they appear. Without it they keep their own numbers.
  Quoter(Reduction& run, TermStore& terms, std::optional<std::uint32_t> first_variable)
      : run_(run), terms_(terms), next_variable_(first_variable) {}

  Term quote(Node* node);

 private:
  Term quote_application(Node* node);
  Term name_of(Node* cyclic);

  Reduction& run_;
  TermStore& terms_;
  std::optional<std::uint32_t> next_variable_;
  /// No term for a node that is being read.
  std::unordered_map<Node*, Term> quoted_;
};

/// The arguments that are part of the term, without those that a comparison keeps for itself.
std::span<Node* const> arguments_of(const Node* node);

}  // namespace valley::rewrite
