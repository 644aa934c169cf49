#include "interp/check/check.hpp"

#include <fmt/core.h>

#include <array>
#include <memory>
#include <new>

#include "interp/check/confluence.hpp"
#include "interp/check/exhaustiveness.hpp"
#include "interp/check/orthogonality.hpp"
#include "interp/check/termination/report.hpp"

namespace valley::check {
namespace {

/// Of the time that is left, so that some remains for the questions that follow.
constexpr double kShareOfOneQuestion = 0.75;

/// What the user's rules mention, and the functions that were declared and given none.
SymbolSet own_symbols(const Program& program) {
  SymbolSet symbols;
  for (std::uint32_t i = 0; i < program.signature.size(); ++i) {
    const SymbolId id{i};
    if (!program.is_standard(id) && program.signature[id].kind == SymbolKind::Function) symbols.insert(id);
  }
  for (const Rule& rule : program.rules()) {
    const Origin origin = program.signature[rule.left.symbol()].origin;
    if (!program.is_standard(rule.span) && (origin == Origin::Declared || origin == Origin::Tuple))
      symbols.insert(rule.left.symbol());
  }
  return symbols;
}

class Checker {
 public:
  Checker(const Program& program, Budget& budget, bool is_alone)
      : program_(program), budget_(budget), is_alone_(is_alone) {}

  Finding answer(Property property) {
    Finding finding{.property = property};
    try {
      on_deep_stack([&] { finding = examine(property); });
    } catch (const LimitReached& reached) {
      finding.limit = reached.limit;
    } catch (const TooDeep&) {
      finding.limit = Limit::Memory;
    } catch (const std::bad_alloc&) {
      finding.limit = Limit::Memory;
    }
    mind_equations(finding);
    return finding;
  }

 private:
  Finding examine(Property property) {
    budget_.check(0);
    if (!analysis_) analysis_ = std::make_unique<Analysis>(program_, own_symbols(program_), budget_);
    analysis_->system.allow(is_alone_ || property == Property::Exhaustiveness ? 1 : kShareOfOneQuestion);
    switch (property) {
      case Property::Orthogonality: return check_orthogonality(*analysis_);
      case Property::Termination: return report_termination(analysis_->system, termination());
      case Property::Confluence:
        return check_confluence(*analysis_, [this]() -> const Termination& { return termination_for_confluence(); });
      case Property::Exhaustiveness: break;
    }
    return check_exhaustiveness(*analysis_);
  }

  const Termination& termination() {
    if (!termination_) termination_ = prove_termination(*analysis_, analysis_->system.all_rules(), Effort::Full);
    return *termination_;
  }

  const Termination& termination_for_confluence() {
    if (termination_) return *termination_;
    analysis_->system.allow(kShareOfOneQuestion);
    termination();
    analysis_->system.allow(1);
    return *termination_;
  }

  /// In Valley an equation waits for `complete`. In other formats the rules are meant modulo the equations.
  void mind_equations(Finding& finding) const {
    const std::size_t count = program_.equations.size();
    if (count == 0) return;
    const std::string subject = count == 1 ? "1 equation has no direction, and is"
                                           : fmt::format("{} equations have no direction, and are", count);
    const bool is_kept = finding.answer == Answer::Unknown ||
                         (finding.property == Property::Termination && finding.answer == Answer::No);
    if (program_.notation == Notation::Valley || is_kept) return finding.explanation.push_back(subject + " left out");
    finding = {finding.property,
               Answer::Unknown,
               {subject + " left out",
                "without that, the answer is " + std::string(finding.answer == Answer::Yes ? "yes" : "no")}};
  }

  const Program& program_;
  Budget& budget_;
  bool is_alone_;
  std::unique_ptr<Analysis> analysis_;
  std::optional<Termination> termination_;
};

}  // namespace

void check_program(const Program& program, std::optional<Property> only, Budget& budget,
                   const std::function<void(Finding)>& report) {
  Checker checker(program, budget, only.has_value());
  for (const Property property :
       {Property::Orthogonality, Property::Termination, Property::Confluence, Property::Exhaustiveness}) {
    if (only.value_or(property) != property) continue;
    Finding finding = checker.answer(property);
    const bool is_interrupted = finding.limit == Limit::Interrupt;
    report(std::move(finding));
    if (is_interrupted) return;
  }
}

std::string verdict_line(const Finding& finding) {
  constexpr std::array kAdjectives{"orthogonal", "terminating", "confluent", "exhaustive"};
  constexpr std::array kAnswers{"yes", "no", "unknown"};
  return fmt::format("{}: {}", kAdjectives[static_cast<std::size_t>(finding.property)],
                     kAnswers[static_cast<std::size_t>(finding.answer)]);
}

}  // namespace valley::check
