// Instructions for terms: what is evaluated at once, what becomes a thunk, and which calls are written out in place.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <unordered_set>
#include <vector>

#include "interp/compile/constants.hpp"
#include "interp/compile/emitter.hpp"
#include "interp/compile/functions.hpp"
#include "lang/term/substitution.hpp"

namespace valley {

class TermLowering {
 public:
  TermLowering(Functions& functions, Constants& constants, Emitter& out, const Function& owner);

  /// For a term that is needed next.
  void evaluate(Term term, const Destination& destination);
  Operand evaluate(Term term);
  /// For a term that may never be needed.
  Operand suspend(Term term);
  /// For a term that is needed sooner or later. In a search that must not make choices ahead of their turn.
  Operand anticipate(Term term);
  /// The term with two of its variables, which are unary numbers, counted down together as far as is known.
  Term cancel(Term term, std::array<Term, 2> numbers);
  /// Gives registers to terms that are used more than once.
  void share(std::span<const Term> terms, Mask needed);
  /// Lets `variable` stand for the value of `term`.
  void name(Term variable, Term term, bool needed);

  /// Lets `variable` stand for a new logic variable.
  void introduce(Term variable);
  /// Goes on only if they unify. False, with nothing written, if it is as good to evaluate both and unify the results.
  bool unify_as_relation(Term left, Term right);

  /// The operands of a primitive.
  std::vector<Operand> evaluate_both(Term left, Term right);
  /// A Case on `subject`, which lacks only its last two labels.
  Instruction begin_case(Term subject, std::span<const Edge> edges);
  /// Marks the label of an arm, and takes its subject apart. The arm's variables are those of `pattern`.
  void enter_arm(const Instruction& test, std::size_t arm, Term pattern);

  std::optional<Primitive> primitive_of(Term term) const;
  bool is_deterministic(Term term) { return functions_.is_deterministic(term, functions_.effects(term), out_.mode); }

 private:
  std::optional<Operand> at_hand(Term term);
  bool is_global(Term term);
  bool is_cheap(Term term);
  bool is_built_at_once(Term term);
  bool may_choose(Term term);
  Operand remembered(Term term, Operand operand);

  Operand construct(Term term);
  Operand instantiate(Term term);
  Operand thunk(Term term);
  Term abstract(Term term, std::vector<Term>& captured);

  void compare(Primitive primitive, Term term, const Destination& destination);
  void choose(Term term, const Destination& destination);
  std::optional<std::size_t> first_needed(const Function& callee);
  std::vector<Operand> arguments(Term call, Mask left_out = 0);

  // In relate.cpp.
  bool can_be_taken_apart(Term term);
  bool gains_from_expectation(Term term);
  bool is_searched(Term term);
  void unify(Term term, Operand expected);
  void take_apart(Term term, const Destination& destination, Operand expected);
  void relate(Term call, Destination destination, Operand expected);
  Term with_ending_in_place(Term call);

  // In inline.cpp.
  struct Expansion;
  bool is_plain_comparison(const Node& node) const;
  bool is_control_flow(Term call);
  bool is_expandable(Term call);
  void expand(Term call, const Destination& destination);
  void expand(NodeId id, Expansion& expansion);
  Term new_variable() { return functions_.terms().variable(next_variable_++); }

  Functions& functions_;
  Constants& constants_;
  Emitter& out_;
  /// Whether some function reached from here tells a stuck argument from a failure.
  bool observed_;
  std::uint32_t next_variable_;
  /// Those of other functions, and those of control flow.
  std::array<unsigned, 2> expansions_open_{};
  /// Variables whose thunks make a choice when they are forced.
  std::unordered_set<Term> choosing_;
  /// The variables that start unbound.
  std::unordered_set<Term> extra_;
};

/// How often the variable occurs in the terms of the node.
std::size_t uses_in(const Node& node, Term variable);

/// The places of the edges in the order in which their code is laid out: one that has arguments comes first.
std::vector<std::size_t> layout_order(std::span<const Edge> edges);

}  // namespace valley
