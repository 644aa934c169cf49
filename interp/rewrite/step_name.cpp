#include "interp/rewrite/step_name.hpp"

#include <fmt/core.h>

#include "lang/program/show.hpp"

namespace valley {
namespace {

constexpr std::size_t kLongestLeftSide = 80;

}  // namespace

std::string show_rule_name(const Program& program, const Rule& rule, const Sources* sources) {
  switch (program.signature[rule.left.symbol()].origin) {
    case Origin::If: return rule.left[0].is(builtin::kTrue) ? "if true" : "if false";
    case Origin::Let: return "let";
    case Origin::Lambda: return "lambda";
    default: break;
  }
  std::string left = show_briefly(program, rule.left, rule.variables, kLongestLeftSide);
  if (sources == nullptr || rule.span.file >= sources->size()) return left;
  const std::string& path = sources->name(rule.span.file);
  return fmt::format("{} ({}:{})", left, path.substr(path.rfind('/') + 1), sources->locate(rule.span).line);
}

std::string show_builtin(const Program& program, SymbolId symbol) {
  return program.signature[symbol].builtin == Builtin::Apply ? "apply" : show_name(program, symbol);
}

}  // namespace valley
