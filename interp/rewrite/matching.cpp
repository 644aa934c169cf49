#include "interp/rewrite/matching.hpp"

#include <algorithm>

#include "interp/rewrite/constraints.hpp"
#include "interp/rewrite/nodes.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/integer.hpp"

namespace valley::rewrite {
namespace {

bool has_head(const Node* node, Term pattern) {
  if (pattern.is_application()) return node->is(pattern.symbol());
  if (pattern.is_character()) return node->is(Node::Kind::Character) && node->head == pattern.character();
  return node->is(Node::Kind::Integer) && node->integer == integer_value(pattern);
}

class Matcher {
 public:
  Matcher(Reduction& run, bool decisive, std::vector<Demand>& demands)
      : run_(run), decisive_(decisive), demands_(demands) {}

  Match match_arguments(Term pattern, const Node* node) {
    check_depth();
    Match worst = Match::Succeeds;
    for (std::size_t i = 0; i < pattern.arity() && worst != Match::Fails; ++i) {
      worst = std::max(worst, match(pattern[i], follow(node->arguments[i])));
    }
    return worst;
  }

 private:
  Match match(Term pattern, Node* node) {
    if (pattern.is_variable()) return Match::Succeeds;
    if (node->is(Node::Kind::Variable)) return excludes(node, pattern) ? Match::Fails : demand(node, pattern);
    if (node->state == Node::State::Pending) return demand(node, pattern);
    if (!has_head(node, pattern)) return run_.is_free(node) ? Match::Fails : mismatch(node, pattern);
    const Match below = match_arguments(pattern, node);
    return below == Match::Fails && !run_.is_free(node) ? mismatch(node, pattern) : below;
  }

  /// A stuck call that does not match. In an instance it may be rewritten, unless its normal form is ground.
  Match mismatch(Node* node, Term pattern) {
    if (!decisive_) return Match::Fails;
    if (node->state == Node::State::Head) return demand(node, pattern);
    return contents_of(run_, node).unknowns ? Match::Undecided : Match::Fails;
  }

  bool excludes(Node* variable, Term pattern) {
    if (pattern.is_application()) return is_excluded(variable, pattern.symbol());
    std::vector<Node*> none;
    return is_excluded(variable, instantiate(run_, pattern, none, nullptr));
  }

  Match demand(Node* node, Term pattern) {
    demands_.push_back({node, pattern});
    return Match::Pending;
  }

  Reduction& run_;
  bool decisive_;
  std::vector<Demand>& demands_;
};

void collect_variables(Term pattern, Node* node, std::vector<Node*>& variables) {
  if (pattern.is_variable()) variables[pattern.variable()] = node;
  if (pattern.is_ground() || pattern.is_variable() || !has_head(node, pattern)) return;
  check_depth();
  for (std::size_t i = 0; i < pattern.arity(); ++i)
    collect_variables(pattern[i], follow(node->arguments[i]), variables);
}

}  // namespace

Match match_call(Reduction& run, const LinearRule& clause, Node* call, bool decisive, std::vector<Demand>& demands) {
  const std::size_t before = demands.size();
  Match match = Matcher(run, decisive, demands).match_arguments(clause.linear.left, call);
  // A clash may still turn up in what is not evaluated, and that would settle the matter.
  if (match == Match::Undecided && demands.size() > before) match = Match::Pending;
  if (match != Match::Pending) demands.resize(before);
  return match;
}

std::vector<Node*> matched_variables(const LinearRule& clause, Node* call) {
  std::vector<Node*> variables(clause.linear.variables.size());
  collect_variables(clause.linear.left, call, variables);
  return variables;
}

}  // namespace valley::rewrite
