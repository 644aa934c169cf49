// One statement's work in progress: its graph, its limits, and the clock that makes it fair.
//
// Reduction recurses from a goal to the node that the goal needs. Whatever cannot be finished on the spot returns a
// Status and unwinds, leaving its progress in the graph. Time is handed out in slices. When one ends, each call and
// each search on the way out turns to something else that it could work on, so that nothing is starved.
#pragma once

#include <cstdint>
#include <functional>
#include <unordered_map>
#include <vector>

#include "interp/rewrite/graph.hpp"
#include "interp/rewrite/trace.hpp"
#include "lang/program/budget.hpp"
#include "lang/program/evaluator.hpp"

namespace valley::rewrite {

enum class Status : std::uint8_t {
  Done,
  /// Nothing can be done until a variable is bound.
  Waits,
  /// The slice of time is used up.
  Paused,
  /// Some branch must split, as `Reduction::fork` says.
  Forks,
  /// Of a goal or a search: it has no solution.
  Fails,
  /// Of a goal: whether it holds depends on an unknown.
  Undecided,
};

/// What is at work on the way to the present step.
struct Focus {
  Branch* branch;
  Goal goal;
};

/// What a statement is run with.
struct Setting {
  Rulebook& rules;
  const Tracer& tracer;
  TermStore& results;
  Budget& budget;
  /// Slices are tiny, and each starts with a collection while the graph is small.
  bool stress = false;
  /// Where evaluation modulo C and AC may send calls. Without it, that goes step by step.
  const std::function<Evaluator&()>* machine = nullptr;
};

class Reduction {
 public:
  explicit Reduction(const Setting& setting)
      : rules(setting.rules),
        program(rules.program()),
        tracer(setting.tracer),
        results(setting.results),
        budget(setting.budget),
        stress_(setting.stress) {}

  Rulebook& rules;
  const Program& program;
  const Tracer& tracer;
  TermStore& results;
  Budget& budget;
  Graph graph;

  /// It runs a `solve`, and not an `eval`. Then there are no unknowns, and a stuck call is stuck for good.
  bool solving = false;
  Search search = Search::Fair;
  /// The number for the next new variable.
  std::uint32_t variables = 0;
  /// The one node of each constant that makes no choice.
  std::unordered_map<SymbolId, Node*> constants;

  /// The outermost goal comes first.
  std::vector<Focus> focus;
  /// Goes with Status::Forks.
  Fork fork;
  /// Goes with Status::Paused: a value needs itself, and nothing on the way out had anything else to try.
  bool loops = false;
  /// Advances whenever something that waited may be able to go on.
  std::uint64_t epoch = 1;

  /// Checks the limits and may collect garbage, so only `frontier` may hold on to the graph.
  void start_slice(const Frontier& frontier);
  bool is_out_of_time() const { return slice_ <= 0; }
  Status pause();
  Status pause_in_loop();
  Status request(Fork wanted);

  /// Work that takes time, but is no step.
  void tick() { --slice_; }
  void count_step();
  /// Checks the limits as if `bytes` more were in use.
  void reserve(std::size_t bytes);

  Node* new_variable(Branch* owner) { return graph.node(Node::Kind::Variable, variables++, owner); }
  /// A literal, a closure, or a constructor that heads no rule.
  bool is_free(const Node* node) const {
    return node->is_literal() || (node->is(Node::Kind::Application) && program.is_free(node->symbol()));
  }
  bool is_call(const Node* node) const {
    return node->is(Node::Kind::Application) && program.signature[node->symbol()].kind == SymbolKind::Function;
  }

 private:
  std::size_t stack_in_use() const;

  bool stress_;
  std::int64_t slice_ = 0;
  std::uint64_t steps_before_slice_ = 0;
  std::uintptr_t stack_base_ = 0;
  std::size_t stack_at_pause_ = 0;
  std::size_t deepest_stack_ = 0;
};

}  // namespace valley::rewrite
