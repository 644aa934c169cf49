// Code for `term =? expected`, which takes the expected value apart instead of building the term's.
//
// Lazy unification would have each constructor built around a thunk, only to compare it and force the thunk. Here a
// constructor becomes a test of the expected value, and a call is handed its part of it: it runs as a relation, like
// the Prolog predicate for that function. The steps and their order are those of lazy unification.

#include <algorithm>
#include <iterator>

#include "interp/compile/lower_term.hpp"
#include "lang/term/subterms.hpp"

namespace valley {
namespace {

/// Each level of constructors is written twice: as a test, and as data for when a variable is expected.
constexpr std::uint32_t kLargestTakenApart = 60;

/// Whether the parameter is handed down the recursion untouched, to end the result, as the second of `++` is.
bool ends_result(const Tree& tree, SymbolId function, Term parameter) {
  const auto is_handed_down = [&](Term part) { return part.is(function) && part[parameter.variable()] == parameter; };
  const auto is_harmless = [&](const Node& node) {
    const std::size_t uses = uses_in(node, parameter);
    if (uses != 1 || node.kind != Node::Kind::Leaf) return uses == 0;
    return node.term == parameter || has_subterm(node.term, is_handed_down);
  };
  const auto is_small_enough = [](const Node& node) {
    return (!node.term || node.term.size() <= kLargestCompiled) &&
           (!node.other || node.other.size() <= kLargestCompiled);
  };
  return std::ranges::all_of(tree.nodes, is_small_enough) && std::ranges::all_of(tree.nodes, is_harmless) &&
         std::ranges::count(tree.nodes, parameter, &Node::term) > 0;
}

/// Whether `inner` calls itself in an argument of `outer`, as `concat` does in one of `++`.
bool recurses_through(const Tree& tree, SymbolId inner, SymbolId outer) {
  const auto is_inner = [&](Term part) { return part.is(inner); };
  const auto is_outer = [&](Term part) { return part.is(outer) && has_subterm(part, is_inner); };
  return std::ranges::any_of(tree.nodes, [&](const Node& node) {
    return node.kind == Node::Kind::Leaf && node.term.size() <= kLargestTakenApart && has_subterm(node.term, is_outer);
  });
}

}  // namespace

bool TermLowering::can_be_taken_apart(Term term) {
  return !at_hand(term) && term.arity() > 0 && term.size() <= kLargestTakenApart && functions_.is_free(term.symbol()) &&
         functions_.symbol(term.symbol()).kind == SymbolKind::Constructor;
}

bool TermLowering::gains_from_expectation(Term term) {
  if (is_built_at_once(term)) return can_be_taken_apart(term) && (functions_.effects(term) & effect::kCalls) != 0;
  const Builtin meaning = functions_.symbol(term.symbol()).builtin;
  return meaning == Builtin::Choice || (meaning == Builtin::None && !functions_[term.symbol()].is_total());
}

bool TermLowering::is_searched(Term term) {
  if (at_hand(term) || (functions_.effects(term) & effect::kCalls) == 0) return false;
  return may_choose(term) || has_subterm(term, [&](Term part) { return extra_.contains(part); });
}

void TermLowering::introduce(Term variable) {
  extra_.insert(variable);
  out_.remember(variable, out_.compute({.op = Instruction::Op::Fresh}));
}

// A side that is not searched is better built, for then all branches of the search share the work on it.
bool TermLowering::unify_as_relation(Term left, Term right) {
  if (is_searched(left) == is_searched(right) || !gains_from_expectation(is_searched(left) ? left : right))
    return false;
  if (is_searched(left)) {
    unify(left, may_choose(left) && is_deterministic(right) ? anticipate(right) : suspend(right));
  } else {
    const Operand first = evaluate(left);
    if (is_register(first)) out_.emit({.op = Instruction::Op::Force, .operands = {first}});
    unify(right, first);
  }
  return true;
}

void TermLowering::unify(Term term, Operand expected) {
  const Emitter::Branch branch(out_);
  const Destination destination{.result = out_.new_register(), .join = out_.new_label(), .expected = expected};
  evaluate(term, destination);
  out_.mark(destination.join);
}

void TermLowering::take_apart(Term term, const Destination& destination, Operand expected) {
  const Label clash = out_.new_label();
  const Label open = out_.new_label();
  const Instruction test{.op = Instruction::Op::Case,
                         .operands = {is_register(expected) ? expected : out_.copy(expected)},
                         .labels = {out_.new_label(), clash, open},
                         .shapes = {constants_.shape_of(term.symbol())},
                         .narrows = false};
  out_.emit(test);
  {
    const Emitter::Branch branch(out_);
    std::vector<Term> fields;
    std::generate_n(std::back_inserter(fields), term.arity(), [&] { return new_variable(); });
    enter_arm(test, 0, functions_.terms().apply(term.symbol(), fields));
    // A part that comes after a choice is a thunk, which all alternatives share.
    bool follows_choice = false;
    for (const Term part : term.arguments()) {
      if (follows_choice && is_deterministic(part)) suspend(part);
      follows_choice = follows_choice || may_choose(part);
    }
    for (std::size_t place = 0; place + 1 < fields.size(); ++place) unify(term[place], suspend(fields[place]));
    Destination last = destination;
    last.expected = suspend(fields.back());
    evaluate(term.arguments().back(), last);
  }
  out_.mark(clash);
  out_.emit({.op = Instruction::Op::Fail});
  out_.mark(open);
  const Emitter::Branch branch(out_);
  out_.deliver(suspend(term), destination);
}

void TermLowering::relate(Term call, Destination destination, Operand expected) {
  call = with_ending_in_place(call);
  Instruction related{
      .op = Instruction::Op::Call, .operands = arguments(call), .detail = functions_.relation(index_of(call.symbol()))};
  related.operands.push_back(expected);
  destination.expected.reset();
  out_.deliver(std::move(related), destination);
}

/// An argument that ends the result would be a thunk, from which on unification is lazy again. So the function is
/// copied with that argument in the place of its parameter. The copy evaluates it anew in each branch of the search, so
/// this is done only where that loses next to nothing: for data, a choice, or the recursion that is being searched.
Term TermLowering::with_ending_in_place(Term call) {
  const SymbolId function = call.symbol();
  if (!functions_.is_symbol(function) || call.size() > kLargestTakenApart) return call;
  TermStore& terms = functions_.terms();
  std::vector<Term> passed;
  const std::function<Term(Term, bool)> pattern_of = [&](Term part, bool may_stay) {
    const bool is_data = may_stay && can_be_taken_apart(part);
    const bool is_call =
        may_stay && !is_built_at_once(part) && gains_from_expectation(part) &&
        (may_choose(part) || recurses_through(functions_[part.symbol()].tree, part.symbol(), function));
    if (!is_data && !is_call) {
      passed.push_back(part);
      return terms.variable(static_cast<std::uint32_t>(passed.size() - 1));
    }
    std::vector<Term> inner;
    for (const Term argument : part.arguments()) inner.push_back(pattern_of(argument, is_data));
    return terms.apply(part.symbol(), inner);
  };
  std::vector<Term> patterns;
  for (std::uint32_t place = 0; place < call.arity(); ++place) {
    const bool may_stay =
        !at_hand(call[place]) && ends_result(functions_[function].tree, function, terms.variable(place));
    patterns.push_back(pattern_of(call[place], may_stay));
  }
  if (std::ranges::all_of(patterns, &Term::is_variable)) return call;
  const auto copy =
      functions_.specialisation(terms.apply(function, patterns), static_cast<std::uint32_t>(passed.size()));
  return copy ? terms.apply(SymbolId{*copy}, passed) : call;
}

}  // namespace valley
