#include "lang/formats/maude_builtins.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace valley {
namespace {

/// `compare` gives a negative number, zero or a positive one. Like `lex`, it looks no further than the first
/// difference.
constexpr std::string_view kMaudeComparison = R"(  op compare : Term Term -> Term .
  op lex : Term Term -> Term [strat (1 0)] .
  op rank : Term -> Term .
  eq lex(0, x:Term) = x:Term .
  eq lex(i:NzInt, x:Term) = i:NzInt .
  eq compare(i:Int, j:Int) = i:Int - j:Int .
  eq compare(char(i:Int), char(j:Int)) = i:Int - j:Int .
  ceq compare(x:Term, y:Term) = i:NzInt if i:NzInt := rank(x:Term) - rank(y:Term) .
)";

/// Two sums that differ are compared as the sorted lists of their summands, but only if `$stuck` finds them to be data
/// throughout: it is 0 of those, and of no other term. No name of the user's has a `$`.
constexpr std::string_view kMaudeSummands = R"(  op $stuck : Term -> Term .
  op $end : -> Term .
  ops $item $merge $summands : Term Term -> Term .
  eq $stuck(i:Int) = 0 .
  eq $stuck(char(i:Int)) = 0 .
  eq $summands(i:Int, x:Term) = $item(x:Term, $end) [owise] .
  eq $merge($end, y:Term) = y:Term .
  eq $merge(x:Term, $end) = x:Term .
  eq $merge($item(x1:Term, x2:Term), $item(y1:Term, y2:Term)) = if compare(x1:Term, y1:Term) <= 0
    then $item(x1:Term, $merge(x2:Term, $item(y1:Term, y2:Term)))
    else $item(y1:Term, $merge($item(x1:Term, x2:Term), y2:Term)) fi .
  eq compare($end, $end) = 0 .
  eq compare($end, $item(y1:Term, y2:Term)) = -1 .
  eq compare($item(x1:Term, x2:Term), $end) = 1 .
  eq compare($item(x1:Term, x2:Term), $item(y1:Term, y2:Term)) = lex(compare(x1:Term, y1:Term), compare(x2:Term, y2:Term)) .
)";

/// Of the symbol {0}, whose rank is {1}. Whole sums are matched by variables, since a pattern would match in many ways.
constexpr std::string_view kMaudeComparisonModulo = R"(  eq rank({0}(x1:Term, x2:Term)) = {1} .
  eq $summands({1}, {0}(x1:Term, x2:Term)) = $merge($summands({2}, x1:Term), $summands({2}, x2:Term)) .
  ceq compare(x:Term, x:Term) = 0 if rank(x:Term) = {1} .
  ceq compare(x:Term, y:Term) = compare($summands({1}, x:Term), $summands({1}, y:Term))
    if rank(x:Term) = {1} /\ rank(y:Term) = {1} /\ x:Term =/= y:Term /\ $stuck(x:Term) + $stuck(y:Term) = 0 .
)";

/// Maude's `_rem_` takes the sign of the dividend, and this that of the divisor.
constexpr std::string_view kMaudeModulus = "(((i:Int rem j:NzInt) + j:NzInt) rem j:NzInt)";

/// `x1:Term`, `x2:Term`, ...
std::vector<std::string> maude_variables(char letter, std::uint32_t count) {
  std::vector<std::string> variables;
  for (std::uint32_t i = 1; i <= count; ++i) variables.push_back(fmt::format("{}{}:Term", letter, i));
  return variables;
}

std::string maude_call(const std::string& name, const std::vector<std::string>& arguments) {
  return arguments.empty() ? name : fmt::format("{}({})", name, fmt::join(arguments, ", "));
}

/// A type's constructors are numbered as it lists them.
std::string comparison_of_constructor(const std::string& name, SymbolId id, std::uint32_t arity) {
  const std::vector<std::string> left = maude_variables('x', arity);
  const std::vector<std::string> right = maude_variables('y', arity);
  std::string result;
  for (std::uint32_t i = 0; i < arity; ++i) result += fmt::format("lex(compare({}, {}), ", left[i], right[i]);
  return fmt::format("  eq rank({0}) = {2} .\n  eq compare({0}, {1}) = {3}0{4} .\n", maude_call(name, left),
                     maude_call(name, right), index_of(id), result, std::string(arity, ')'));
}

std::string comparison_modulo(const std::string& name, SymbolId id, Theory theory) {
  // The two arguments of a C symbol are not taken apart further, and no symbol has the rank -1.
  const std::int64_t within = theory == Theory::Commutative ? -1 : std::int64_t{index_of(id)};
  return fmt::format(kMaudeComparisonModulo, name, index_of(id), within);
}

std::string stuck_parts_of(const std::string& name, std::uint32_t arity) {
  const std::vector<std::string> parts = maude_variables('x', arity);
  return fmt::format("  eq $stuck({}) = {} .\n", maude_call(name, parts),
                     parts.empty() ? "0" : fmt::format("$stuck({})", fmt::join(parts, ") + $stuck(")));
}

bool builds_data(const Program& program, SymbolId id) {
  const Symbol& symbol = program.signature[id];
  return symbol.kind == SymbolKind::Constructor || symbol.theory == Theory::AssociativeCommutative ||
         (symbol.theory == Theory::Commutative && program.rules_of(id).empty());
}

std::string comparisons(const Program& program, const FirstOrder& system) {
  const auto has_theory = [&](SymbolId id) { return program.signature[id].theory != Theory::Free; };
  const bool has_sums = std::ranges::any_of(system.symbols(), has_theory);
  std::string text(kMaudeComparison);
  if (has_sums) text += kMaudeSummands;
  for (const SymbolId id : system.symbols()) {
    if (!builds_data(program, id)) continue;
    const Symbol& symbol = program.signature[id];
    text += has_theory(id) ? comparison_modulo(system.name(id), id, symbol.theory)
                           : comparison_of_constructor(system.name(id), id, symbol.arity);
    if (has_sums) text += stuck_parts_of(system.name(id), symbol.arity);
  }
  return text;
}

std::string applications(const Program& program, const FirstOrder& system, SymbolId apply) {
  const std::vector<std::string> given = maude_variables('y', program.signature[apply].arity - 1);
  std::string text;
  for (const SymbolId id : system.symbols()) {
    const Symbol& closure = program.signature[id];
    if (closure.kind != SymbolKind::Closure || program.signature[closure.target].arity != closure.arity + given.size())
      continue;
    std::vector<std::string> all = maude_variables('x', closure.arity);
    std::vector<std::string> applied{maude_call(system.name(id), all)};
    all.insert(all.end(), given.begin(), given.end());
    applied.insert(applied.end(), given.begin(), given.end());
    text += fmt::format("  eq {} = {} .\n", maude_call(system.name(apply), applied),
                        maude_call(system.name(closure.target), all));
  }
  return text;
}

std::string equations_of_builtin(const Program& program, const FirstOrder& system, SymbolId id) {
  const std::string& name = system.name(id);
  const auto arithmetic = [&](char sign) {
    return fmt::format("  eq {}(i:Int, j:Int) = i:Int {} j:Int .\n", name, sign);
  };
  const auto division = [&](std::string_view result) {
    return fmt::format("  eq {}(i:Int, j:NzInt) = {} .\n", name, result);
  };
  const auto comparison = [&](std::string_view sign) {
    return fmt::format(
        "  ceq {}(x:Term, y:Term) = if i:Int {} 0 then {} else {} fi if i:Int := compare(x:Term, y:Term) .\n", name,
        sign, system.name(builtin::kTrue), system.name(builtin::kFalse));
  };
  switch (program.signature[id].builtin) {
    case Builtin::Add: return arithmetic('+');
    case Builtin::Subtract: return arithmetic('-');
    case Builtin::Multiply: return arithmetic('*');
    case Builtin::Divide: return division(fmt::format("(i:Int - {}) quo j:NzInt", kMaudeModulus));
    case Builtin::Modulo: return division(kMaudeModulus);
    case Builtin::Equal: return comparison("==");
    case Builtin::NotEqual: return comparison("=/=");
    case Builtin::Less: return comparison("<");
    case Builtin::LessEqual: return comparison("<=");
    case Builtin::Greater: return comparison(">");
    case Builtin::GreaterEqual: return comparison(">=");
    case Builtin::Apply: return applications(program, system, id);
    default: return "";
  }
}

}  // namespace

bool is_comparison(Builtin builtin) { return builtin >= Builtin::Equal && builtin <= Builtin::GreaterEqual; }

std::string maude_builtins(const Program& program, const FirstOrder& system) {
  std::string text = "  op char : Term -> Term .\n";
  if (std::ranges::any_of(system.symbols(),
                          [&](SymbolId id) { return is_comparison(program.signature[id].builtin); })) {
    text += comparisons(program, system);
  }
  for (const SymbolId id : system.symbols()) text += equations_of_builtin(program, system, id);
  return text;
}

}  // namespace valley
