#include "interp/api/lists.hpp"

#include <algorithm>
#include <utility>

#include "interp/api/inspection.hpp"
#include "interp/machine/streaming.hpp"
#include "lang/program/printers.hpp"

namespace valley::api {
namespace {

constexpr double kMomentSeconds = 0.1;
constexpr std::uint64_t kMomentSteps = 1'000'000;

bool may_be_list(const valley::Program& program, Term term) {
  if (!term.is_application()) return false;
  const Term type = program.signature[term.symbol()].result;
  return type && (type.is_variable() || type.is(builtin::kList));
}

/// No term if it takes longer.
Term evaluate_in_a_moment(Evaluator& engine, Term term, TermStore& terms, Budget& budget) {
  Limits limits = budget.limits();
  limits.seconds = std::min(limits.seconds / 2, kMomentSeconds);
  limits.steps = std::min(limits.steps, kMomentSteps);
  Budget moment(limits);
  try {
    const Term value = engine.evaluate(term, 0, terms, moment);
    budget.usage = moment.usage;
    return value;
  } catch (const LimitReached&) {
    return {};
  }
}

/// Writes characters in quotes and all else in brackets. A string can hold a stuck call, so the two may take turns.
class ListWriter {
 public:
  ListWriter(const Results& results, SymbolId append, Listener& listener)
      : results_(results), append_(append), listener_(listener) {}

  bool has_begun() const { return closer_ != '\0'; }

  void add(Term element) {
    const char closer = element.is_character() ? '"' : ']';
    if (closer != closer_) {
      if (has_begun()) write(closer_ + joint());
      write(closer == '"' ? "\"" : "[");
      closer_ = closer;
    } else if (closer == ']') {
      write(", ");
    }
    if (closer == ']') return results_.write(element, sink_);
    print_escaped(element.character(), '"', characters_);
    characters_.flush();
  }

  void end(Term rest) { listener_.on_list_text(closer_ + (rest.is(builtin::kNil) ? "" : appended(rest)), true); }

 private:
  void write(std::string_view piece) { listener_.on_list_text(piece, false); }

  /// ` ++ rest`, with the qualifier and the parentheses that it needs.
  std::string appended(Term rest) const {
    TermStore& terms = results_.terms();
    return results_.value_of(terms.apply(append_, {terms.apply(builtin::kNil), rest})).text().substr(2);
  }

  std::string joint() const {
    const std::string text = appended(results_.terms().apply(builtin::kNil));
    return text.substr(0, text.size() - 2);
  }

  const Results& results_;
  SymbolId append_;
  Listener& listener_;
  const Sink sink_ = [this](std::string_view piece) { write(piece); };
  Output characters_{sink_};
  char closer_ = '\0';
};

}  // namespace

Term evaluate_or_stream(Evaluator& engine, const Statement& eval, const Results& results, Budget& budget,
                        Listener& listener) {
  auto* const streaming = dynamic_cast<StreamingEvaluator*>(&engine);
  const std::optional<SymbolId> append = find_standard(results.program(), "++");
  if (streaming == nullptr || !append || !eval.variables.empty() || !may_be_list(results.program(), eval.left)) {
    return engine.evaluate(eval.left, static_cast<std::uint32_t>(eval.variables.size()), results.terms(), budget);
  }
  if (const Term value = evaluate_in_a_moment(engine, eval.left, results.terms(), budget)) return value;
  ListWriter writer(results, *append, listener);
  const Term rest = streaming->evaluate_list(eval.left, results.terms(), budget, [&](Term each) { writer.add(each); });
  if (!writer.has_begun()) return rest;
  writer.end(rest);
  return {};
}

}  // namespace valley::api
