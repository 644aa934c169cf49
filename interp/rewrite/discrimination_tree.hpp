// A discrimination tree: an index that finds, among many terms, those that may match or unify with a query.
//
// It is a trie over the symbols of each term in prefix order, with every variable read as the same wildcard. So it
// may offer too much, and the caller matches or unifies what it gets.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <tuple>
#include <vector>

#include "lang/term/term.hpp"

namespace valley {

class DiscriminationTree {
 public:
  /// Receives the value of a candidate, and answers whether to go on.
  using Visitor = std::function<bool(std::uint32_t)>;

  void insert(Term term, std::uint32_t value);

  /// Offers each term that may unify with `query`. Every node that it enters takes one from `effort`.
  /// False when it stopped early, because the visitor said so or the effort was spent.
  bool visit_unifiable(Term query, std::size_t& effort, const Visitor& visit) const;

 private:
  /// What a term has at its root: kind, symbol or character, arity, and an integer's hash.
  using Key = std::tuple<TermKind, std::uint32_t, std::size_t, std::uint32_t>;

  struct Node {
    std::map<Key, std::uint32_t> children;
    std::vector<std::uint32_t> values;
  };

  static Key key_of(Term term);

  std::vector<Node> nodes_ = std::vector<Node>(1);
};

}  // namespace valley
