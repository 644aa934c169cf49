#include "lang/syntax/parser.hpp"

#include "lang/syntax/grammar.hpp"
#include "lang/syntax/syntax_error.hpp"

namespace valley {

const Syntax& parse_item(const Item& item, const Operators& operators, const Sources& sources, Arena& arena) {
  const std::vector<Token> tokens = operators.refine(item.tokens);
  grammar::TokenInput input(tokens, operators, arena);
  try {
    if (item.bare_term) {
      grammar::matches<grammar::BareItem>(input);
    } else {
      grammar::matches<grammar::Item>(input);
    }
  } catch (const grammar::Unexpected& unexpected) {
    fail_to_parse(tokens, static_cast<std::size_t>(unexpected.token - tokens.data()), unexpected.expected, sources);
  }
  input.top()->span = item.span();
  return *input.top();
}

}  // namespace valley
