// Writes the tree of a small function in place of its call. That turns `if`, `let` and `&&` back into control flow,
// so that their arguments need no thunks. Whatever is unusual, such as a stuck argument, is left to a real call.

#include <algorithm>

#include "interp/compile/demand.hpp"
#include "interp/compile/lower_term.hpp"

namespace valley {
namespace {

using Op = Instruction::Op;

/// How deep expansions may lie in each other, how long the procedure may have grown, and how large the callee may be.
struct Allowance {
  unsigned depth;
  std::size_t instructions;
  std::size_t symbols;
};

/// A lifted `if` or `let` has one caller, so to expand it copies nothing. For any other function that is paid in
/// compile time at each call.
constexpr Allowance kForSyntax{64, 4000, kLargestCompiled};
constexpr Allowance kForFunctions{4, 300, 24};

bool is_lifted_syntax(const Symbol& symbol) { return symbol.origin == Origin::If || symbol.origin == Origin::Let; }

/// Whether each result uses the parameter at most once, and no test looks at it.
bool is_passed_on(const Tree& tree, Term parameter) {
  return std::ranges::all_of(tree.nodes, [&](const Node& node) {
    return uses_in(node, parameter) <= (node.kind == Node::Kind::Leaf ? 1U : 0U);
  });
}

/// Whether the tree is one test of the parameter, with no other use of it.
bool is_only_tested(const Tree& tree, Term parameter) {
  return tree[tree.root].kind == Node::Kind::Switch && tree[tree.root].term == parameter &&
         std::ranges::all_of(tree.nodes, [&](const Node& node) {
           return &node == &tree[tree.root] || (node.kind != Node::Kind::Switch && uses_in(node, parameter) == 0);
         });
}

}  // namespace

struct TermLowering::Expansion {
  const Tree& tree;
  const Destination& destination;
  /// From the callee's variables to terms of the caller.
  Substitution images;
  Label no_rule;
  Label real_call;
  /// The register that the root's subject was evaluated into.
  Operand subject = kNil;
};

/// Whether the node is a test that costs nothing to repeat, with a rule for either outcome.
bool TermLowering::is_plain_comparison(const Node& node) const {
  const std::optional<Primitive> primitive = primitive_of(node.term);
  const auto is_atom = [](Term side) { return side.is_variable() || side.is_literal(); };
  return primitive && orders(*primitive) && std::ranges::all_of(node.term.arguments(), is_atom) &&
         node.edges.size() == 2 && std::ranges::count(node.edges, kNoRule, &Edge::next) == 0;
}

/// Whether it is an `if`, a `let`, or a function such as `&&` that only picks among its arguments and constants.
bool TermLowering::is_control_flow(Term call) {
  if (is_lifted_syntax(functions_.symbol(call.symbol()))) return true;
  const Tree& tree = functions_[call.symbol()].tree;
  const auto only_picks = [](const Node& node) { return !node.term || node.term.arity() == 0; };
  return tree.nodes.size() <= 4 && std::ranges::all_of(tree.nodes, only_picks);
}

bool TermLowering::is_expandable(Term call) {
  const Symbol& symbol = functions_.symbol(call.symbol());
  if (symbol.builtin != Builtin::None || call.arity() > 64) return false;
  const bool is_syntax = is_control_flow(call);
  const Allowance& allowance = is_syntax ? kForSyntax : kForFunctions;
  if (expansions_open_[is_syntax ? 1 : 0] == allowance.depth || out_.size() > allowance.instructions) return false;
  const Function& callee = functions_[call.symbol()];
  if (callee.is_total() || callee.tree.root == kNoRule || (callee.recursive && !is_lifted_syntax(symbol))) return false;
  std::size_t size = 0;
  for (const Node& node : callee.tree.nodes) {
    if (node.kind == Node::Kind::NoRule) continue;
    const bool is_plain = node.kind == Node::Kind::Leaf ||
                          (node.kind == Node::Kind::Switch && (!node.in_condition || is_plain_comparison(node)));
    if (!is_plain) return false;
    size += node.term.size();
  }
  return size <= allowance.symbols;
}

void TermLowering::expand(Term call, const Destination& destination) {
  const Function& callee = functions_[call.symbol()];
  const Tree& tree = callee.tree;
  Expansion expansion{tree, destination, {}, out_.new_label(), out_.new_label()};

  // An argument that is used once moves to where it is used. The others get registers first.
  Mask moved = 0;
  std::optional<std::size_t> tested;
  for (std::uint32_t place = 0; place < call.arity(); ++place) {
    const Term parameter = functions_.terms().variable(place);
    if (is_only_tested(tree, parameter)) tested = place;
    const bool starts_early = has(callee.needed, place) && out_.mode != Mode::Evaluate && is_deterministic(call[place]);
    if (tested == place || at_hand(call[place]) || (!starts_early && is_passed_on(tree, parameter))) {
      moved |= Mask{1} << place;
    }
  }
  const std::vector<Operand> operands = arguments(call, moved);
  for (std::uint32_t place = 0; place < call.arity(); ++place) {
    const Term image = has(moved, place) ? call[place] : new_variable();
    if (!has(moved, place)) out_.remember(image, operands[place]);
    if (may_choose(call[place])) choosing_.insert(image);
    expansion.images.bind(place, image);
  }

  unsigned& open = expansions_open_[is_control_flow(call) ? 1 : 0];
  ++open;
  expand(tree.root, expansion);
  --open;
  if (tree[tree.root].kind == Node::Kind::Leaf) return;

  out_.mark(expansion.no_rule);
  if (out_.mode == Mode::Prune) out_.emit({.op = Op::Fail});
  out_.mark(expansion.real_call);
  const Emitter::Branch branch(out_);
  Instruction real{.op = Op::Call, .detail = index_of(call.symbol())};
  for (std::uint32_t place = 0; place < call.arity(); ++place) {
    real.operands.push_back(place == tested ? expansion.subject : suspend(expansion.images[place]));
  }
  out_.deliver(std::move(real), destination);
}

void TermLowering::expand(NodeId id, Expansion& expansion) {
  const Node& node = expansion.tree[id];
  const auto image = [&](Term term) { return expansion.images.apply(functions_.terms(), term); };
  if (node.kind == Node::Kind::Leaf) {
    std::vector<Term> shared(node.shared.size());
    std::ranges::transform(node.shared, shared.begin(), image);
    if (!shared.empty()) share(shared, demand(functions_, expansion.tree, id, node.shared, kEverything));
    return evaluate(image(node.term), expansion.destination);
  }
  Instruction test = begin_case(image(node.term), node.edges);
  test.labels.insert(test.labels.end(), {expansion.no_rule, expansion.real_call});
  if (id == expansion.tree.root) expansion.subject = test.operands[0];
  out_.emit(test);
  for (const std::size_t arm : layout_order(node.edges)) {
    const Emitter::Branch branch(out_);
    const Edge& edge = node.edges[arm];
    for (const Term field : edge.pattern.arguments()) expansion.images.bind(field.variable(), new_variable());
    enter_arm(test, arm, image(edge.pattern));
    expand(edge.next, expansion);
  }
}

}  // namespace valley
