#include "lang/program/name_errors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "lang/program/foreign_names.hpp"
#include "lang/syntax/token.hpp"

namespace valley {
namespace {

constexpr const char* kOnRecursion = "`let` is not recursive; what refers to itself needs a rule of its own";

}  // namespace

Notes NameErrors::suggest(const Syntax& name, std::span<const Binder> variables) const {
  if (std::ranges::count(recursive_uses_, &name) > 0) return {kOnRecursion};
  Speller speller(name.text);
  for (const Binder& variable : variables) speller.consider(variable.name);
  Notes notes = speller.suggestion();
  if (notes.empty()) notes = translate_foreign(name.span, context_.sources);
  if (notes.empty()) notes = scope_.values.explain_unknown(name.text);
  for (std::string& note : suggest_import(name.text)) notes.push_back(std::move(note));
  return notes;
}

bool NameErrors::is_constant(std::string_view name) const {
  const auto found = scope_.values.all().find(name);
  return found != scope_.values.all().end() && context_.program.signature[found->second.symbol].arity == 0;
}

/// Whether it is the `func` of `my-func`, where the `my` makes no sense alone.
bool NameErrors::continues_word(const Syntax& name, std::span<const Binder> variables) const {
  std::string_view word = context_.sources.text(name.span.file).substr(0, name.span.begin);
  if (!word.ends_with('-')) return false;
  word.remove_suffix(1);
  word.remove_prefix(word.find_last_of(" \t\n([,") + 1);
  const auto is_bound_before = [&](const Binder& variable) {
    return variable.name == word && variable.span.end + 1 != name.span.begin;
  };
  return is_plain_name(word) && !is_constant(word) && std::ranges::none_of(variables, is_bound_before);
}

void NameErrors::unknown_function(const Syntax& name, std::span<const Binder> variables) const {
  Notes notes = suggest(name, variables);
  if (item_word_kind(name.text) >= TokenKind::Eval) {
    notes = {fmt::format("as a keyword, {} needs a space before the `(`", quote(name.text))};
  }
  if (notes.empty() && continues_word(name, variables)) {
    notes = {"`-` subtracts, and is no part of a name: write `my_name` or `myName`"};
  }
  if (notes.empty() && name.form != Form::Qualified) notes = {"define it by a rule, or declare it with `data` or `op`"};
  const char* what = name.form == Form::Operator ? "operator" : name.form == Form::Name ? "function" : "name";
  fail(name.span, fmt::format("unknown {} {}", what, quote(name.text)), notes);
}

void NameErrors::unbound_variable(const Syntax& name, std::span<const Binder> variables) const {
  if (name.form == Form::Wildcard) fail(name.span, "`_` has no value, so it cannot stand on the right side");
  Notes notes = suggest(name, variables);
  std::vector<std::string> bound;
  for (const Binder& variable : variables) {
    if (variable.depth == 0 && variable.name != "_") bound.push_back(quote(variable.name));
  }
  // A bare `count` or `str` is as likely to be a wrong variable as a function from elsewhere.
  const bool is_explained = !notes.empty() && (notes[0].starts_with("did you mean") || notes[0] == kOnRecursion);
  if (!is_explained && !bound.empty() && bound.size() <= 10) {
    notes.insert(notes.begin(), fmt::format("this rule binds {}", fmt::join(bound, ", ")));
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
  if (given > 1 && symbol.parameters.size() == 1 && symbol.parameters[0].is_application() &&
      symbol.parameters[0].arity() == given &&
      symbol.parameters[0].symbol() == context_.program.signature[context_.families.tuple(given)].result.symbol()) {
    notes.emplace_back(
        "it takes one tuple, as in `f((a, b))`; a signature for several arguments is `op f :: A, B -> C`");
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
  std::string meant(name.text == "Nothing" ? "None" : name.text);
  meant[0] = static_cast<char>(std::tolower(meant[0]));
  if (!is_constant(meant)) return;
  context_.report.warn(name.span, fmt::format("{} is a variable here, and stands for any value", quote(name.text)),
                       {fmt::format("did you mean {}?", quote(meant))});
}

void NameErrors::check_term_alone(const Syntax& name) const {
  // `check_variable` sees to `True`.
  if (name.form != Form::Name || name.text.size() < 3 || (name.text[0] >= 'A' && name.text[0] <= 'Z')) return;
  if (Notes notes = suggest(name, {}); !notes.empty()) {
    context_.report.warn(name.span, fmt::format("{} is not defined, so it is an unknown", quote(name.text)),
                         std::move(notes));
  }
}

void NameErrors::note_recursion(const Syntax& name) {
  if (!scope_.values.has(name.text)) recursive_uses_.push_back(&name);
}

void NameErrors::check_recursion() const {
  for (const Syntax* name : recursive_uses_) {
    context_.report.warn(name->span, fmt::format("this {} is not the one that the `let` binds", quote(name->text)),
                         {kOnRecursion});
  }
}

void NameErrors::check_minus(const Syntax& negation) const {
  const Span sign = negation.span;
  if (sign.begin == 0 || !context_.sources.text(sign.file).substr(sign.begin - 1).starts_with("-- ")) return;
  context_.report.warn({sign.file, sign.begin - 1, sign.begin + 1}, "`--` is two minus signs",
                       {"a comment starts with `#`"});
}

void NameErrors::check_head(const Syntax& left) const {
  const Syntax& name = left.head();
  if (name.form != Form::Operator || left.arguments().size() != 2) return;
  if (name.text != "?" && name.text != "!" && name.text != "-") return;
  const auto own = scope_.values.all().find(name.text);
  const bool is_declared = own != scope_.values.all().end() && context_.program.signature[own->second.symbol].result;
  if (is_declared) return;
  const Syntax& first = *left.arguments()[0];
  const Syntax& second = left.arguments()[1]->head();
  const bool is_one_word =
      first.form == Form::Name && first.span.end == name.span.begin && !scope_.values.has(first.text);
  if (!is_one_word || first.text.size() < 2 || (name.text == "-" && name.span.end != second.span.begin)) return;
  const std::string word = fmt::format("{}{}{}", first.text, name.text, name.text == "-" ? second.text : "");
  context_.report.warn(name.span, fmt::format("this rule defines the operator {}", quote(name.text)),
                       {fmt::format("a name with it needs backquotes: `` `{}` ``", word)});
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
