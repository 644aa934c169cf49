// A proof by induction, as the search hands it to the checker and to the reader.
//
// It is a tree of cases, with a chain of equal terms at each leaf. A step of a chain may use the very law that is being
// proved, as the induction hypothesis, at any instance that is smaller than the case at hand by the proof's measure.
// So there is no induction scheme to choose: any way to split will do, as in a cyclic proof.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "interp/induct/theory.hpp"

namespace valley::induct {

struct Inference;

struct Step {
  /// The term before, with some occurrences of one side of the inference replaced by the other.
  Term result;
  std::shared_ptr<const Inference> inference;
};

struct Chain {
  Term start;
  std::vector<Step> steps;

  Term end() const { return steps.empty() ? start : steps.back().result; }
};

/// One function calls the next: an instance of a rule, and a subterm of the rule's right side.
struct Call {
  LawId rule = 0;
  Binding binding;
  Term callee;
};

/// A reason for two terms to be equal.
struct Inference {
  enum class Kind : std::uint8_t {
    /// A condition of the law that is being proved, or what a case says of a term.
    Assumption,
    /// An instance of `law`. The premises are its conditions.
    Law,
    /// An instance of the law that is being proved. The premises are its conditions, and then what `Measure` asks for.
    Hypothesis,
    /// The one premise equates two terms that start with the same free constructor, and these are fields at one place.
    Injectivity,
    /// See builtins.hpp.
    Computation,
    /// See polynomial.hpp.
    Arithmetic,
  };

  Kind kind = Kind::Assumption;
  Term left;
  Term right;
  LawId law = 0;
  Binding binding;
  std::vector<Chain> premises;
  /// Of a Hypothesis in a proof by recursion.
  std::vector<Call> descent;
  /// Of Arithmetic: for each way in which the sides could differ, a factor for each premise and one for that way.
  std::vector<std::vector<std::int64_t>> factors;
};

struct Case {
  /// What the subject of the case above is in this one: a constructor, applied to new variables.
  Term pattern;
  /// The variable or term that is split, with a case for each constructor. A leaf has none.
  Term subject;
  std::vector<Case> cases;
  /// Of a leaf: from one side to the other or, if it is absurd, between two different constructors.
  Chain chain;
  bool is_absurd = false;
};

/// What makes one instance of a law smaller than another.
struct Measure {
  enum class Kind : std::uint8_t {
    None,
    /// The sizes of the values of `variables`, lexicographically.
    Structure,
    /// The one variable is an integer. Two premises say that it is not negative, and that it is smaller.
    Integer,
    /// Evaluating `call`, which terminates, makes a call that is the smaller instance. For each link of the descent,
    /// the premises equate the arguments with the rule's patterns and show its conditions. Those at the end equate the
    /// last call's arguments with the instance.
    Recursion,
  };

  Kind kind = Kind::None;
  std::vector<Term> variables;
  /// Its arguments are `variables`.
  Term call;
};

struct Proof {
  Measure measure;
  Case root;
};

/// A law with its proof, which may use the laws before `place` in the theory.
struct Theorem {
  LawId place = 0;
  Proof proof;
};

/// The laws that a proof uses, in ascending order.
std::vector<LawId> laws_used_by(const Proof& proof);

}  // namespace valley::induct
