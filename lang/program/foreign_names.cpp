#include "lang/program/foreign_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "lang/program/standard_modules.hpp"
#include "lang/syntax/token.hpp"

namespace valley {
namespace {

/// The names, with a space between two, and what to write here.
constexpr auto kForeignNames = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"/", "write `div(a, b)` to divide"},
    {"%", "write `mod(a, b)` for the remainder; a comment starts with `#`"},
    {"//", "write `div(a, b)` to divide; a comment starts with `#`"},
    {"^ ** pow", "there is no power of `Int`; `foldl((*), 1, map(\\_ -> x, range(1, n)))` is x to the n"},
    {"/= <> \\= \\== =/= =\\= ~= !==", "did you mean `!=`?"},
    {"=<", "did you mean `<=`?"},
    {"=>", "did you mean `>=`, the `->` of a rule, or a lambda, as in `\\x -> x + 1`?"},
    {"===", "did you mean `==`?"},
    {"=:= ?=", "did you mean `=?`?"},
    {":=", "a condition that names a value is written `x <- e`"},
    {"& /\\", "did you mean `&&`?"},
    {"\\/", "did you mean `||`?"},
    {"@", "`xs ++ ys` joins lists; to name a whole pattern, write `f(xs) -> ... if x : _ <- xs`"},
    {"!!", "with `import list`, `nth(0, xs)` is the first item of `xs`"},
    {"$ |> <|", "a call is written `f(x)`"},
    {".. ...", "write `range(lo, hi)` for a list of numbers"},
    {"and", "write `a && b`, or `import boolean` for formulas"},
    {"or", "write `a || b`, or `import boolean` for formulas"},
    {"Just", "did you mean `some`?"},
    {"Nothing", "did you mean `none`?"},
    {"len", "did you mean `length`?"},
    {"append", "`xs ++ ys` joins lists"},
    {"even odd", "for an `Int`, compare `mod(n, 2)` with 0"},
    {"null", "write `xs == []`"},
    {"print println putStrLn write writeln", "`eval` prints the value of a term"},
    {"show str toString ord chr", "nothing converts between numbers and text; `eval` prints any value"},
    {"error undefined fail failed raise", "leave this case out: a call that no rule fits is stuck"},
});

bool is_word_byte(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }

/// `before` and `after` are the text on its two sides.
std::string about_dot(std::string_view before, std::string_view after) {
  std::string word(std::find_if_not(before.rbegin(), before.rend(), is_word_byte).base(), before.end());
  if (word.empty() && after.starts_with(' ')) return "to compose functions, write `\\x -> f(g(x))`";
  if (is_numeral_name(word)) return "numbers are whole: there is no floating point";
  std::ranges::transform(word, word.begin(), [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  if (std::ranges::count(standard_modules(), word, &StandardModule::name) > 0) {
    return fmt::format("a name of that module needs `import {0}`, and starts with `{0}.`", word);
  }
  return "only an imported module stands before a `.`; there are no fields or methods, so write `f(x)` for `x.f`";
}

std::string about_bar(std::string_view before) {
  const std::string_view line = before.substr(before.rfind('\n') + 1);
  if (std::ranges::count(line, '[') > std::ranges::count(line, ']')) return "write `x : xs` for `[x | xs]`";
  return "`||` is \"or\", and conditions follow the right side: `f(x) -> 1 if x > 0`";
}

bool exports(const StandardModule& module, std::string_view name) {
  if (module.text.find(name) == std::string_view::npos) return false;
  std::vector<Token> tokens = tokenize(module.text, 0);
  bool defines = false;
  for (const std::span<const Token> item : split_items(tokens)) {
    const TokenKind kind = item[0].kind;
    if (kind == TokenKind::Private && std::ranges::count(item, name, &Token::text) > 0) return false;
    if (kind == TokenKind::Name) defines = defines || item[0].text == name;
    if (kind != TokenKind::Data && kind != TokenKind::Sort && kind != TokenKind::Op) continue;
    for (std::size_t i = 1; i < item.size(); ++i) {
      const bool is_declared = i == 1 || item[i - 1].kind == TokenKind::Equals || item[i - 1].text == "|";
      defines = defines || (is_declared && item[i].text == name);
    }
  }
  return defines;
}

}  // namespace

Notes translate_foreign(Span use, const Sources& sources) {
  const std::string_view name = sources.text(use);
  const std::string_view file = sources.text(use.file);
  if (name == ".") return {about_dot(file.substr(0, use.begin), file.substr(use.end))};
  if (name == "|") return {about_bar(file.substr(0, use.begin))};
  const std::string padded = fmt::format(" {} ", name);
  for (const auto& [names, advice] : kForeignNames) {
    if (fmt::format(" {} ", names).find(padded) != std::string::npos) return {std::string(advice)};
  }
  return {};
}

Notes suggest_import(std::string_view name) {
  // A shorter name is more likely a variable, such as the `x` that starts a rule for an operator.
  if (name.size() < 3) return {};
  std::vector<std::string> imports;
  for (const StandardModule& module : standard_modules()) {
    if (module.name != "prelude" && exports(module, name)) imports.push_back(fmt::format("`import {}`", module.name));
  }
  if (imports.empty()) return {};
  return {fmt::format("it comes with {}", fmt::join(imports, " or "))};
}

}  // namespace valley
