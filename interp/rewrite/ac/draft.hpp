// The plan of one rule in the making. planner.hpp gives the order of its instructions.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "interp/rewrite/ac/library.hpp"

namespace valley::ac {

/// A pattern, and where its subject is.
struct Obligation {
  Term pattern;
  Register subject = kNoRegister;
};

class Draft {
 public:
  /// `rule` outlives the plan. The first `arguments` registers are given.
  Draft(Library& library, const CanonicalRule& rule, std::uint32_t arguments);

  /// Tests the root of a pattern that is no variable. Gives the obligations for the arguments of a free symbol.
  std::vector<Obligation> test(Obligation obligation);
  /// Leaves the obligations to `finish`.
  void owe(std::span<const Obligation> obligations);

  /// The left side is a sum, to be matched with extension. `anchor`, if given, is the summand that matches register 1.
  void open_root(Term anchor = {});
  /// Looks only for matches in which this variable, the key argument of a summand, is a sum like the root.
  void expect_sum(Term variable) { expected_sum_ = variable; }

  Plan finish();

 private:
  /// A sum of a pattern, with the summands that are not matched yet.
  struct OpenSum {
    Register subject;
    SymbolId symbol;
    bool is_root = false;
    std::vector<Summand> aliens;
    std::vector<Summand> variables;
    std::vector<Take> taken;
    /// Only variables that cannot fail are left, and it is known that there is enough for them.
    bool is_closed = false;
  };

  Register& register_of(Term variable) { return plan_.variables[variable.variable()]; }
  bool is_bound(Term term) const;
  bool is_known(Term term) const;
  bool is_loose(const Summand& variable) const { return uses_[variable.term.variable()] == 1; }
  Register allocate(std::size_t count = 1);
  Instruction& emit(Instruction::Op op, Register subject);
  Instruction& emit(Instruction::Op op, const OpenSum& sum);
  void open(Obligation obligation);

  void match_all();
  void discharge();
  void tidy(OpenSum& sum);
  bool commute();
  bool pick();
  Probe probe_for(Term alien);
  bool share();
  void share(OpenSum& sum, std::size_t index);

  void add_conditions();
  bool needs_laziness(std::size_t first) const;
  bool add_condition(const Condition& condition);
  void match_value(Term pattern, Term value);
  void hand_out(OpenSum& sum, const std::vector<std::uint32_t>& wanted);
  void describe_right_sum(const std::vector<std::uint32_t>& wanted);

  Library& library_;
  const CanonicalRule& rule_;
  Plan plan_;
  /// In the left side and the conditions.
  std::vector<std::uint32_t> uses_;
  /// The last comes first.
  std::vector<Obligation> owed_;
  /// The arguments of commutative symbols: the second is in the register after the first's.
  std::vector<std::pair<Obligation, Term>> pairs_;
  std::vector<OpenSum> sums_;
  Term expected_sum_;
  bool is_replayed_ = false;
};

}  // namespace valley::ac
