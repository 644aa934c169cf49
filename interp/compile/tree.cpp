#include "interp/compile/tree.hpp"

#include <algorithm>
#include <iterator>
#include <unordered_map>
#include <utility>

#include "interp/compile/overlap.hpp"
#include "interp/compile/row.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley {
namespace {

using Rows = std::span<Row>;

class TreeBuilder {
 public:
  TreeBuilder(const Program& program, TermStore& terms, Tree& tree) : program_(program), terms_(terms), tree_(tree) {}

  NodeId build(Rows rows) {
    check_depth();
    if (rows.empty()) return kNoRule;
    std::vector<std::pair<Rows, Term>> groups;
    for (Rows rest = rows; !rest.empty();) {
      const auto [length, key] = first_group(rest);
      groups.emplace_back(rest.first(length), key);
      rest = rest.subspan(length);
    }
    if (groups.size() == 1) return build_group(rows, groups[0].second);

    Node node{.kind = Node::Kind::Or};
    Rows later = rows;
    for (const auto& [group, key] : groups) {
      later = later.subspan(group.size());
      Edge edge = relate(group, later);
      tree_.has_conflicts = tree_.has_conflicts || !edge.commits;
      edge.next = build_group(group, key);
      node.edges.push_back(edge);
    }
    return add(std::move(node));
  }

 private:
  /// How many rows from the first on share a test, and which pattern test that is, if it is one.
  static std::pair<std::size_t, Term> first_group(Rows rows) {
    const auto run = [&](auto&& shares) {
      return static_cast<std::size_t>(std::find_if_not(rows.begin() + 1, rows.end(), shares) - rows.begin());
    };
    if (const RowStep* step = rows[0].step()) {
      const auto shares = [&](const Row& row) {
        const RowStep* its = row.step();
        return its != nullptr && its->kind == step->kind && step->kind != Node::Kind::Fresh &&
               its->term == step->term && (step->kind != Node::Kind::Join || its->other == step->other);
      };
      return {run(shares), Term()};
    }
    std::pair<std::size_t, Term> best{1, Term()};
    for (const PatternTest& test : rows[0].patterns()) {
      const std::size_t length = run([&](const Row& row) { return row.test_of(test.question.key) != nullptr; });
      if (!best.second || length > best.first) best = {length, test.question.key};
      if (length == rows.size()) break;
    }
    return best;
  }

  NodeId build_group(Rows rows, Term key) {
    if (key) return build_switch(rows, key);
    if (const RowStep* step = rows[0].step()) {
      return step->kind == Node::Kind::Join ? build_join(rows, *step) : build_binding(rows, *step);
    }
    if (rows[0].rule() == nullptr) return add({.kind = Node::Kind::Irreducible});
    return add({.kind = Node::Kind::Leaf, .term = rows[0].result()});
  }

  NodeId build_switch(Rows rows, Term key) {
    const PatternTest first = *rows[0].test_of(key);
    Node node{.kind = Node::Kind::Switch, .term = first.subject, .in_condition = rows[0].in_condition()};
    std::vector<std::vector<Row>> branches;
    std::unordered_map<Term, std::size_t> branch_of;
    for (Row& row : rows) {
      const PatternTest* test = row.test_of(key);
      Term head = test->pattern.is_application() ? terms_.apply(test->pattern.symbol()) : test->pattern;
      if (test->question.negated != first.question.negated) {
        head = terms_.apply(head.is(builtin::kTrue) ? builtin::kFalse : builtin::kTrue);
      }
      const auto [place, is_new] = branch_of.try_emplace(head, branches.size());
      if (is_new) {
        node.edges.push_back({.pattern = with_new_variables(head, test->pattern.arity())});
        branches.emplace_back();
      }
      row.pass(test, node.edges[place->second].pattern.arguments());
      branches[place->second].push_back(std::move(row));
    }
    for (std::size_t place = 0; place < branches.size(); ++place) node.edges[place].next = build(branches[place]);
    return add(std::move(node));
  }

  NodeId build_join(Rows rows, RowStep step) {
    Node node{.kind = Node::Kind::Join, .term = step.term, .other = step.other, .in_condition = rows[0].in_condition()};
    const auto joins = [](const Row& row) { return !row.step()->negated; };
    const auto joined = static_cast<std::size_t>(std::stable_partition(rows.begin(), rows.end(), joins) - rows.begin());
    for (Row& row : rows) row.pass_step(Term());
    node.edges = {{build(rows.first(joined))}, {build(rows.subspan(joined))}};
    return add(std::move(node));
  }

  NodeId build_binding(Rows rows, RowStep step) {
    tree_.has_extra_variables = tree_.has_extra_variables || step.kind == Node::Kind::Fresh;
    const Term variable = terms_.variable(tree_.variables++);
    for (Row& row : rows) row.pass_step(variable);
    return add({.kind = step.kind, .term = step.term, .other = variable, .edges = {{build(rows)}}});
  }

  Term with_new_variables(Term head, std::size_t count) {
    if (count == 0) return head;
    std::vector<Term> fields;
    std::generate_n(std::back_inserter(fields), count, [&] { return terms_.variable(tree_.variables++); });
    return terms_.apply(head.symbol(), fields);
  }

  /// Pairs of rules are compared only while the allowance lasts, which keeps a huge function linear.
  Edge relate(Rows group, Rows later) {
    Edge edge{.commits = true, .races = true};
    for (const Row& one : group) {
      for (const Row& other : later) {
        if (allowance_ == 0) return {};
        --allowance_;
        if (one.rule() == nullptr || other.rule() == nullptr) continue;
        if (!may_conflict(program_, terms_, *one.rule(), *other.rule())) continue;
        if (one.rule()->conditions.empty() || other.rule()->conditions.empty()) return {};
        edge.commits = false;
      }
    }
    return edge;
  }

  NodeId add(Node node) {
    tree_.nodes.push_back(std::move(node));
    return static_cast<NodeId>(tree_.nodes.size() - 1);
  }

  const Program& program_;
  TermStore& terms_;
  Tree& tree_;
  std::size_t allowance_ = 50000;
};

bool has_equation(const Rule* rule) {
  return std::ranges::any_of(rule->conditions, [](const Condition& condition) {
    return condition.kind == Condition::Kind::Join && !condition.right.is(builtin::kTrue) &&
           !condition.right.is(builtin::kFalse);
  });
}

}  // namespace

Tree definitional_tree(const Program& program, TermStore& terms, std::uint32_t arity,
                       std::span<const Rule* const> rules, std::span<const Term> irreducible) {
  std::vector<Row> plain;
  std::vector<Row> otherwise;
  for (const Rule* rule : rules) (rule->otherwise ? otherwise : plain).emplace_back(program, terms, rule->left, rule);
  if (otherwise.empty()) {
    for (const Term pattern : irreducible) plain.emplace_back(program, terms, pattern, nullptr);
  }
  Tree tree{.variables = arity, .has_equations = std::ranges::any_of(rules, has_equation)};
  TreeBuilder builder(program, terms, tree);
  tree.root = builder.build(plain);
  tree.otherwise = builder.build(otherwise);
  return tree;
}

Tree leaf_tree(std::uint32_t arity, Term body) {
  Tree tree{.root = 1, .variables = arity};
  tree.nodes.push_back({.kind = Node::Kind::Leaf, .term = body});
  return tree;
}

}  // namespace valley
