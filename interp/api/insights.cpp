#include "interp/api/insights.hpp"

#include <algorithm>
#include <new>
#include <utility>

#include "interp/rewrite/explain/picture.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::api {
namespace {

constexpr double kDrawingSeconds = 10;

Graph::Node::Kind kind_of_fate(explain::Picture::Fate fate) {
  switch (fate) {
    case explain::Picture::Fate::Inner: return Graph::Node::Kind::Inner;
    case explain::Picture::Fate::Result: return Graph::Node::Kind::Result;
    case explain::Picture::Fate::DeadEnd: return Graph::Node::Kind::DeadEnd;
    case explain::Picture::Fate::Cut: break;
  }
  return Graph::Node::Kind::Cut;
}

explain::Picture picture_of(const valley::Program& program, const Statement& statement, const Context& context) {
  Limits limits = limits_of(statement, merge(statement.options, context.defaults), context.interrupt);
  limits.seconds = std::min(limits.seconds, kDrawingSeconds);
  limits.steps = Limits().steps;
  Budget budget(limits);
  const auto picture = statement.kind == Statement::Kind::Eval ? explain::derivation_graph : explain::narrowing_tree;
  try {
    return picture(program, statement, context.insights.graph_nodes, budget);
  } catch (const TooDeep&) {
    return {{{"too deep to draw"}}};
  } catch (const std::bad_alloc&) {
    return {{{"too large to draw"}}};
  }
}

}  // namespace

void draw(const valley::Program& program, const Statement& statement, const Context& context) {
  if (statement.kind != Statement::Kind::Eval && statement.kind != Statement::Kind::Solve) return;
  explain::Picture picture = picture_of(program, statement, context);
  if (context.knowledge.completed && !context.knowledge.completed->has_only_rules()) {
    // An equation may apply anywhere, so only the answers are sure.
    for (auto& [text, fate] : picture.nodes) {
      if (fate != explain::Picture::Fate::Result || statement.kind == Statement::Kind::Eval)
        fate = explain::Picture::Fate::Cut;
    }
  }
  Graph graph;
  for (auto& [text, fate] : picture.nodes) graph.nodes.push_back({kind_of_fate(fate), std::move(text)});
  for (auto& [from, to, text, is_main] : picture.edges) graph.edges.push_back({from, to, std::move(text), is_main});
  context.listener.on_graph(graph);
}

std::vector<StuckCall> stuck_calls(const explain::Evaluation& evaluation, Term normal_form) {
  std::vector<StuckCall> calls;
  for (auto& [call, reasons] : explain::diagnose(evaluation, normal_form)) {
    calls.push_back({std::move(call), std::move(reasons)});
  }
  return calls;
}

}  // namespace valley::api
