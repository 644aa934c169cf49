#include "interp/induct/arithmetic.hpp"

#include <algorithm>
#include <map>
#include <unordered_set>

#include "interp/induct/elimination.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::induct {
namespace {

constexpr std::uint32_t kLargestForm = 200;
constexpr std::size_t kMostFacts = 120;

/// A term, and a node that it is equal to.
struct Form {
  Term term;
  NodeId node;
};

class Propagation {
 public:
  Propagation(Graph& graph, Theory& theory, Meter& meter)
      : graph_(graph), theory_(theory), meter_(meter), polynomials_(theory) {}

  void run(NodePair wanted) {
    survey();
    if (integers_.empty() && comparisons_.empty()) return;
    const Equality goal{form_of(wanted.first), form_of(wanted.second)};
    keep_usable_facts();
    Elimination elimination(constraints_, meter_);
    elimination_ = &elimination;
    if (elimination.has_inequalities() && conclude({theory_.yes, theory_.no})) return;
    merge_equal_integers();
    for (const Form& comparison : comparisons_) decide(comparison);
    if (elimination.has_inequalities() && !graph_.are_equal(wanted.first, wanted.second) &&
        theory_.sort_of(goal.left) != kBoolSort) {
      conclude(goal);
    }
  }

 private:
  bool is_ring_node(NodeId node) const {
    return graph_[node].term.is_application() && theory_.head(graph_[node].term).is_ring_operation();
  }

  /// Reads all that it needs from the graph, which changes afterwards.
  void survey() {
    std::vector<NodeId> operations;
    std::vector<NodeId> tests;
    for (NodeId node = 0; node < graph_.size(); ++node) {
      if (!graph_.is_original(node) || graph_[node].generation >= kAside) continue;
      if (is_ring_node(node)) operations.push_back(node);
      if (theory_.is_comparison(graph_[node].term)) tests.push_back(node);
    }
    const bool has_order = std::ranges::any_of(
        tests, [&](NodeId node) { return theory_.head(graph_[node].term).builtin >= Builtin::Less; });
    if (operations.empty() && !has_order) return;
    meter_.charge(8 * (operations.size() + tests.size()));
    for (const NodeId node : operations) {
      const Term form = form_at(node);
      facts_.push_back({form, form_of(node)});
      const NodeId best = graph_.best(node);
      if (graph_[best].is_value && !theory_.is_value(form)) facts_.push_back({form, graph_[best].term});
    }
    for (const NodeId node : tests) {
      const Term form = form_at(node);
      const NodeId truth = graph_.constructor(node);
      if (truth != kNoNode) facts_.push_back({form, graph_[truth].term});
      comparisons_.push_back({form, node});
    }
  }

  /// The operation on the forms of its arguments.
  Term form_at(NodeId node) {
    const Term left = form_of(graph_.argument(node, 0));
    return theory_.terms.apply(graph_[node].term.symbol(), {left, form_of(graph_.argument(node, 1))});
  }

  /// One term for the whole class, with as much arithmetic in it as can be had without a cycle.
  Term form_of(NodeId node) {
    check_depth();
    const NodeId root = graph_.root(node);
    if (const auto known = forms_.find(root); known != forms_.end()) {
      if (!known->second) known->second = atom_of(root);
      return known->second;
    }
    const bool is_integer = theory_.sort_of(graph_[root].term) == kIntSort;
    NodeId operation = kNoNode;
    if (is_integer && graph_.constructor(root) == kNoNode) {
      graph_.for_members(
          root, [&](NodeId member) { operation = is_ring_node(member) ? std::min(operation, member) : operation; });
    }
    forms_[root] = {};
    const Term expanded = operation == kNoNode ? Term() : form_at(operation);
    Term& form = forms_[root];
    if (!form) form = expanded && expanded.size() <= kLargestForm ? expanded : atom_of(root);
    if (is_integer) integers_.push_back({form, root});
    return form;
  }

  Term atom_of(NodeId root) const {
    NodeId atom = graph_.best(root);
    graph_.for_members(root, [&](NodeId member) {
      if (is_ring_node(atom) && !is_ring_node(member) && graph_[member].is_value) atom = member;
    });
    return graph_[atom].term;
  }

  void keep_usable_facts() {
    for (const Equality& fact : facts_) {
      if (theory_.is_value(fact.left) || !polynomials_.shows_numbers(fact)) continue;
      polynomials_.add_atoms(fact.left, numbers_);
      witnesses_.insert(fact.left);
    }
    std::erase_if(facts_, [&](const Equality& fact) {
      const std::optional<Constraint> constraint = is_numeric(fact) ? polynomials_.constraint(fact) : std::nullopt;
      const bool is_trivial = constraint && is_constant(constraint->sum) && !constraint->is_absurd();
      if (!constraint || (is_trivial && !witnesses_.contains(fact.left)) || constraints_.size() == kMostFacts)
        return true;
      constraints_.push_back(*constraint);
      return false;
    });
  }

  /// Whether all its atoms have values.
  bool is_numeric(Equality sides) const {
    std::vector<Term> atoms;
    polynomials_.add_atoms(sides.left, atoms);
    polynomials_.add_atoms(sides.right, atoms);
    return std::ranges::all_of(
        atoms, [&](Term atom) { return theory_.is_value(atom) || std::ranges::count(numbers_, atom) > 0; });
  }

  void merge_equal_integers() {
    std::map<std::pair<std::int64_t, Sum>, Form> seen;
    for (const Form& integer : integers_) {
      meter_.charge(4);
      auto normal = elimination_->normal_form(polynomials_.of(integer.term));
      if (normal.first == 1 && is_constant(normal.second) && !integer.term.is_literal()) {
        conclude({integer.term, theory_.terms.integer(coefficient(normal.second, 0))});
      }
      const auto [first, is_new] = seen.emplace(std::move(normal), integer);
      if (!is_new && !graph_.are_equal(first->second.node, integer.node)) conclude({first->second.term, integer.term});
    }
  }

  void decide(const Form& comparison) {
    const Term test = comparison.term;
    const NodeId truth = graph_.constructor(comparison.node);
    if (truth == kNoNode) {
      conclude({test, theory_.yes}) || conclude({test, theory_.no});
      return;
    }
    // `x <= y` may meet with `y <= x`.
    const std::optional<Constraint> known = polynomials_.constraint({test, graph_[truth].term});
    const bool are_apart = !graph_.are_equal(graph_.argument(comparison.node, 0), graph_.argument(comparison.node, 1));
    if (known && known->sign != Constraint::Sign::Negative && are_apart && theory_.sort_of(test[0]) != kBoolSort) {
      conclude({test[0], test[1]});
    }
  }

  bool conclude(Equality claim) {
    if (graph_.clash() || !is_numeric(claim)) return false;
    std::vector<std::vector<std::int64_t>> refutations;
    for (const Constraint& negation : polynomials_.negations(claim)) {
      std::optional<std::vector<std::int64_t>> factors = elimination_->refute(negation);
      if (!factors) return false;
      refutations.push_back(std::move(*factors));
    }
    if (refutations.empty()) return false;
    Cause cause{{.kind = Inference::Kind::Arithmetic, .left = claim.left, .right = claim.right}};
    cause.inference.factors.resize(refutations.size());
    for (std::size_t i = 0; i <= facts_.size(); ++i) {
      const bool is_used = std::ranges::any_of(refutations, [&](const auto& factors) { return factors[i] != 0; });
      if (i < facts_.size() && !is_used && !witnesses_.contains(facts_[i].left)) continue;
      if (i < facts_.size())
        cause.premises.emplace_back(graph_.add(facts_[i].left, kAside), graph_.add(facts_[i].right, kAside));
      for (std::size_t way = 0; way < refutations.size(); ++way)
        cause.inference.factors[way].push_back(refutations[way][i]);
    }
    const NodeId left = graph_.add(claim.left, kAside);
    const NodeId right = graph_.add(claim.right, kAside);
    if (!graph_.clash()) graph_.merge(left, right, std::move(cause));
    return true;
  }

  Graph& graph_;
  Theory& theory_;
  Meter& meter_;
  Polynomials polynomials_;
  /// By roots. No term while it is being made.
  std::unordered_map<NodeId, Term> forms_;
  std::vector<Form> integers_;
  std::vector<Form> comparisons_;
  std::vector<Equality> facts_;
  std::vector<Constraint> constraints_;
  /// The atoms that may be stuck for all that their functions tell, and the left sides of the facts that show
  /// otherwise.
  std::vector<Term> numbers_;
  std::unordered_set<Term> witnesses_;
  Elimination* elimination_ = nullptr;
};

}  // namespace

void propagate_arithmetic(Graph& graph, NodePair wanted, Theory& theory, Meter& meter) {
  if (!theory.is_confluent) return;
  try {
    Propagation(graph, theory, meter).run(wanted);
  } catch (const Overflow&) {
    // What it has merged so far stands.
  }
}

}  // namespace valley::induct
