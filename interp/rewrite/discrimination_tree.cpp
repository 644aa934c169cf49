#include "interp/rewrite/discrimination_tree.hpp"

#include <algorithm>

namespace valley {
namespace {

/// The subterms in prefix order. The arguments of the one at `i` are followed by the one at `i + size()`.
std::vector<Term> flatten(Term term) {
  std::vector<Term> flat;
  std::vector<Term> pending{term};
  while (!pending.empty()) {
    flat.push_back(pending.back());
    pending.pop_back();
    pending.insert(pending.end(), flat.back().arguments().rbegin(), flat.back().arguments().rend());
  }
  return flat;
}

/// A place in the trie and in the query, with the count of indexed subterms that a variable has yet to pass over.
struct Cursor {
  std::uint32_t node;
  std::size_t query;
  std::size_t to_skip;
};

}  // namespace

DiscriminationTree::Key DiscriminationTree::key_of(Term term) {
  switch (term.kind()) {
    case TermKind::Application: return {term.kind(), index_of(term.symbol()), term.arity(), 0};
    case TermKind::Character: return {term.kind(), term.character(), 0, 0};
    case TermKind::Integer: return {term.kind(), 0, 0, term.hash()};
    case TermKind::Variable: break;
  }
  return {TermKind::Variable, 0, 0, 0};
}

void DiscriminationTree::insert(Term term, std::uint32_t value) {
  std::uint32_t node = 0;
  for (const Term part : flatten(term)) {
    const auto [edge, is_new] = nodes_[node].children.try_emplace(key_of(part), nodes_.size());
    node = edge->second;
    if (is_new) nodes_.emplace_back();
  }
  nodes_[node].values.push_back(value);
}

bool DiscriminationTree::visit_unifiable(Term query, std::size_t& effort, const Visitor& visit) const {
  const std::vector<Term> flat = flatten(query);
  std::vector<Cursor> pending{{0, 0, 0}};
  while (!pending.empty()) {
    const auto [at, next, to_skip] = pending.back();
    pending.pop_back();
    const Node& node = nodes_[at];
    const std::size_t cost = to_skip > 0 ? node.children.size() : 1;
    if (effort < cost) return false;
    effort -= cost;

    const auto follow = [&](const Key& key, std::size_t after) {
      const auto edge = node.children.find(key);
      if (edge != node.children.end()) pending.push_back({edge->second, after, 0});
    };
    if (to_skip > 0) {
      for (const auto& [key, child] : node.children) pending.push_back({child, next, to_skip - 1 + std::get<2>(key)});
    } else if (next == flat.size()) {
      if (!std::all_of(node.values.begin(), node.values.end(), std::cref(visit))) return false;
    } else if (flat[next].is_variable()) {
      pending.push_back({at, next + 1, 1});
    } else {
      follow({TermKind::Variable, 0, 0, 0}, next + flat[next].size());
      follow(key_of(flat[next]), next + 1);
    }
  }
  return true;
}

}  // namespace valley
