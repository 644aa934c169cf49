// What `complete` and `prove` leave to the statements after them: a completed system, and lemmas.
//
// The loaded program never changes. A completion makes a second Program over the same symbols, with the new rules in
// place of those that they stand for, and `eval` and `solve` then run on that one.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "interp/api/engines.hpp"
#include "interp/complete/prover.hpp"

namespace valley::api {

struct Completed {
  explicit Completed(const valley::Program& loaded) : program(&loaded) {}

  /// Gives `program` the rules and equations of `completion`. Those that are new get the place `origin`.
  void install(const valley::Program& loaded, Span origin);
  bool has_only_rules() const { return program.equations.empty(); }

  valley::Program program;
  prover::Completion completion;
  /// With these, `complete` arrives at the same system without a search.
  Options options;
  Engines engines{program};
};

struct Knowledge {
  explicit Knowledge(const valley::Program& loaded) : program(loaded), terms(&loaded.terms) {}

  /// Takes what was known about another load of the same definitions.
  void take_over(const Knowledge& earlier);
  bool is_empty() const { return !completed && !to_complete && lemmas.empty() && inductive_lemmas.empty(); }

  const valley::Program& program;
  std::unique_ptr<Completed> completed;
  /// A system is tied to the terms of its own load. So it is taken over as its options, and made again when needed.
  std::optional<Options> to_complete;
  /// Holds the lemmas.
  TermStore terms;
  std::vector<Rule> lemmas;
  /// These hold of values alone, so the equational prover must not have them.
  std::vector<Rule> inductive_lemmas;
};

}  // namespace valley::api
