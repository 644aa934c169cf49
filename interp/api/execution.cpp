#include "interp/api/execution.hpp"

#include <fmt/core.h>

#include <new>
#include <utility>

#include "interp/api/checking.hpp"
#include "interp/api/enumeration.hpp"
#include "interp/api/insights.hpp"
#include "interp/api/inspection.hpp"
#include "interp/api/lists.hpp"
#include "interp/api/ordered.hpp"
#include "interp/api/reasoning.hpp"
#include "interp/api/results.hpp"
#include "interp/check/check.hpp"
#include "interp/compile/too_large.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::api {
namespace {

/// A search may have no end, so by default it has a time limit.
constexpr double kSearchSeconds = 10;
/// How much of a normal form a failed `assert` shows.
constexpr std::size_t kShownBytes = 1000;

constexpr const char* kNoMemory = "the system has no more memory to give";

std::string counted(double count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string size_text(std::uint64_t bytes) {
  constexpr std::uint64_t kMebibyte = std::uint64_t{1} << 20U;
  return bytes < kMebibyte ? fmt::format("{} bytes", bytes) : fmt::format("{} MiB", bytes / kMebibyte);
}

/// A call of `&&` waits whole for its left side. As two goals, either side can bind what the other waits for.
Statement with_conjunctions_split(const valley::Program& program, Statement goal) {
  const std::optional<SymbolId> conjunction = find_standard(program, "&&");
  std::vector<Condition> pending(goal.conditions.rbegin(), goal.conditions.rend());
  for (goal.conditions.clear(); !pending.empty();) {
    const auto [kind, left, right] = pending.back();
    pending.pop_back();
    if (conjunction && left.is(*conjunction) && right.is(builtin::kTrue)) {
      pending.insert(pending.end(), {{kind, left[1], right}, {kind, left[0], right}});
    } else {
      goal.conditions.push_back({kind, left, right});
    }
  }
  return goal;
}

class Execution {
 public:
  Execution(const Statement& statement, const Context& context)
      : statement_(statement),
        context_(context),
        completed_(context.knowledge.completed.get()),
        program_(completed_ != nullptr ? completed_->program : context.program),
        engines_(completed_ != nullptr ? completed_->engines : context.engines),
        options_(merge(statement.options, context.defaults)),
        budget_(limits_of(statement, options_, context.interrupt)) {}

  Outcome run() {
    switch (statement_.kind) {
      case Statement::Kind::Eval: return run_guarded(&Execution::evaluate);
      case Statement::Kind::Assert: return run_guarded(&Execution::check_claim);
      case Statement::Kind::Solve: return run_guarded(&Execution::solve);
      case Statement::Kind::Complete:
      case Statement::Kind::Prove: return reason();
      case Statement::Kind::Check: break;
    }
    return check_rules();
  }

 private:
  Outcome run_guarded(Outcome (Execution::*work)(Evaluator&)) {
    const EngineChoice choice = engines_.choose(statement_, options_);
    Outcome outcome = Outcome::LimitReached;
    try {
      budget_.check(0);
      Evaluator& engine = evaluator(choice);
      outcome = is_ordered() ? (this->*work)(*make_ordered_evaluator(*completed_, engine)) : (this->*work)(engine);
    } catch (const LimitReached& reached) {
      outcome = stop_at(reached.limit);
    } catch (const TooDeep& error) {
      engines_.discard();
      stop(Ending::MemoryLimit, error.what());
    } catch (const std::bad_alloc&) {
      engines_.discard();
      stop(Ending::MemoryLimit, kNoMemory);
    } catch (const TooLargeToCompile& error) {
      engines_.discard();
      outcome = refuse(error);
    } catch (...) {
      engines_.discard();
      throw;
    }
    report_statistics(choice.name(), is_ordered() ? "in turn with ordered rewriting" : choice.reason);
    return outcome;
  }

  bool is_ordered() const { return completed_ != nullptr && !completed_->has_only_rules(); }

  Outcome reason() {
    const bool completes = statement_.kind == Statement::Kind::Complete;
    Verdict verdict{.question = completes ? Verdict::Question::Completion : Verdict::Question::Conjecture,
                    .text = "unknown"};
    const auto give_up = [&](Ending ending, std::string why) {
      verdict.limit = ending;
      verdict.explanation = {std::move(why)};
    };
    try {
      verdict = completes ? complete(statement_.span, options_, budget_, context_)
                          : prove(statement_, options_, budget_, context_);
    } catch (const BadOrder& fault) {
      report(fault.what());
      return Outcome::Refused;
    } catch (const TooLargeToCompile& error) {
      return refuse(error);
    } catch (const LimitReached& reached) {
      give_up(ending_of(reached.limit), explain(reached.limit));
    } catch (const TooDeep& error) {
      give_up(Ending::MemoryLimit, error.what());
    } catch (const std::bad_alloc&) {
      give_up(Ending::MemoryLimit, kNoMemory);
    }
    context_.listener.on_verdict(verdict);
    report_statistics("prover", "a step is a critical pair, or as much work");
    if (verdict.limit == Ending::Interrupted) return answer_interrupt();
    const bool fails = verdict.kind == Verdict::Kind::Unknown || verdict.kind == Verdict::Kind::Disproved;
    return fails ? Outcome::Failure : Outcome::Success;
  }

  Outcome check_rules() {
    Outcome outcome = Outcome::Success;
    check::check_program(program_, options_.only, budget_, [&](const check::Finding& finding) {
      Verdict verdict = verdict_of(finding);
      if (finding.limit) verdict.explanation.push_back(explain(*finding.limit));
      context_.listener.on_verdict(verdict);
      if (verdict.kind != Verdict::Kind::Yes) outcome = Outcome::Failure;
      if (finding.limit == Limit::Interrupt) outcome = Outcome::Interrupted;
    });
    report_statistics("checker", "a step is a unit of effort");
    return outcome == Outcome::Interrupted ? answer_interrupt() : outcome;
  }

  Evaluator& evaluator(const EngineChoice& choice) {
    if (options_.trace != true) return engines_.get(choice);
    return engines_.traced([this](const Step& step) {
      context_.listener.on_step(show_step(program_, step, statement_.variables, &context_.sources));
    });
  }

  Term normal_form(Evaluator& engine, Term term, const Results& results) {
    return engine.evaluate(term, static_cast<std::uint32_t>(statement_.variables.size()), results.terms(), budget_);
  }

  Outcome evaluate(Evaluator& engine) {
    const Results results(program_, statement_.variables, budget_);
    const Term value = context_.insights.streams_lists && !context_.insights.diagnoses
                           ? evaluate_or_stream(engine, statement_, results, budget_, context_.listener)
                           : normal_form(engine, statement_.left, results);
    if (value) context_.listener.on_value(results.value_of(value));
    if (context_.insights.diagnoses) {
      context_.listener.on_stuck_calls(
          stuck_calls({program_, context_.sources, statement_.variables, engine, results.terms(), budget_}, value));
    }
    return Outcome::Success;
  }

  Outcome check_claim(Evaluator& engine) {
    const Results results(program_, statement_.variables, budget_);
    const Term left = normal_form(engine, statement_.left, results);
    const Term right = normal_form(engine, statement_.right, results);
    if (results.print_alike(left, right)) return Outcome::Success;

    const auto shown = [&](Term term) { return show_briefly(program_, term, statement_.variables, kShownBytes); };
    std::vector<std::string> notes{"left:  " + shown(left), "right: " + shown(right)};
    if (statement_.left.is(builtin::kEqual) && statement_.right.is(builtin::kTrue)) {
      notes.emplace_back("write `=` for `==` to see the two values that are compared");
    }
    report("the assertion does not hold", std::move(notes));
    return Outcome::Failure;
  }

  Outcome solve(Evaluator& engine) {
    if (is_ordered() && !can_enumerate(program_, statement_)) {
      const Diagnostic warning{Severity::Warning,
                               statement_.span,
                               "this search uses the rules and not the equations",
                               {"answers that need an equation are missed"}};
      context_.listener.on_message(message_of(warning, context_.sources));
    }
    const Results results(program_, {}, budget_);
    const Statement goal = with_conjunctions_split(program_, statement_);
    const auto search = engine.solve(goal, options_.search.value_or(Search::Fair), results.terms(), budget_);
    Ending ending = Ending::EnoughAnswers;
    while (wants_more()) {
      const std::optional<valley::Answer> found = search->next();
      if (!found) {
        ending = Ending::Exhausted;
        break;
      }
      context_.listener.on_answer(answer_of(*found, results));
      ++answers_;
    }
    context_.listener.on_search_end(ending, answers_);
    return Outcome::Success;
  }

  bool wants_more() {
    if (options_.limit) return answers_ < *options_.limit;
    if (answers_ == 0) return true;
    const double asked_at = budget_.seconds();
    const bool wanted = context_.listener.wants_more(answers_);
    budget_.refund(budget_.seconds() - asked_at);
    return wanted;
  }

  Answer answer_of(const valley::Answer& found, const Results& results) const {
    Answer answer;
    auto value = found.values.begin();
    for (const Variable& variable : statement_.variables) {
      if (!variable.name.starts_with('_')) answer.bindings.push_back({variable.name, results.value_of(*value++)});
    }
    for (const Condition& goal : found.constraints) answer.constraints.push_back(show_goal(program_, goal));
    return answer;
  }

  Outcome stop_at(Limit limit) {
    stop(ending_of(limit), explain(limit));
    return limit == Limit::Interrupt ? answer_interrupt() : Outcome::LimitReached;
  }

  Outcome answer_interrupt() const {
    context_.interrupt->store(false);
    return Outcome::Interrupted;
  }

  std::string explain(Limit limit) const {
    const Limits& limits = budget_.limits();
    switch (limit) {
      case Limit::Time: return fmt::format("stopped at the time limit of {}", counted(limits.seconds, "second"));
      case Limit::Steps: return fmt::format("stopped at the step limit of {}", limits.steps);
      case Limit::Memory: return fmt::format("stopped at the memory limit of {}", size_text(limits.memory));
      case Limit::Loop: return "this never ends: a value is needed to compute itself";
      case Limit::Interrupt: break;
    }
    return "interrupted";
  }

  /// A search that is cut short still has its answers, so that is no error.
  void stop(Ending ending, std::string reason) {
    if (statement_.kind == Statement::Kind::Solve) {
      context_.listener.on_search_end(ending, answers_);
    } else {
      report(std::move(reason));
    }
  }

  Outcome refuse(const TooLargeToCompile& error) {
    report(error.what(), {"`with engine reference` has no such limit"});
    return Outcome::Refused;
  }

  void report(std::string error, std::vector<std::string> notes = {}) {
    const Diagnostic diagnostic{Severity::Error, statement_.span, std::move(error), std::move(notes)};
    context_.listener.on_message(message_of(diagnostic, context_.sources));
  }

  void report_statistics(const std::string& engine, const std::string& reason) {
    if (options_.stats != true) return;
    context_.listener.on_statistics({.place = context_.sources.describe(statement_.span),
                                     .engine = engine,
                                     .reason = reason,
                                     .steps = budget_.usage.steps,
                                     .choices = budget_.usage.choices,
                                     .collections = budget_.usage.collections,
                                     .peak_bytes = budget_.usage.peak_memory,
                                     .seconds = budget_.seconds()});
  }

  const Statement& statement_;
  const Context& context_;
  /// What `eval` and `solve` run on. A `complete` replaces them, and must not use them.
  Completed* completed_;
  const valley::Program& program_;
  Engines& engines_;
  Options options_;
  Budget budget_;
  std::uint64_t answers_ = 0;
};

}  // namespace

Limits limits_of(const Statement& statement, const Options& options, const std::atomic<bool>* interrupt) {
  Limits limits;
  const bool searches = statement.kind != Statement::Kind::Eval && statement.kind != Statement::Kind::Assert;
  limits.seconds = options.timeout.value_or(searches ? kSearchSeconds : Options::kNever);
  limits.steps = options.steps.value_or(limits.steps);
  limits.memory = options.memory.value_or(limits.memory);
  limits.interrupt = interrupt;
  return limits;
}

Ending ending_of(Limit limit) {
  switch (limit) {
    case Limit::Steps: return Ending::StepLimit;
    case Limit::Memory: return Ending::MemoryLimit;
    case Limit::Interrupt: return Ending::Interrupted;
    // A loop is what no time would be enough for.
    case Limit::Loop:
    case Limit::Time: break;
  }
  return Ending::TimeLimit;
}

Message message_of(const Diagnostic& diagnostic, const Sources& sources) {
  const Location location = sources.locate(diagnostic.span);
  const Location end = sources.locate({diagnostic.span.file, diagnostic.span.end, diagnostic.span.end});
  return {.severity = diagnostic.severity == Severity::Error ? Message::Severity::Error : Message::Severity::Warning,
          .file = sources.name(diagnostic.span.file),
          .line = location.line,
          .column = location.column,
          .text = diagnostic.message,
          .notes = diagnostic.notes,
          .rendered = render(diagnostic, sources),
          .end_line = end.line,
          .end_column = end.column};
}

Outcome execute(const Statement& statement, const Context& context) { return Execution(statement, context).run(); }

Outcome restore_completion(const Statement& statement, const Context& context) {
  if (!context.knowledge.to_complete) return Outcome::Success;
  /// Passes on only a failure.
  struct Quiet : Listener {
    explicit Quiet(Listener& to) : listener(to) {}
    void on_message(const Message& message) override { listener.on_message(message); }
    void on_verdict(const Verdict& verdict) override {
      if (verdict.kind == Verdict::Kind::Unknown) listener.on_verdict(verdict);
    }
    Listener& listener;
  } quiet(context.listener);
  const Options options = *std::exchange(context.knowledge.to_complete, std::nullopt);
  return execute({.kind = Statement::Kind::Complete, .options = options, .span = statement.span},
                 {context.program, context.sources, context.engines, context.knowledge, quiet, {}, context.interrupt});
}

}  // namespace valley::api
