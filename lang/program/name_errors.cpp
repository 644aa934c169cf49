#include "lang/program/name_errors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "lang/syntax/token.hpp"

namespace valley {
namespace {

/// What other languages write, and what to write here.
constexpr auto kForeignNames = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"/", "write `div(a, b)` to divide"},
    {"%", "write `mod(a, b)` for the remainder; a comment starts with `#`"},
    {"//", "write `div(a, b)` to divide; a comment starts with `#`"},
    {"/=", "did you mean `!=`?"},
    {"<>", "did you mean `!=`?"},
    {"\\=", "did you mean `!=`?"},
    {"=<", "did you mean `<=`?"},
    {"=>", "did you mean `>=`, or the `->` of a rule?"},
    {"===", "did you mean `==`?"},
    {"=:=", "did you mean `=?`?"},
    {"?=", "did you mean `=?`?"},
    {"&", "did you mean `&&`?"},
    {"|", "`||` is \"or\", `x : xs` is a list, and a rule's condition follows `if`"},
    {"..", "write `range(lo, hi)` for a list of numbers"},
    {".", "numbers are whole, and a name before a `.` must be that of an imported module"},
    {"and", "write `a && b`"},
    {"or", "write `a || b`"},
    {"Just", "did you mean `some`?"},
    {"Nothing", "did you mean `none`?"},
    {"len", "did you mean `length`?"},
    {"print", "`eval` prints the value of a term"},
});

}  // namespace

Notes NameErrors::suggest(std::string_view name, std::span<const Binder> variables) const {
  const auto* const foreign =
      std::ranges::find_if(kForeignNames, [&](const auto& entry) { return entry.first == name; });
  if (foreign != kForeignNames.end()) return {std::string(foreign->second)};
  Speller speller(name);
  for (const Binder& variable : variables) speller.consider(variable.name);
  const Notes notes = speller.suggestion();
  return notes.empty() ? scope_.values.explain_unknown(name) : notes;
}

void NameErrors::unknown_function(const Syntax& name, std::span<const Binder> variables) const {
  Notes notes = suggest(name.text, variables);
  if (item_word_kind(name.text) >= TokenKind::Eval) {
    notes = {fmt::format("as a keyword, {} needs a space before the `(`", quote(name.text))};
  }
  if (notes.empty() && name.form != Form::Qualified) notes = {"define it by a rule, or declare it with `data` or `op`"};
  const char* what = name.form == Form::Operator ? "operator" : name.form == Form::Name ? "function" : "name";
  fail(name.span, fmt::format("unknown {} {}", what, quote(name.text)), notes);
}

void NameErrors::unbound_variable(const Syntax& name, std::span<const Binder> variables) const {
  if (name.form == Form::Wildcard) fail(name.span, "`_` has no value, so it cannot stand on the right side");
  Notes notes = suggest(name.text, variables);
  std::vector<std::string> bound;
  for (const Binder& variable : variables) {
    if (variable.depth == 0 && variable.name != "_") bound.push_back(quote(variable.name));
  }
  if (notes.empty() && !bound.empty() && bound.size() <= 10) {
    notes = {fmt::format("this rule binds {}", fmt::join(bound, ", "))};
  }
  fail(name.span,
       fmt::format("{} is not defined, and neither the left side nor a condition binds it", quote(name.text)), notes);
}

void NameErrors::wrong_arity(const Syntax& call, const Meaning& meaning) const {
  const Symbol& symbol = context_.program.signature[meaning.symbol];
  const std::size_t given = call.arguments().size();
  Notes notes;
  if (meaning.distance == Distance::Own) notes = {fmt::format("see {}", context_.sources.describe(meaning.span))};
  if (given > symbol.arity && symbol.result && symbol.result.is_application() &&
      context_.program.signature[symbol.result.symbol()].name == kFunctionTypeName) {
    notes.emplace_back("in a signature, commas separate the arguments: `op f :: A, B -> C`");
  }
  if (given > 0 && given < symbol.arity && symbol.kind == SymbolKind::Function) {
    notes.emplace_back("to give some arguments now and the rest later, write a lambda: `\\y -> f(x, y)`");
  }
  fail(call.head().span,
       fmt::format("{} takes {}, but is given {}", quote(call.head().text), count_of(symbol.arity, "argument"),
                   given == 0 ? "none" : fmt::to_string(given)),
       notes);
}

void NameErrors::check_variable(const Syntax& name) const {
  if (name.text.size() < 3 || name.text[0] < 'A' || name.text[0] > 'Z') return;
  std::string lower(name.text);
  lower[0] = static_cast<char>(std::tolower(lower[0]));
  const auto found = scope_.values.all().find(lower);
  if (found == scope_.values.all().end() || context_.program.signature[found->second.symbol].arity > 0) return;
  context_.report.warn(name.span, fmt::format("{} is a variable here, and stands for any value", quote(name.text)),
                       {fmt::format("did you mean {}?", quote(lower))});
}

void NameErrors::check_recursion(const Syntax& name) const {
  if (scope_.values.has(name.text)) return;
  context_.report.warn(name.span, fmt::format("this {} is not the one that the `let` binds", quote(name.text)),
                       {"`let` is not recursive; what refers to itself needs a rule of its own"});
}

void NameErrors::check_minus(const Syntax& negation) const {
  const Span sign = negation.span;
  if (sign.begin == 0 || !context_.sources.text(sign.file).substr(sign.begin - 1).starts_with("-- ")) return;
  context_.report.warn({sign.file, sign.begin - 1, sign.begin + 1}, "`--` is two minus signs",
                       {"a comment starts with `#`"});
}

void NameErrors::check_pattern(const Syntax& name, const Meaning& meaning) const {
  const Symbol& symbol = context_.program.signature[meaning.symbol];
  if (symbol.arity == 0 && !symbol.result) {
    context_.report.warn(name.span, fmt::format("{} is not a variable here, but a constant", quote(name.text)),
                         {fmt::format("it is defined at {}; for a variable, choose another name",
                                      context_.sources.describe(meaning.span))});
  }
  if (symbol.builtin >= Builtin::Add && symbol.builtin <= Builtin::Modulo) {
    context_.report.warn(name.span, fmt::format("{} in a left side never matches a number", quote(name.text)),
                         {"use a variable and a condition, as in `f(n) -> g(n - 1) if n > 0`"});
  }
}

}  // namespace valley
