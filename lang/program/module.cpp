#include "lang/program/module.hpp"

#include "lang/program/infer.hpp"
#include "lang/program/lift.hpp"
#include "lang/program/resolve.hpp"
#include "lang/syntax/encoding.hpp"
#include "lang/syntax/nesting.hpp"
#include "lang/syntax/syntax_error.hpp"
#include "lang/syntax/unicode.hpp"

namespace valley {
namespace {

/// One control character is a slip in one item. With more, the file is not plain text, and each line would be an error.
void refuse_binary(std::span<const Token> tokens) {
  const Token* first = nullptr;
  for (const Token& token : tokens) {
    if (token.kind != TokenKind::Stray || !is_control(first_code_point(token.text).value)) continue;
    if (first != nullptr) fail_at_control(first->span, first_code_point(first->text).value);
    first = &token;
  }
}

}  // namespace

template <typename Work>
bool ModuleReader::attempt(const Entry& entry, const Work& work) {
  bool done = false;
  context_.report.attempt(entry.item.span(), [&] {
    try {
      work();
      done = true;
    } catch (const SourceError& fault) {
      if (!lost_names_.contains(context_.sources.text(fault.diagnostic.span))) throw;
    }
  });
  return done;
}

void ModuleReader::add_file(std::uint32_t file, const Input& input) {
  const bool is_read = context_.report.attempt({file}, [&] {
    NestingGauge gauge;
    const std::span<Token> tokens = tokens_.emplace_back(tokenize(context_.sources.text(file), file, &gauge));
    refuse_binary(tokens);
    for (const auto item : split_items(tokens)) entries_.push_back({{item, input.bare_terms}});
    if (has_code_page(input.bytes)) warn_of_code_page(tokens, input.bytes);
  });
  has_all_files_ = has_all_files_ && is_read;
}

/// A wrong guess does no harm in a comment or a name, but it changes what a text is.
void ModuleReader::warn_of_code_page(std::span<const Token> tokens, std::string_view bytes) {
  std::size_t place = 0;
  for (const Token& token : tokens) {
    if (token.kind != TokenKind::String && token.kind != TokenKind::Character) continue;
    place = bytes.find(token.text, place);
    if (place != std::string_view::npos) continue;
    return context_.report.warn(token.span, "this text is not UTF-8, so it is read as Windows-1252",
                                {"if it looks wrong here, save the file as UTF-8"});
  }
}

std::vector<const Syntax*> ModuleReader::imports() {
  std::vector<const Syntax*> modules;
  for (Entry& entry : entries_) {
    if (entry.item.tokens[0].kind != TokenKind::Import) continue;
    parse(entry);
    if (entry.syntax != nullptr) modules.insert(modules.end(), entry.syntax->parts.begin(), entry.syntax->parts.end());
  }
  return modules;
}

void ModuleReader::read(bool with_statements) {
  for (Entry& entry : entries_) {
    const Token& first = entry.item.tokens[0];
    if (first.opens_declaration() && first.kind != TokenKind::Import) parse(entry);
  }
  declare(&Declarer::declare_operators);
  for (const Entry& entry : entries_) {
    const Token& first = entry.item.tokens[0];
    if (!first.opens_declaration() && !first.opens_statement()) scope_.operators.learn_from(entry.item.tokens);
  }
  for (Entry& entry : entries_) {
    if (!entry.item.tokens[0].opens_declaration()) parse(entry);
  }
  declare(&Declarer::declare_types);
  declare(&Declarer::declare_operations);
  declare(&Declarer::declare_head);
  declare(&Declarer::declare_equation_head);
  declare(&Declarer::declare_private);
  declarer_.finish();
  define(with_statements);
}

void ModuleReader::parse(Entry& entry) {
  const auto work = [&] { entry.syntax = &parse_item(entry.item, scope_.operators, context_.sources, context_.arena); };
  if (!context_.report.attempt(entry.item.span(), work)) drop(entry);
}

void ModuleReader::declare(void (Declarer::*round)(const Syntax&)) {
  for (Entry& entry : entries_) {
    if (entry.syntax != nullptr && !attempt(entry, [&] { (declarer_.*round)(*entry.syntax); })) drop(entry);
  }
}

void ModuleReader::define(bool with_statements) {
  std::vector<Clause> clauses;
  for (const Entry& entry : entries_) {
    if (entry.syntax == nullptr || entry.item.tokens[0].opens_declaration()) continue;
    if (!with_statements && entry.syntax->form != Form::Rule && entry.syntax->form != Form::Equation) continue;
    if (attempt(entry, [&] { clauses.push_back(resolve(*entry.syntax, scope_, context_)); })) continue;
    // The head of `f(x) | x > 0 -> 1` is `>`, but it was meant to define `f`.
    const std::span<const Token> tokens = entry.item.tokens;
    if (entry.syntax->form == Form::Rule && tokens[1].kind == TokenKind::OpenParenthesis &&
        tokens[0].kind == TokenKind::Name && !scope_.values.has(tokens[0].text)) {
      lost_names_.insert(tokens[0].text);
    }
  }
  Types types(context_.numerals);
  infer(clauses, scope_.numeral_type, types, context_);
  if (context_.report.errors() > 0) return;
  for (const Clause& clause : clauses)
    context_.report.attempt(clause.item->span, [&] { lift(clause, types, context_); });
}

void ModuleReader::drop(Entry& entry) {
  entry.syntax = nullptr;
  const std::span<const Token> tokens = entry.item.tokens;
  if (tokens[0].opens_statement()) return;
  // A declaration may define any of its names. A rule defines its first, or an operator of its left side.
  const bool is_declaration = tokens[0].opens_declaration();
  for (const Token& token : tokens) {
    if (!is_declaration && token.kind == TokenKind::Arrow) break;
    const bool is_new_operator = token.kind == TokenKind::Operator && !scope_.values.has(token.text);
    if (is_new_operator || (token.kind == TokenKind::Name && (is_declaration || &token == tokens.data()))) {
      lost_names_.insert(context_.sources.text(token.span));
    }
  }
}

}  // namespace valley
