#include "interp/rewrite/trace.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "interp/rewrite/step_name.hpp"
#include "lang/program/show.hpp"

namespace valley {
namespace {

constexpr std::size_t kLongestTerm = 300;
constexpr std::size_t kLongestPart = 80;
constexpr std::uint32_t kDeepestIndent = 16;

std::string show_place(const Step& step) {
  if (!step.other || step.position.empty()) return show_position(step.position);
  const char* side = step.position.front() == 0 ? "left" : "right";
  if (step.position.size() == 1) return side;
  return fmt::format("{} {}", side, show_position({step.position.begin() + 1, step.position.end()}));
}

}  // namespace

std::string show_step(const Program& program, const Step& step, std::span<const Variable> variables,
                      const Sources* sources) {
  const auto text = [&](Term term, std::size_t limit) { return show_briefly(program, term, variables, limit); };
  std::string line(std::size_t{2} * std::min(step.depth, kDeepestIndent), ' ');
  if (step.kind == Step::Kind::Unify) {
    line += "unify";
  } else {
    line += step.rule != nullptr ? show_rule_name(program, *step.rule, sources) : show_builtin(program, step.symbol);
    line += " at " + show_place(step);
  }
  const char* separator = " with ";
  for (const auto& [variable, image] : step.unifier) {
    line += fmt::format("{}{} := {}", separator, text(variable, kLongestPart), text(image, kLongestPart));
    separator = ", ";
  }
  line += "  ==>  " + text(step.term, kLongestTerm);
  if (step.other) line += " =? " + text(step.other, kLongestTerm);
  return line;
}

}  // namespace valley
