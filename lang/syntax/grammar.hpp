// The grammar of one item. tree.hpp lists the parts of each Form.
#pragma once

#include "lang/syntax/combinators.hpp"

namespace valley::grammar {

using peg::at, peg::if_must, peg::list_must, peg::must, peg::not_at, peg::opt, peg::opt_must, peg::seq, peg::sor;
using peg::star, peg::star_must;
using T = TokenKind;
using Words = std::string_view;

// clang-format off

struct Comma        : Is<T::Comma> {};
struct Open         : Is<T::OpenParenthesis> {};
struct Close        : Is<T::CloseParenthesis> { static constexpr Words kExpected = "`)`"; };
struct CloseBracket : Is<T::CloseBracket>     { static constexpr Words kExpected = "`]`"; };
struct Arrow        : Is<T::Arrow>            { static constexpr Words kExpected = "`->`"; };
struct Equals       : Is<T::Equals>           { static constexpr Words kExpected = "`=`"; };
struct HasType      : Is<T::HasType>          { static constexpr Words kExpected = "`::`"; };
struct Then         : Is<T::Then>             { static constexpr Words kExpected = "`then`"; };
struct Else         : Is<T::Else>             { static constexpr Words kExpected = "`else`"; };
struct In           : Is<T::In>               { static constexpr Words kExpected = "`in`"; };
struct End          : at<Is<T::End>>          { static constexpr Words kExpected{}; };

template <typename Rule> struct Several : list_must<Rule, Comma> { static constexpr Words kExpected = Rule::kExpected; };

struct Name      : Leaf<Form::Name, Is<T::Name>> { static constexpr Words kExpected = "a name"; };
struct Numeral   : Leaf<Form::Numeral, Is<T::Numeral>> {};
struct String    : Leaf<Form::String, Is<T::String>> {};
struct AnyName   : sor<Name, Leaf<Form::Qualified, Is<T::QualifiedName>>> {};
struct Operator  : sor<Leaf<Form::Operator, Is<T::Operator>>, Leaf<Form::Qualified, Is<T::QualifiedOperator>>> {};
struct Section   : Node<Form::Tuple, at<Open, Is<T::Operator, T::QualifiedOperator>, Close>, Open, Operator, Close> {};

// Terms

struct Term;
struct Terms;

struct Parenthesized : Node<Form::Tuple, Open, sor<Close, must<Terms, Close>>> {};
struct List          : Node<Form::List, Is<T::OpenBracket>, opt<Terms>, must<CloseBracket>> {};
struct Atom          : sor<AnyName, Numeral, Section, Parenthesized, List, String,
                           Leaf<Form::Character, Is<T::Character>>, Leaf<Form::Wildcard, Is<T::Wildcard>>> {};
struct Call          : seq<Atom, star<Suffix<Form::Call, Open, must<Terms, Close>>>> {};
struct If            : Node<Form::If, Is<T::If>, must<Term, Then, Term, Else, Term>> {};
struct Binding       : Node<Form::Let, must<Term, Equals, Term>, sor<seq<Comma, Binding>, must<In, Term>>> {};
struct Lambda        : Node<Form::Lambda, Is<T::Backslash>, must<Terms, Arrow, Term>> {};
struct Unsigned      : sor<Call, If, seq<Is<T::Let>, Binding>, Lambda> { static constexpr Words kExpected = "a term"; };
struct Operand       : sor<Unsigned, if_must<peg::plus<Leaf<Form::Negation, IsOperator<'-'>>>, Unsigned>> {
                         static constexpr Words kExpected = "a term"; };
struct Term          : Chain<Operand, star_must<Operator, Operand>> { static constexpr Words kExpected = "a term"; };
struct Terms         : Several<Term> {};

// Types

struct Type;

struct Result        : Node<Form::Result, Arrow, must<Type>> { static constexpr Words kExpected = "`->`"; };
struct TypeArguments : Suffix<Form::Call, Open, must<Several<Type>, Close>> {};
struct SimpleType    : sor<seq<AnyName, opt<TypeArguments>>,
                           Node<Form::Tuple, Open, opt<Several<SimpleType>, opt<Result>>, must<Close>>,
                           Node<Form::List, Is<T::OpenBracket>, must<Type, CloseBracket>>> {
                         static constexpr Words kExpected = "a type"; };
struct Type          : Node<Form::Tuple, SimpleType, opt<Result>> { static constexpr Words kExpected = "a type"; };
struct Profile       : sor<if_must<Arrow, Type>,
                           Node<Form::Tuple, SimpleType, sor<if_must<Comma, Several<SimpleType>, Result>, opt<Result>>>> {
                         static constexpr Words kExpected = "a type"; };

// Options. A value is any text with balanced brackets, which parse_option makes sense of.

struct Bracketed;
struct Plain     : seq<not_at<Is<T::End, T::Comma, T::OpenParenthesis, T::CloseParenthesis>>, AnyToken> {};
struct Bracketed : Node<Form::Group, Open, star<sor<Plain, Comma, Bracketed>>, must<Close>> {};
struct Option    : Node<Form::Option, Name, Node<Form::Group, star<sor<Plain, Bracketed>>>> {
                     static constexpr Words kExpected = "the name of an option"; };
struct Options   : opt_must<Is<T::With>, Several<Option>> {};

// Declarations

struct Bar         : IsOperator<'|'> {};
struct TypeHead    : seq<Name, opt<Suffix<Form::Call, Open, must<Several<Name>, Close>>>> {
                       static constexpr Words kExpected = "the name of a type"; };
struct Constructor : sor<Numeral, seq<Section, opt<TypeArguments>>,
                         Chain<SimpleType, opt<not_at<Bar>, Operator, must<SimpleType>>>> {
                       static constexpr Words kExpected = "a constructor"; };
struct Declared    : sor<Name, Numeral, Section, Operator> { static constexpr Words kExpected = "a name"; };
struct Names       : Node<Form::Group, must<Several<Declared>>> {};
struct Precedence  : Numeral { static constexpr Words kExpected = "a precedence from 0 to 9"; };
struct Fixed       : sor<Operator, Section> { static constexpr Words kExpected = "an operator"; };
struct Module      : sor<Name, String> { static constexpr Words kExpected = "a module, or a file's name in quotes"; };

struct Declaration : sor<
  Node<Form::Data, Is<T::Data>, must<TypeHead, Equals>, opt<Bar>, must<Constructor>, star_must<Bar, Constructor>>,
  Node<Form::Sort, Is<T::Sort>, must<Several<TypeHead>>>,
  Node<Form::Op, Is<T::Op>, Names, must<HasType, Profile>, Options>,
  Node<Form::Infix, Leaf<Form::Name, Is<T::Infix>>, must<Precedence, Several<Fixed>>>,
  Node<Form::Import, Is<T::Import>, must<Several<Module>>>,
  Node<Form::Private, Is<T::Private>, must<Several<Declared>>>> {};

// Statements

struct Joined     : Suffix<Form::Join, Is<T::Equals, T::Query>, must<Term>> {};
struct Claim      : seq<Term, opt<Suffix<Form::Join, Equals, must<Term>>>> { static constexpr Words kExpected = "a term"; };
struct Goal       : seq<Term, opt<Joined>> { static constexpr Words kExpected = "a goal"; };
struct Condition  : seq<Term, opt<sor<Joined, Suffix<Form::Match, Is<T::BackArrow>, must<Term>>>>> {
                      static constexpr Words kExpected = "a condition"; };
struct Conditions : if_must<Is<T::If>, Several<Condition>> {};

struct Statement : sor<
  Node<Form::Eval, Is<T::Eval>, must<Term>, Options>,
  Node<Form::Assert, Is<T::Assert>, must<Claim>, Options>,
  Node<Form::Solve, sor<Is<T::Solve>, seq<not_at<Is<T::Prove>>, HoldsQuery>>, must<Several<Goal>>, Options>,
  Node<Form::Prove, Is<T::Prove>, must<Claim>, opt<Conditions>, Options>,
  Node<Form::Complete, Is<T::Complete>, Options>,
  Node<Form::Check, Is<T::Check>, Options>> {};

// Rules and equations

struct RightSide : sor<
  Suffix<Form::Rule, Arrow, must<Term>, opt<Conditions>, opt<Leaf<Form::Otherwise, Is<T::Otherwise>>>>,
  Suffix<Form::Equation, Equals, must<Term>, opt<Conditions>>> { static constexpr Words kExpected = "`->`"; };

template <typename AfterTerm>
struct ItemWith : seq<sor<Declaration, Statement, seq<must<Term>, AfterTerm>>, must<End>> {};

struct Item     : ItemWith<must<RightSide>> {};
struct BareItem : ItemWith<sor<RightSide, Suffix<Form::Eval, Options>>> {};

// clang-format on

}  // namespace valley::grammar
