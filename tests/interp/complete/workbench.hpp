// Runs the `complete` and `prove` statements of a text, under a limit on steps and none on time.
#pragma once

#include <fmt/format.h>

#include <memory>
#include <stdexcept>
#include <string>

#include "interp/complete/prover.hpp"
#include "lang/formats/load.hpp"

namespace valley::prover {

class Workbench {
 public:
  explicit Workbench(const std::string& text, const std::string& name = "test.vly") {
    const valley::Input input{name, text};
    Loaded loaded = load({&input, 1});
    if (!loaded.program) throw std::runtime_error(render(loaded.diagnostics.at(0), loaded.sources) + text);
    program = std::move(loaded.program);
    terms = std::make_unique<TermStore>(&program->terms);
  }

  Completion completion(Options options = {}) {
    Budget budget = budget_for(options);
    return complete({*program, options, *terms, budget, {}});
  }

  Judgement judgement(std::size_t statement = 0, Options options = {}, const Knowledge& knowledge = {}) {
    options = merge(program->statements.at(statement).options, options);
    Budget budget = budget_for(options);
    return prove(program->statements[statement], {*program, options, *terms, budget, {}}, knowledge);
  }

  /// The verdict and its explanation.
  std::string completed(const Options& options = {}) {
    const Completion result = completion(options);
    return fmt::format("{}\n{}\n", verdict_line(result), fmt::join(explain(*program, result), "\n"));
  }

  std::string judged(std::size_t statement = 0) {
    const Judgement result = judgement(statement);
    return fmt::format("{}\n{}\n", verdict_line(result),
                       fmt::join(explain(*program, program->statements[statement], result), "\n"));
  }

  std::unique_ptr<Program> program;
  std::unique_ptr<TermStore> terms;

 private:
  static Budget budget_for(Options& options) {
    options.jobs = options.jobs.value_or(1);
    return Budget({.steps = options.steps.value_or(200'000)});
  }
};

inline const std::string kGroups = R"(
sort G
op e :: G
op i :: G -> G
op (*) :: G, G -> G
e * x = x
i(x) * x = e
(x * y) * z = x * (y * z)
)";

}  // namespace valley::prover
