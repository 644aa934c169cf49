#include "interp/cli/dot.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "interp/cli/text.hpp"

namespace valley::cli {
namespace {

/// A line is broken at its first blank after this many characters, and anywhere at twice as many.
constexpr std::size_t kLabelWidth = 32;
constexpr std::size_t kLongestTitle = 200;

constexpr std::string_view kOpening = R"(digraph valley {
  graph [fontname="monospace", fontsize=12, labelloc=t, color=gray80, nodesep=0.25, ranksep=0.35];
  node [fontname="monospace", fontsize=11, shape=box, style=rounded, height=0.3];
  edge [fontname="monospace", fontsize=9, color=gray50, fontcolor=gray30, arrowsize=0.7];
)";

std::string_view style_of(api::Graph::Node::Kind kind) {
  switch (kind) {
    case api::Graph::Node::Kind::Result: return R"(, style="rounded,filled", fillcolor=palegreen, peripheries=2)";
    case api::Graph::Node::Kind::DeadEnd: return ", shape=plaintext, fontcolor=firebrick";
    case api::Graph::Node::Kind::Cut: return R"(, style="rounded,dashed", color=gray40, fontcolor=gray40)";
    case api::Graph::Node::Kind::Inner: break;
  }
  return "";
}

std::string escaped(char byte) {
  if (byte == '"' || byte == '\\') return {'\\', byte};
  // Graphviz reads HTML's entities in any label.
  if (byte == '&') return "&amp;";
  return {static_cast<unsigned char>(byte) < ' ' || byte == '\x7f' ? ' ' : byte};
}

std::string title_of(const TitledGraph& picture) {
  std::string title;
  for (const char byte : picture.title) {
    if (title.size() >= kLongestTitle && starts_character(byte)) return title + "...";
    const bool is_blank = kBlanks.find(byte) != std::string_view::npos;
    if (!is_blank || !title.ends_with(' ')) title += is_blank ? ' ' : byte;
  }
  return title;
}

std::string cluster(const TitledGraph& picture, std::size_t number) {
  const auto& [nodes, edges] = picture.graph;
  std::string title = title_of(picture);
  if (std::ranges::count(nodes, api::Graph::Node::Kind::Cut, &api::Graph::Node::kind) > 0) {
    title += "\n(dashed: there may be more)";
  }
  std::string text = fmt::format("  subgraph cluster_{} {{\n    label={};\n", number, dot_label(title));
  for (std::size_t place = 0; place < nodes.size(); ++place) {
    text += fmt::format("    n{}_{} [label={}{}];\n", number, place, dot_label(nodes[place].text),
                        style_of(nodes[place].kind));
  }
  for (const api::Graph::Edge& edge : edges) {
    text += fmt::format("    n{0}_{1} -> n{0}_{2} [label={3}{4}];\n", number, edge.from, edge.to,
                        dot_label(' ' + edge.text + ' '), edge.is_main ? ", color=black, penwidth=2, weight=4" : "");
  }
  return text + "  }\n";
}

}  // namespace

std::string dot_label(std::string_view text) {
  std::string label = "\"";
  std::size_t column = 0;
  for (const char byte : text) {
    const bool is_break = byte == '\n' || (byte == ' ' && column >= kLabelWidth);
    if (is_break || (column >= 2 * kLabelWidth && starts_character(byte))) {
      label += "\\n";
      column = 0;
    }
    if (is_break) continue;
    label += escaped(byte);
    if (starts_character(byte)) ++column;
  }
  return label + '"';
}

std::string to_dot(std::span<const TitledGraph> pictures) {
  std::string text(kOpening);
  for (std::size_t place = 0; place < pictures.size(); ++place) text += cluster(pictures[place], place + 1);
  return text + "}\n";
}

}  // namespace valley::cli
