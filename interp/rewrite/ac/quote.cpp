#include "interp/rewrite/ac/quote.hpp"

#include <algorithm>
#include <vector>

#include "interp/rewrite/ac/reduce.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::ac {
namespace {

class Unquoter {
 public:
  Unquoter(Run& run, bool shares) : run_(run), shares_(shares) {}

  Ref unquote(Term term) {
    constexpr std::uint32_t kWorthSharing = 32;
    if (term.is_variable()) return make_unknown(run_.pool, term.variable());
    if (term.is_literal()) return make_literal(run_.pool, term);
    if (!shares_ || term.size() < kWorthSharing) return application(term);
    if (const auto known = done_.find(term); known != done_.end()) return known->second;
    Ref node = application(term);
    return done_[term] = std::move(node);
  }

 private:
  Ref application(Term term) {
    const Definition& symbol = run_.library[term.symbol()];
    if (run_.library.is_global(symbol)) return global(run_, symbol);
    check_depth();
    run_.tick();
    Ref node = make_application(run_.pool, symbol, term.arity());
    for (std::size_t i = 0; i < term.arity(); ++i) node->arguments()[i] = unquote(term[i]);
    if (node->is_evaluated() && std::ranges::all_of(node->arguments(), [](Ref& part) { return part->is_normal(); })) {
      seal(node.get(), symbol);
    }
    return node;
  }

  Run& run_;
  bool shares_;
  std::unordered_map<Term, Ref> done_;
};

}  // namespace

Ref unquote(Run& run, Term term, bool shares) { return Unquoter(run, shares).unquote(term); }

Term quote_atom(TermStore& terms, Node* atom) {
  switch (atom->kind) {
    case Node::Kind::Small: return terms.integer(atom->small());
    case Node::Kind::Big: return terms.integer(atom->head != 0, atom->magnitude());
    case Node::Kind::Character: return terms.character(atom->head);
    default: return terms.variable(atom->head);
  }
}

Quoter::Quoter(Run& run, TermStore& terms)
    : run_(run), terms_(terms), modulo_(run.library.modulo().theories(), terms) {}

Term Quoter::quote(const Ref& ref) {
  Node* node = past_forwarding(ref.get());
  if (!node->is(Node::Kind::Application) && !node->is(Node::Kind::Sum)) return quote_atom(terms_, node);
  const bool is_constant = node->is(Node::Kind::Application) && node->length == 0;
  if (is_constant || (node == ref.get() && node->references == 1 && node->is(Node::Kind::Application))) {
    return quote_parts(node);
  }
  const auto [place, is_new] = quoted_.try_emplace(node);
  Term& term = place->second;
  if (!is_new) return term ? term : name_of(node);
  return term = quote_parts(node);
}

Term Quoter::quote_parts(Node* node) {
  constexpr std::size_t kNodesPerCheck = 4096;
  check_depth();
  std::vector<Term> arguments;
  if (node->is(Node::Kind::Sum)) {
    const std::uint64_t size = node->bag().size();
    if (size > UINT32_MAX) throw LimitReached(Limit::Memory);
    if (size > kNodesPerCheck) run_.reserve(3 * size * sizeof(Term));
    node->bag().each(
        [&](const Entry& entry) { arguments.insert(arguments.end(), entry.count, quote(Ref(entry.element))); });
  } else {
    for (const Ref& argument : node->arguments()) arguments.push_back(quote(argument));
  }
  if (++count_ % kNodesPerCheck == 0) run_.reserve(0);
  const bool is_sorted = node->is_normal() || node->is(Node::Kind::Sum);
  return is_sorted ? modulo_.apply(node->symbol(), arguments) : terms_.apply(node->symbol(), arguments);
}

Term Quoter::name_of(Node* cyclic) {
  for (const auto& [symbol, node] : run_.globals) {
    if (past_forwarding(node.get()) == cyclic) return terms_.apply(symbol);
  }
  // The cycle was entered elsewhere. Going round once more comes to a constant.
  return quote_parts(cyclic);
}

}  // namespace valley::ac
