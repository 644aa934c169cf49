// PEGTL over tokens: an input, and the few rules that build the syntax tree as they match.
//
// Finished nodes wait on a stack. A rule that makes a node takes as its parts whatever was pushed while it matched.
// Nothing is taken back, so a rule may fail only before it has pushed: past its first token, it uses `must`.
#pragma once

#include <span>
#include <string_view>
#include <tao/pegtl.hpp>
#include <vector>

#include "lang/syntax/operators.hpp"
#include "lang/syntax/token.hpp"
#include "lang/syntax/tree.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::grammar {

namespace peg = tao::pegtl;

/// What `must` throws.
struct Unexpected : std::exception {
  Unexpected(const Token* at, std::string_view due) : token(at), expected(due) {}

  const Token* token;
  std::string_view expected;
};

/// The tokens of one item, which end in End, and the tree so far.
class TokenInput {
 public:
  TokenInput(std::span<const Token> tokens, const Operators& operators, Arena& arena)
      : next_(tokens.data()), operators_(operators), arena_(arena) {}

  template <peg::rewind_mode Mode>
  auto mark() {
    return peg::internal::marker<const Token*, Mode>(next_);
  }

  const Token& peek() const { return *next_; }
  void advance() { ++next_; }

  std::size_t height() const { return stack_.size(); }
  Syntax* top() const { return stack_.back(); }

  void push_leaf(Form form) { stack_.push_back(arena_.make(Syntax{form, next_[-1].span, next_[-1].text, {}})); }

  /// Replaces the nodes above `height` by one whose text runs from `begin` to here.
  void fold(Form form, std::size_t height, std::uint32_t begin) {
    const std::span<Syntax* const> parts = std::span(stack_).subspan(height);
    const Span span{next_->span.file, begin, std::max(begin, next_[-1].span.end)};
    if (form == Form::Tuple && parts.size() == 1 && parts[0]->form != Form::Result) {
      // Parentheses only group.
      parts[0]->span = span;
      return;
    }
    replace(height, arena_.make(Syntax{form, span, {}, arena_.copy(parts)}));
  }

  void nest(std::size_t height) {
    if (stack_.size() > height + 1) replace(height, operators_.nest(std::span(stack_).subspan(height), arena_));
  }

 private:
  void replace(std::size_t height, Syntax* node) {
    stack_.resize(height);
    stack_.push_back(node);
  }

  const Token* next_;
  const Operators& operators_;
  Arena& arena_;
  std::vector<Syntax*> stack_;
};

/// A rule under `must` has a member `kExpected`, which says in the user's words what was due.
template <typename Rule>
struct Control : peg::normal<Rule> {
  /// There are no actions to call.
  static constexpr bool enable = false;  // NOLINT(readability-identifier-naming): PEGTL's name

  [[noreturn]] static void raise(const TokenInput& input) { throw Unexpected(&input.peek(), Rule::kExpected); }
};

template <typename Rule>
bool matches(TokenInput& input) {
  return Control<Rule>::template match<peg::apply_mode::nothing, peg::rewind_mode::required, peg::nothing, Control>(
      input);
}

/// One token of any of these kinds.
template <TokenKind... Kinds>
struct Is {
  static bool match(TokenInput& input) {
    if (((input.peek().kind != Kinds) && ...)) return false;
    input.advance();
    return true;
  }
};

/// The operator that is this one character.
template <char Symbol>
struct IsOperator {
  static bool match(TokenInput& input) {
    return input.peek().text.size() == 1 && input.peek().text[0] == Symbol && Is<TokenKind::Operator>::match(input);
  }
};

struct AnyToken {
  static bool match(TokenInput& input) {
    input.advance();
    return true;
  }
};

/// Consumes nothing, and succeeds if the item has a `=?`, and no `->` before it but those of lambdas.
struct HoldsQuery {
  static bool match(TokenInput& input) {
    int lambdas = 0;
    for (const Token* token = &input.peek(); token->kind != TokenKind::End; ++token) {
      if (token->kind == TokenKind::Query) return true;
      if (token->kind == TokenKind::Backslash) ++lambdas;
      if (token->kind == TokenKind::Arrow && lambdas-- == 0) return false;
    }
    return false;
  }
};

/// Makes a leaf of the one token that `Rule` matches.
template <Form Shape, typename Rule>
struct Leaf {
  static bool match(TokenInput& input) {
    if (!matches<Rule>(input)) return false;
    input.push_leaf(Shape);
    return true;
  }
};

template <Form Shape, typename... Rules>
struct Node {
  static bool match(TokenInput& input) {
    check_depth();
    const std::size_t height = input.height();
    const std::uint32_t begin = input.peek().span.begin;
    if (!matches<peg::seq<Rules...>>(input)) return false;
    input.fold(Shape, height, begin);
    return true;
  }
};

/// A node whose first part is the one just before it: the `f` of `f(x)`, or the left side of a rule.
template <Form Shape, typename... Rules>
struct Suffix {
  static bool match(TokenInput& input) {
    check_depth();
    const std::size_t height = input.height() - 1;
    const std::uint32_t begin = input.top()->span.begin;
    if (!matches<peg::seq<Rules...>>(input)) return false;
    input.fold(Shape, height, begin);
    return true;
  }
};

/// Operands and operators, which are then nested by their fixities.
template <typename... Rules>
struct Chain {
  static bool match(TokenInput& input) {
    const std::size_t height = input.height();
    if (!matches<peg::seq<Rules...>>(input)) return false;
    input.nest(height);
    return true;
  }
};

}  // namespace valley::grammar
