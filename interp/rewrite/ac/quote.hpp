// Between terms and the graph.
#pragma once

#include <cstdint>
#include <unordered_map>

#include "interp/rewrite/ac/run.hpp"

namespace valley::ac {

/// A graph for a term whose variables are unknowns. Equal subterms become one node only if `shares` is set, as it may
/// be for a term that makes no choice.
Ref unquote(Run& run, Term term, bool shares);

/// Of a literal or an unknown.
Term quote_atom(TermStore& terms, Node* atom);

/// Reads graphs back. A normal form becomes a canonical term, and a cycle is cut at the constant that it runs through.
class Quoter {
 public:
  Quoter(Run& run, TermStore& terms);

  Term quote(const Ref& ref);

 private:
  Term quote_parts(Node* node);
  Term name_of(Node* cyclic);

  Run& run_;
  TermStore& terms_;
  Modulo modulo_;
  std::size_t count_ = 0;
  /// Of the nodes that are shared. No term for one that is being read.
  std::unordered_map<Node*, Term> quoted_;
};

}  // namespace valley::ac
