// The grammars of the foreign formats. A `Node` makes a Phrase of what it matches, and nothing else has an effect.
//
// Each rule ends at its last character, which gives exact spans. Alternatives part before their first Node, so that
// no phrase has to be taken back.
#pragma once

#include <string_view>
#include <tao/pegtl/ascii.hpp>
#include <tao/pegtl/rules.hpp>
#include <vector>

#include "lang/formats/phrase.hpp"
#include "lang/syntax/characters.hpp"
#include "lang/syntax/nesting.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::phrases {

namespace peg = tao::pegtl;
using peg::any, peg::at, peg::eof, peg::must, peg::not_at, peg::not_one, peg::one, peg::opt, peg::plus, peg::seq;
using peg::sor, peg::star, peg::string;
using enum Phrase::Kind;
using Words = std::string_view;

/// The phrases that are not yet parts of another.
struct Stack {
  std::uint32_t file;
  std::string_view text;
  Arena& arena;
  std::vector<Phrase> phrases{};
  /// Of the prefixes that are open, such as `~`, which nest without brackets.
  std::uint32_t depth = 0;

  Span span(std::string_view part) const;
  /// Makes one phrase of those above `height`. An Infix with no sign is its one operand.
  void reduce(Phrase::Kind kind, std::size_t height, std::string_view matched);
  /// The last phrases are a connective, an operand and a connective. Only `|` and `&` can be repeated.
  void check_chain() const;
  [[noreturn]] void fail_at_operand_limit() const;
};

/// Consumes nothing if it fails.
template <typename Rule, template <typename...> class Control>
bool matches(TextInput& input, Stack& stack) {
  return Rule::template match<peg::apply_mode::nothing, peg::rewind_mode::required, peg::nothing, Control>(input,
                                                                                                           stack);
}

template <Phrase::Kind Kind, typename... Rules>
struct Node {
  using rule_t = Node;
  using subs_t = peg::type_list<Rules...>;

  template <peg::apply_mode, peg::rewind_mode, template <typename...> class Action,
            template <typename...> class Control>
  static bool match(TextInput& input, Stack& stack) {
    check_depth();
    const char* begin = input.current();
    const std::size_t height = stack.phrases.size();
    if (!matches<seq<Rules...>, Control>(input, stack)) return false;
    stack.reduce(Kind, height, {begin, input.current()});
    return true;
  }
};

/// As `star`, in a list such as `(+ a b c)`, which stands for a term as deep as it is long.
template <typename Rule>
struct Operands {
  using rule_t = Operands;
  using subs_t = peg::type_list<Rule>;

  template <peg::apply_mode, peg::rewind_mode, template <typename...> class Action,
            template <typename...> class Control>
  static bool match(TextInput& input, Stack& stack) {
    for (std::uint32_t count = 0; matches<Rule, Control>(input, stack); ++count) {
      if (count > kDeepestNesting) stack.fail_at_operand_limit();
    }
    return true;
  }
};

/// Any number of signs, and then the operand, with a Prefix for each sign. It is a loop, since unwinding a recursion
/// that has reached the limit of nesting would take seconds.
template <typename Sign, typename Operand>
struct Prefixed {
  using rule_t = Prefixed;
  using subs_t = peg::type_list<Sign, Operand>;

  template <peg::apply_mode, peg::rewind_mode, template <typename...> class Action,
            template <typename...> class Control>
  static bool match(TextInput& input, Stack& stack) {
    check_depth();
    std::vector<std::size_t> heights;
    for (std::size_t height = stack.phrases.size(); matches<Sign, Control>(input, stack);
         height = stack.phrases.size()) {
      if (++stack.depth > kDeepestNesting) fail_at_nesting_limit(stack.phrases[height].span);
      heights.push_back(height);
    }
    matches<must<Operand>, Control>(input, stack);
    for (; !heights.empty(); heights.pop_back(), --stack.depth) {
      stack.reduce(Prefix, heights.back(), {&stack.text[stack.phrases[heights.back()].span.begin], input.current()});
    }
    return true;
  }
};

/// Stands after a connective that is not the first of its chain, and consumes nothing.
struct GoesOn {
  using rule_t = GoesOn;
  using subs_t = peg::empty_list;

  template <peg::apply_mode, peg::rewind_mode, template <typename...> class Action,
            template <typename...> class Control>
  static bool match(TextInput& /*input*/, Stack& stack) {
    stack.check_chain();
    return true;
  }
};

// clang-format off

struct Space   : sor<peg::space, seq<at<peg::not_range<0, 0x7F>>, CharacterOf<is_blank>>> {};
struct Visible : seq<not_at<Space>, peg::not_range<0, 0x1F>> {};
struct Close   : one<')'> { static constexpr Words kExpected = "`)`"; };
struct Last    : one<')'> { static constexpr Words kExpected = "`,` or `)`"; };

/// Consumes the gap only if the rules match after it.
template <typename Gap, typename... Rules> struct After : seq<Gap, Rules...> {};
template <typename Gap, typename Rule> struct DueAfter : seq<Gap, must<Rule>> {};

/// `f`, `f()` or `f(a, b)`.
template <typename Gap, typename Name>
struct Application
    : Node<List, Name, opt<After<Gap, one<'('>>, sor<After<Gap, one<')'>>,
                           seq<DueAfter<Gap, Application<Gap, Name>>,
                               star<After<Gap, one<','>>, DueAfter<Gap, Application<Gap, Name>>>,
                               DueAfter<Gap, Last>>>>> {
  static constexpr Words kExpected = "a term";
};

/// A function such as `||` or `<=`, whose name has characters that end other names.
struct Sign : seq<plus<not_at<string<'-', '>'>>, one<'=', '|', '<', '>', '!', '/', '-', '+', '*', '&', ':'>>,
                  at<one<'('>>> {};

/// The format of the Termination Problem Database (Marché, Rubio, Zantema 2005), with what COPS added to it.
namespace trs {

struct Gap : star<Space> {};
template <typename... Rules> using Next = After<Gap, Rules...>;
template <typename Rule> using Due = DueAfter<Gap, Rule>;

struct NamePart : seq<not_at<sor<one<'(', ')', ',', '"', '|'>, string<'-', '>'>, string<'=', '='>>>, Visible> {};
struct Name     : Node<Word, sor<Sign, plus<NamePart>>> { static constexpr Words kExpected = "a name"; };
template <typename Text> struct Keyword : Node<Word, Text, not_at<NamePart>> {};
using Term = Application<Gap, Name>;

struct Arrow    : Node<Word, string<'-', '>'>, opt<one<'='>, at<Space>>> { static constexpr Words kExpected = "`->`"; };
struct Equals   : Node<Word, string<'=', '='>> { static constexpr Words kExpected = "`==`"; };
struct Relation : Node<Word, sor<TAO_PEGTL_STRING("-><-"), string<'-', '>'>, string<'=', '='>>> {
  static constexpr Words kExpected = "`==`, `->` or `-><-`";
};
struct Premise  : Node<Infix, must<Term>, Due<Relation>, Due<Term>> {};
struct Rule     : Node<Infix, Term, Due<Arrow>, Due<Term>,
                       opt<Next<not_at<Sign>, one<'|'>>, Gap, Premise, star<Next<one<','>>, Gap, Premise>>> {};
struct Equation : Node<Infix, Term, Due<Equals>, Due<Term>> {};

struct Theory  : Node<List, one<'('>, Gap, sor<seq<Keyword<TAO_PEGTL_STRING("EQUATIONS")>, star<Next<Equation>>>,
                                               seq<must<Name>, star<Next<Name>>>>, Due<Close>> {};
struct Profile : Node<List, one<'('>, Due<Name>, star<Next<sor<Name, Arrow>>>, Due<Close>> {};

/// Text in which parentheses pair up.
struct Nested;
struct Balanced : star<sor<not_one<'(', ')'>, Nested>> {};
struct Nested   : Node<List, one<'('>, Balanced, one<')'>> {};
/// A comment can hold anything, so it ends where the next section starts, or with the file.
struct Header   : sor<TAO_PEGTL_STRING("VAR"), TAO_PEGTL_STRING("RULES"), TAO_PEGTL_STRING("SIG"),
                      TAO_PEGTL_STRING("THEORY"), TAO_PEGTL_STRING("STRATEGY"), TAO_PEGTL_STRING("COMMENT"),
                      TAO_PEGTL_STRING("CONDITION"), TAO_PEGTL_STRING("REPLACEMENT-MAP"), TAO_PEGTL_STRING("PROBLEM"),
                      TAO_PEGTL_STRING("EQUATIONS"), TAO_PEGTL_STRING("PAIRS"), TAO_PEGTL_STRING("FUN")> {};
struct Comment  : peg::until<at<sor<eof, seq<one<')'>, Gap, sor<eof, seq<one<'('>, Gap, Header>>>>>> {};

struct Body : sor<seq<Keyword<TAO_PEGTL_STRING("RULES")>, star<Next<Rule>>>,
                  seq<Keyword<TAO_PEGTL_STRING("THEORY")>, star<Next<Theory>>>,
                  seq<Keyword<TAO_PEGTL_STRING("SIG")>, star<Next<Profile>>>,
                  seq<Keyword<sor<TAO_PEGTL_STRING("VAR"), TAO_PEGTL_STRING("CONDITIONTYPE")>>, star<Next<Name>>>,
                  seq<Keyword<TAO_PEGTL_STRING("STRATEGY")>, Due<Name>, Balanced>,
                  seq<Keyword<TAO_PEGTL_STRING("COMMENT")>, Comment>,
                  seq<must<Name>, Balanced>> {};
struct End  : eof { static constexpr Words kExpected = "a section such as `(VAR x y)` or `(RULES ...)`"; };
struct File : seq<star<Next<Node<List, one<'('>, Gap, Body, Due<Close>>>>, Due<End>> {};

}  // namespace trs

/// What ARI is written in.
namespace s_expressions {

struct Gap      : star<sor<Space, seq<one<';'>, star<not_one<'\n'>>>>> {};
struct NamePart : seq<not_at<one<'(', ')', ';'>>, Visible> {};
struct Barred   : Node<Quoted, one<'|'>, plus<not_at<one<'|'>>, NamePart>, one<'|'>> {};

struct Expression : sor<Node<List, one<'('>, star<After<Gap, Expression>>, DueAfter<Gap, Close>>,
                        Barred, Node<Word, plus<NamePart>>> {};
struct End  : eof { static constexpr Words kExpected = "`(`"; };
struct File : seq<star<After<Gap, Expression>>, DueAfter<Gap, End>> {};

}  // namespace s_expressions

/// What TIP is written in. SMT-LIB has strings, and allows any text between bars.
namespace smt {

using s_expressions::Gap, s_expressions::End;
struct Bar    : one<'|'> { static constexpr Words kExpected = "a closing `|`"; };
struct Quote  : one<'"'> { static constexpr Words kExpected = "a closing `\"`"; };
struct Barred : Node<Quoted, one<'|'>, star<not_one<'|'>>, must<Bar>> {};
struct Text   : Node<Word, plus<one<'"'>, star<not_one<'"'>>, must<Quote>>> {};

struct Expression : sor<Node<List, one<'('>, Operands<After<Gap, Expression>>, DueAfter<Gap, Close>>,
                        Barred, Text, Node<Word, plus<not_at<one<'|', '"'>>, s_expressions::NamePart>>> {};
struct File : seq<star<After<Gap, Expression>>, DueAfter<Gap, End>> {};

}  // namespace smt

/// The `fof` and `cnf` languages of TPTP (Sutcliffe). A clause is read as a formula, and its shape is checked later.
namespace tptp {

struct BlockRest : peg::until<string<'*', '/'>> { static constexpr Words kExpected = "a comment that `*/` ends"; };
struct Gap : star<sor<Space, seq<one<'%', '#'>, star<not_one<'\n'>>>, seq<string<'/', '*'>, must<BlockRest>>>> {};
template <typename... Rules> using Next = After<Gap, Rules...>;
template <typename Rule> using Due = DueAfter<Gap, Rule>;
template <typename Text> struct Keyword : Node<Word, Text, not_at<peg::identifier_other>> {};

template <char Quote>
struct Within : seq<one<Quote>, plus<sor<seq<one<'\\'>, one<'\\', Quote>>, not_one<Quote, '\\', '\n'>>>, one<Quote>> {};
struct Number : seq<opt<one<'+', '-'>>, plus<peg::digit>,
                    star<one<'.', '/', 'e', 'E'>, opt<one<'+', '-'>>, plus<peg::digit>>> {};
struct Name   : sor<Node<Word, sor<seq<star<one<'$'>>, peg::alpha, star<peg::identifier_other>>, Number, Within<'"'>>>,
                    Node<Quoted, Within<'\''>>> { static constexpr Words kExpected = "a name"; };
using Term = Application<Gap, Name>;

struct Open   : one<'('> { static constexpr Words kExpected = "`(`"; };
struct Comma  : one<','> { static constexpr Words kExpected = "`,`"; };
struct Colon  : one<':'> { static constexpr Words kExpected = "`:`"; };
struct Period : one<'.'> { static constexpr Words kExpected = "`.`"; };
struct Shut   : one<']'> { static constexpr Words kExpected = "`,` or `]`"; };
struct Names  : Node<List, one<'['>, opt<Next<Name>, star<Next<Comma>, Due<Name>>>, Due<Shut>> {
  static constexpr Words kExpected = "names in `[` and `]`";
};

struct Formula;
struct Equality   : Node<Word, sor<string<'!', '='>, seq<one<'='>, not_at<one<'>'>>>>> {};
struct Connective : Node<Word, sor<string<'<', '=', '>'>, string<'<', '~', '>'>, string<'=', '>'>, string<'<', '='>,
                                   seq<opt<one<'~'>>, one<'|', '&'>>>> {};
struct Modifier : seq<sor<Node<Word, one<'~'>>, seq<Node<Word, one<'!', '?'>>, Due<Names>, Due<Colon>>>, Gap> {};
struct Plain    : sor<seq<one<'('>, Gap, Formula, Due<Close>>, Node<Infix, Term, opt<Next<Equality>, Due<Term>>>> {
  static constexpr Words kExpected = "a formula";
};
struct Unit     : Prefixed<Modifier, Plain> {};
struct Formula  : Node<Infix, Unit, opt<Next<Connective>, Gap, Unit, star<Next<Connective>, GoesOn, Gap, Unit>>> {};

/// The source and the useful information after a formula, which have no bearing on its meaning.
struct Nested;
struct Annotations : star<Gap, sor<Within<'\''>, Within<'"'>, Nested, not_one<'(', ')'>>> {};
struct Nested      : Node<List, one<'('>, Annotations, Due<Close>> {};

struct Annotated : Node<List, Keyword<sor<string<'c', 'n', 'f'>, string<'f', 'o', 'f'>>>, Due<Open>, Due<Name>,
                        Due<Comma>, Due<Name>, Due<Comma>, Gap, Formula, opt<Next<Comma>, Annotations>, Due<Close>,
                        Due<Period>> {};
struct Include   : Node<List, Keyword<TAO_PEGTL_STRING("include")>, Due<Open>, Due<Name>, opt<Next<Comma>, Due<Names>>,
                        Due<Close>, Due<Period>> {};
/// Another of TPTP's languages. It takes the rest of the file, which is refused.
struct Other     : Node<List, Keyword<sor<string<'t', 'f', 'f'>, string<'t', 'h', 'f'>, string<'t', 'c', 'f'>,
                                          string<'t', 'p', 'i'>>>, star<any>> {};
struct End  : eof { static constexpr Words kExpected = "`cnf`, `fof` or `include`"; };
struct File : seq<star<Next<sor<Annotated, Include, Other>>>, Due<End>> {};

}  // namespace tptp

/// A statement about a foreign file: Valley's, with terms in prefix form. It gives the word that opens it, if there
/// is one, and then three Lists: its claims or goals, its conditions, and its options.
namespace statement {

struct Gap : star<Space> {};
template <typename... Rules> using Next = After<Gap, Rules...>;
template <typename Rule> using Due = DueAfter<Gap, Rule>;
template <typename Text> struct Keyword : seq<Text, at<sor<Space, eof>>> {};

struct With : Keyword<string<'w', 'i', 't', 'h'>> {};
struct Name : sor<Node<Quoted, tptp::Within<'\''>>, s_expressions::Barred,
                  Node<Word, not_at<With>, sor<Sign, plus<not_at<one<'(', ')', ',', '='>>, Visible>>>> {};
using Term = Application<Gap, Name>;

struct Claim  : Node<Infix, Term, opt<Next<Node<Word, one<'='>, opt<one<'?', '='>>>>, Due<Term>>> {
  static constexpr Words kExpected = "a term";
};
struct Claims : seq<Claim, star<Next<one<','>>, Due<Claim>>> { static constexpr Words kExpected = "a condition"; };

struct Value  : star<sor<trs::Nested, not_one<',', '(', ')'>>> {};
struct Option : Node<List, Node<Word, plus<peg::alpha>>, Gap, Node<Word, Value>> {
  static constexpr Words kExpected = "an option";
};

struct Opener : Node<Word, Keyword<sor<TAO_PEGTL_STRING("eval"), TAO_PEGTL_STRING("assert"), TAO_PEGTL_STRING("solve"),
                                       TAO_PEGTL_STRING("prove"), TAO_PEGTL_STRING("complete"),
                                       TAO_PEGTL_STRING("check")>>> {};
struct End  : eof { static constexpr Words kExpected = "the end of the statement"; };
struct File : seq<Gap, opt<Opener>, Gap, Node<List, opt<Claims>>,
                  Node<List, opt<Next<Keyword<string<'i', 'f'>>>, Due<Claims>>>,
                  Node<List, opt<Next<With>, Due<Option>, star<one<','>, Due<Option>>>>, Due<End>> {};

}  // namespace statement

// clang-format on

}  // namespace valley::phrases
