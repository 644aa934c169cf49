#include "interp/api/execution.hpp"

#include <fmt/core.h>

#include <new>
#include <utility>

#include "interp/api/results.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::api {
namespace {

/// A search may have no end, so by default it has a time limit.
constexpr double kSearchSeconds = 10;
/// How much of a normal form a failed `assert` shows.
constexpr std::size_t kShownBytes = 1000;

Limits limits_of(const Statement& statement, const Options& options, const std::atomic<bool>* interrupt) {
  Limits limits;
  limits.seconds =
      options.timeout.value_or(statement.kind == Statement::Kind::Solve ? kSearchSeconds : Options::kNever);
  limits.steps = options.steps.value_or(limits.steps);
  limits.memory = options.memory.value_or(limits.memory);
  limits.interrupt = interrupt;
  return limits;
}

std::string counted(double count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string size_text(std::uint64_t bytes) {
  constexpr std::uint64_t kMebibyte = std::uint64_t{1} << 20U;
  return bytes < kMebibyte ? fmt::format("{} bytes", bytes) : fmt::format("{} MiB", bytes / kMebibyte);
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

class Execution {
 public:
  Execution(const Statement& statement, const Context& context)
      : statement_(statement),
        context_(context),
        options_(merge(statement.options, context.defaults)),
        budget_(limits_of(statement, options_, context.interrupt)) {}

  Outcome run() {
    switch (statement_.kind) {
      case Statement::Kind::Eval: return run_guarded(&Execution::evaluate);
      case Statement::Kind::Assert: return run_guarded(&Execution::check_claim);
      case Statement::Kind::Solve: return run_guarded(&Execution::solve);
      case Statement::Kind::Complete: return refuse("`complete` is not available in this version");
      case Statement::Kind::Prove: return refuse("`prove` is not available in this version");
      case Statement::Kind::Check: break;
    }
    return refuse("`check` is not available in this version");
  }

 private:
  Outcome run_guarded(Outcome (Execution::*work)(Evaluator&)) {
    const EngineChoice choice = context_.engines.choose(statement_, options_);
    Outcome outcome = Outcome::LimitReached;
    try {
      budget_.check(0);
      outcome = (this->*work)(evaluator(choice.engine));
    } catch (const LimitReached& reached) {
      outcome = stop_at(reached.limit);
    } catch (const TooDeep& error) {
      context_.engines.discard();
      stop(Ending::MemoryLimit, error.what());
    } catch (const std::bad_alloc&) {
      context_.engines.discard();
      stop(Ending::MemoryLimit, "the system has no more memory to give");
    } catch (...) {
      context_.engines.discard();
      throw;
    }
    if (options_.stats == true) report_statistics(choice);
    return outcome;
  }

  Evaluator& evaluator(Engine engine) {
    if (options_.trace != true) return context_.engines.get(engine);
    return context_.engines.traced([this](const Step& step) {
      context_.listener.on_step(show_step(context_.program, step, statement_.variables, &context_.sources));
    });
  }

  Term normal_form(Evaluator& engine, Term term, const Results& results) {
    return engine.evaluate(term, static_cast<std::uint32_t>(statement_.variables.size()), results.terms(), budget_);
  }

  Outcome evaluate(Evaluator& engine) {
    const Results results(context_.program, statement_.variables, budget_);
    context_.listener.on_value(results.value_of(normal_form(engine, statement_.left, results)));
    return Outcome::Success;
  }

  Outcome check_claim(Evaluator& engine) {
    const Results results(context_.program, statement_.variables, budget_);
    const Term left = normal_form(engine, statement_.left, results);
    const Term right = normal_form(engine, statement_.right, results);
    if (results.print_alike(left, right)) return Outcome::Success;

    const auto shown = [&](Term term) {
      return show_briefly(context_.program, term, statement_.variables, kShownBytes);
    };
    std::vector<std::string> notes{"left:  " + shown(left), "right: " + shown(right)};
    if (statement_.left.is(builtin::kEqual) && statement_.right.is(builtin::kTrue)) {
      notes.emplace_back("write `=` for `==` to see the two values that are compared");
    }
    report("the assertion does not hold", std::move(notes));
    return Outcome::Failure;
  }

  Outcome solve(Evaluator& engine) {
    const Results results(context_.program, {}, budget_);
    const auto search = engine.solve(statement_, options_.search.value_or(Search::Fair), results.terms(), budget_);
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
    for (const Condition& goal : found.constraints) answer.constraints.push_back(show_goal(context_.program, goal));
    return answer;
  }

  Outcome stop_at(Limit limit) {
    stop(ending_of(limit), explain(limit));
    if (limit != Limit::Interrupt) return Outcome::LimitReached;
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

  Outcome refuse(std::string reason) {
    report(std::move(reason));
    return Outcome::Refused;
  }

  void report(std::string error, std::vector<std::string> notes = {}) {
    const Diagnostic diagnostic{Severity::Error, statement_.span, std::move(error), std::move(notes)};
    context_.listener.on_message(message_of(diagnostic, context_.sources));
  }

  void report_statistics(const EngineChoice& choice) {
    context_.listener.on_statistics({.place = context_.sources.describe(statement_.span),
                                     .engine = choice.name(),
                                     .reason = choice.reason,
                                     .steps = budget_.usage.steps,
                                     .choices = budget_.usage.choices,
                                     .collections = budget_.usage.collections,
                                     .peak_bytes = budget_.usage.peak_memory,
                                     .seconds = budget_.seconds()});
  }

  const Statement& statement_;
  const Context& context_;
  Options options_;
  Budget budget_;
  std::uint64_t answers_ = 0;
};

}  // namespace

Message message_of(const Diagnostic& diagnostic, const Sources& sources) {
  const Location location = sources.locate(diagnostic.span);
  return {.severity = diagnostic.severity == Severity::Error ? Message::Severity::Error : Message::Severity::Warning,
          .file = sources.name(diagnostic.span.file),
          .line = location.line,
          .column = location.column,
          .text = diagnostic.message,
          .notes = diagnostic.notes,
          .rendered = render(diagnostic, sources)};
}

Outcome execute(const Statement& statement, const Context& context) { return Execution(statement, context).run(); }

}  // namespace valley::api
