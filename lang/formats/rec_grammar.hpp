// The grammar of REC-2017, entry by entry.
//
// `#include` is textual and can stand anywhere, so the section that an entry belongs to is the reader's state and
// not the grammar's. Each entry ends at its last character, which gives it an exact span.
#pragma once

#include <string_view>
#include <tao/pegtl.hpp>

#include "lang/syntax/characters.hpp"

namespace valley::rec {

using tao::pegtl::at, tao::pegtl::must, tao::pegtl::not_at, tao::pegtl::not_one;
using tao::pegtl::one, tao::pegtl::opt, tao::pegtl::plus, tao::pegtl::seq, tao::pegtl::sor, tao::pegtl::star;
using Words = std::string_view;

// clang-format off

template <bool (*InClass)(char32_t)>
struct BeyondAscii : seq<at<tao::pegtl::not_range<0, 0x7F>>, CharacterOf<InClass>> {};

struct Directive  : TAO_PEGTL_STRING("#include") {};
struct Comment    : seq<not_at<Directive>, one<'%', '#'>, star<not_one<'\n'>>> {};
struct Gap        : star<sor<tao::pegtl::space, Comment, BeyondAscii<is_blank>>> {};
struct NamePart   : sor<tao::pegtl::identifier_other, one<'\'', '"'>, BeyondAscii<is_name_part>> {};

template <typename Text> struct Keyword : seq<Text, not_at<NamePart>> {};
/// Consumes the gap only if the rule matches after it.
template <typename... Rules> struct Next : seq<Gap, Rules...> {};
template <typename Rule> struct Due : seq<Gap, must<Rule>> {};

struct Header : Keyword<sor<TAO_PEGTL_STRING("SORTS"), TAO_PEGTL_STRING("CONS"), TAO_PEGTL_STRING("OPNS"),
                            TAO_PEGTL_STRING("VARS"), TAO_PEGTL_STRING("RULES"), TAO_PEGTL_STRING("EVAL"),
                            TAO_PEGTL_STRING("META"), TAO_PEGTL_STRING("END-SPEC")>> {};

struct Name  : seq<not_at<Header>, plus<NamePart>> { static constexpr Words kExpected = "a name"; };
struct Colon : one<':'> { static constexpr Words kExpected = "`:`"; };
struct Arrow : TAO_PEGTL_STRING("->") { static constexpr Words kExpected = "`->`"; };
struct Close : one<')'> { static constexpr Words kExpected = "`,` or `)`"; };

struct Path    : plus<not_one<'"', '\n'>> {};
struct Quoted  : seq<one<'"'>, Path, one<'"'>> { static constexpr Words kExpected = "a file's name in quotes"; };
struct Include : seq<Directive, Due<Quoted>> {};
struct Title   : seq<Keyword<TAO_PEGTL_STRING("REC-SPEC")>, star<not_one<'\n', ':', '%', '#'>>,
                     opt<Colon, star<star<tao::pegtl::blank>, Name>>> {};

struct Term;
struct Head      : plus<NamePart> {};
struct Open      : one<'('> {};
struct Arguments : seq<Next<Open>, Due<Term>, star<Next<one<',', ';'>>, Due<Term>>, Due<Close>> {};
struct Atom      : tao::pegtl::success {};
struct Term      : seq<Head, sor<Arguments, Atom>> { static constexpr Words kExpected = "a term"; };

struct Joinable  : seq<sor<TAO_PEGTL_STRING("-><-"), one<'='>>, Due<Term>> {};
struct Different : seq<sor<TAO_PEGTL_STRING("->/<-"), TAO_PEGTL_STRING("<>")>, Due<Term>> {};
struct Relation  : sor<Joinable, Different> { static constexpr Words kExpected = "`-><-` or `->/<-`"; };
struct Premise   : seq<Due<Term>, Due<Relation>> {};

struct SortEntry      : must<Name> {};
struct OperationEntry : seq<must<Name>, Due<Colon>, star<Next<Name>>, Due<Arrow>, Due<Name>> {};
struct VariableEntry  : seq<must<Name>, star<Next<Name>>, Due<Colon>, Due<Name>> {};
struct RuleEntry      : seq<must<Term>, Due<Arrow>, Due<Term>,
                            opt<Next<Keyword<TAO_PEGTL_STRING("if")>>, Premise,
                                star<Next<Keyword<TAO_PEGTL_STRING("and-if")>>, Premise>>> {};
struct TermEntry      : must<Term> {};

// clang-format on

}  // namespace valley::rec
