#include "lang/syntax/operators.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "lang/syntax/report.hpp"

namespace valley {
namespace {

Token part_of(const Token& run, std::size_t begin, std::size_t length) {
  const std::uint32_t offset = run.span.begin + static_cast<std::uint32_t>(begin);
  return operator_token(run.text.substr(begin, length),
                        {run.span.file, offset, offset + static_cast<std::uint32_t>(length)});
}

/// Dijkstra's shunting yard.
class Yard {
 public:
  explicit Yard(Arena& arena) : arena_(arena) {}

  void operand(Syntax* term) { operands_.push_back(term); }

  void minus(Syntax* sign) {
    const int before = waiting_.empty() ? 0 : waiting_.back().fixity.precedence;
    waiting_.push_back({sign, {Associativity::Left, std::max(before, kNegationPrecedence)}});
  }

  void infix(Syntax* name, Fixity fixity) {
    const Waiting next{name, fixity};
    while (!waiting_.empty() && goes_first(waiting_.back(), next)) reduce();
    waiting_.push_back(next);
  }

  Syntax* finish() {
    while (!waiting_.empty()) reduce();
    return operands_.back();
  }

 private:
  struct Waiting {
    Syntax* name;
    Fixity fixity;
  };

  static bool goes_first(const Waiting& left, const Waiting& right) {
    if (left.fixity.precedence != right.fixity.precedence) return left.fixity.precedence > right.fixity.precedence;
    if (left.name->form == Form::Negation) return true;
    const Associativity side = left.fixity.associativity;
    if (side == right.fixity.associativity && side != Associativity::None) return side == Associativity::Left;
    Notes notes{fmt::format("both have precedence {}, and they do not group to the same side", left.fixity.precedence)};
    if (left.name->text.find_first_of("<>") == 0) {
      notes.emplace_back("to join two comparisons, write `a < b && b < c`");
    }
    fail(right.name->span,
         fmt::format("{} after {} needs parentheses", quote(right.name->text), quote(left.name->text)), notes);
  }

  void reduce() {
    Syntax* name = waiting_.back().name;
    waiting_.pop_back();
    Syntax* right = operands_.back();
    if (name->form == Form::Negation) {
      name->parts = arena_.copy<Syntax*>(std::array{right});
      name->span.end = right->span.end;
      operands_.back() = name;
      return;
    }
    operands_.pop_back();
    Syntax* left = operands_.back();
    operands_.back() = arena_.make(Syntax{.form = Form::Call,
                                          .span = {left->span.file, left->span.begin, right->span.end},
                                          .parts = arena_.copy<Syntax*>(std::array{name, left, right})});
  }

  Arena& arena_;
  std::vector<Syntax*> operands_;
  std::vector<Waiting> waiting_;
};

}  // namespace

void Operators::add(std::string_view name) { set_fixity(name, fixity(name)); }

void Operators::set_fixity(std::string_view name, Fixity fixity) {
  fixities_[name] = fixity;
  longest_ = std::max(longest_, name.size());
}

Fixity Operators::fixity(std::string_view name) const {
  const auto found = fixities_.find(name);
  return found == fixities_.end() ? Fixity{} : found->second;
}

bool Operators::is_known(const Token& token) const {
  return token.kind != TokenKind::Operator || fixities_.contains(token.text);
}

/// Only minus signs and a lambda can follow an operator directly. A run that ends in anything else stays whole, so
/// that the complaint is about the `**` that was written, and not about a second `*`.
Token Operators::first_operator(const Token& run) const {
  if (is_known(run)) return run;
  const std::string_view signs = run.text.substr(0, run.text.size() - (run.text.ends_with('\\') ? 1 : 0));
  const std::size_t shortest = std::max<std::size_t>(signs.find_last_not_of('-') + 1, 1);
  for (std::size_t length = std::min(longest_, run.text.size() - 1); length >= shortest; --length) {
    Token first = part_of(run, 0, length);
    first.starts_line = run.starts_line;
    if (is_known(first)) return first;
  }
  return run;
}

void Operators::split(const Token& run, std::vector<Token>& tokens) const {
  const Token first = first_operator(run);
  tokens.push_back(first);
  for (std::size_t i = first.span.end - run.span.begin; i < run.span.end - run.span.begin; ++i) {
    tokens.push_back(part_of(run, i, 1));
  }
}

void Operators::learn_from(std::span<const Token> item) {
  std::vector<std::string_view> introduced;
  int depth = 0;
  for (std::size_t i = 0; i + 1 < item.size(); ++i) {
    const Token& token = item[i];
    depth += token.opens() ? 1 : token.closes() ? -1 : 0;
    const Token first = first_operator(token);
    const bool is_split = first.span.end != token.span.end && token.touches(item[i + 1]) && !item[i + 1].closes();
    if (!is_known(token) && !is_split) {
      introduced.push_back(token.text);
    } else if (depth == 0 && (first.kind == TokenKind::Arrow || first.kind == TokenKind::Equals)) {
      for (const std::string_view name : introduced) add(name);
      return;
    } else if (first.kind == TokenKind::Backslash || first.kind == TokenKind::Let) {
      return;
    }
  }
}

/// Adds the qualified name that `rest` starts with, if any, and tells how many tokens it was made of.
std::size_t Operators::qualify(std::span<const Token> rest, std::vector<Token>& tokens) const {
  if (rest.size() < 2 || rest[0].kind != TokenKind::Name || !rest[0].touches(rest[1]) ||
      !rest[1].text.starts_with('.') || rest[1].kind != TokenKind::Operator || !modules_.contains(rest[0].text)) {
    return 0;
  }
  const bool is_operator = rest[1].text.size() > 1;
  if (!is_operator && (rest.size() < 3 || rest[2].kind != TokenKind::Name || !rest[1].touches(rest[2]))) return 0;
  const std::size_t count = is_operator ? 2 : 3;
  Token joined = rest[0];
  joined.kind = is_operator ? TokenKind::QualifiedOperator : TokenKind::QualifiedName;
  joined.span.end = rest[count - 1].span.end;
  joined.text = {rest[0].text.data(), rest[count - 1].text.data() + rest[count - 1].text.size()};
  tokens.push_back(joined);
  return count;
}

std::vector<Token> Operators::refine(std::span<const Token> item) const {
  std::vector<Token> tokens;
  tokens.reserve(item.size() + 1);
  for (std::size_t i = 0; i < item.size();) {
    const std::size_t joined = qualify(item.subspan(i), tokens);
    // A declaration has no minus signs, and may be the first to name an operator such as `+-`.
    if (joined == 0) item[0].opens_declaration() ? tokens.push_back(item[i]) : split(item[i], tokens);
    i += std::max<std::size_t>(joined, 1);
  }
  const Span last = item.back().span;
  tokens.push_back({.kind = TokenKind::End, .span = {last.file, last.end, last.end}});
  return tokens;
}

Syntax* Operators::nest(std::span<Syntax* const> chain, Arena& arena) const {
  Yard yard(arena);
  bool operand_is_due = true;
  for (Syntax* link : chain) {
    if (!operand_is_due) {
      yard.infix(link, fixity(link->text));
      operand_is_due = true;
    } else if (link->form == Form::Negation && link->parts.empty()) {
      yard.minus(link);
    } else {
      yard.operand(link);
      operand_is_due = false;
    }
  }
  return yard.finish();
}

}  // namespace valley
