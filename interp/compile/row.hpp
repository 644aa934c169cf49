// A rule, part of the way through its tests.
#pragma once

#include <vector>

#include "interp/compile/overlap.hpp"
#include "interp/compile/tree.hpp"
#include "lang/term/substitution.hpp"

namespace valley {

/// `subject` must match `pattern`, which is no variable.
struct PatternTest {
  Term subject;
  Term pattern;
  Question question;
};

/// A Join, Let, Bind or Fresh that the row needs next.
struct RowStep {
  Node::Kind kind = Node::Kind::Join;
  Term term;
  /// Of a Join: the other side. Else the variable of the rule that gets a value.
  Term other;
  /// Of a Join: whether the sides must differ.
  bool negated = false;
};

/// Its patterns come first, in any order, then its steps. When both run out, the next condition supplies more.
class Row {
 public:
  /// With no rule, the row stands for an irreducible pattern.
  Row(const Program& program, TermStore& terms, Term left, const Rule* rule);

  const Rule* rule() const { return rule_; }
  const std::vector<PatternTest>& patterns() const { return patterns_; }
  /// Null while patterns are left, and when the rule applies.
  const RowStep* step() const { return patterns_.empty() && !steps_.empty() ? &steps_.front() : nullptr; }
  bool applies() const { return patterns_.empty() && steps_.empty(); }
  bool in_condition() const { return next_condition_ > 0; }
  /// The right side, once the rule applies.
  Term result() const { return binding_.apply(*terms_, rule_->right); }

  /// Null if the row does not ask that now.
  const PatternTest* test_of(Term key) const;
  /// Goes on after `test` has found the head of its pattern, with these arguments.
  void pass(const PatternTest* test, std::span<const Term> fields);
  /// Goes on after the step, which has named its value by `variable` unless it is a Join.
  void pass_step(Term variable);

 private:
  void match(Term subject, Term pattern, std::vector<PatternTest>& tests);
  void advance();
  bool introduce_variables(std::initializer_list<Term> terms);
  void begin(const Condition& condition);
  bool is_new_pattern(Term term) const;
  bool is_closed(Term term) const;

  const Program* program_;
  TermStore* terms_;
  const Rule* rule_;
  Substitution binding_;
  std::vector<PatternTest> patterns_;
  std::vector<RowStep> steps_;
  std::size_t next_condition_ = 0;
  /// Whether the pattern at hand is a side of an equation, whose variables stand for normal forms.
  bool normalises_ = false;
};

}  // namespace valley
