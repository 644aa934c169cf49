#include "interp/rewrite/rewriter.hpp"

#include <fmt/format.h>

#include <functional>
#include <new>
#include <utility>

#include "interp/rewrite/evaluate.hpp"
#include "interp/rewrite/solve.hpp"
#include "lang/program/axioms.hpp"
#include "lang/program/show.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley {
namespace {

void within_memory(const std::function<void()>& work) {
  try {
    on_deep_stack(work);
  } catch (const TooDeep&) {
    throw LimitReached(Limit::Memory);
  } catch (const std::bad_alloc&) {
    throw LimitReached(Limit::Memory);
  }
}

Term sort_within(const Signature& signature, Term type) {
  Term found;
  if (!type) return found;
  visit_subterms(type, [&](Term part) {
    if (!found && is_sort(signature, part)) found = part;
    return !found;
  });
  return found;
}

Term find_sort(const Program& program, const Statement& statement) {
  const Signature& signature = program.signature;
  for (const Variable& variable : statement.variables) {
    if (const Term sort = sort_within(signature, variable.type)) return sort;
  }
  const auto builds_sort = [&](SymbolId symbol) { return is_sort(signature, signature[symbol].result); };
  const std::optional<SymbolId> symbol = Reach(program, builds_sort).find(statement.conditions);
  return symbol ? signature[*symbol].result : Term();
}

/// Puts off all work until the first answer is asked for, and does it on a deep stack.
class RewriterAnswers final : public Answers {
 public:
  RewriterAnswers(const rewrite::Setting& setting, const Statement& statement, Search search)
      : setting_(setting), statement_(statement), search_(search) {}

  std::optional<Answer> next() override {
    std::optional<Answer> answer;
    within_memory([&] {
      if (!solver_) solver_ = rewrite::solve(setting_, statement_, search_);
      answer = solver_->next();
    });
    return answer;
  }

 private:
  rewrite::Setting setting_;
  const Statement& statement_;
  Search search_;
  std::unique_ptr<Answers> solver_;
};

class Rewriter final : public Evaluator {
 public:
  Rewriter(const Program& program, Tracer tracer, bool stress, std::function<Evaluator&()> machine = {})
      : rules_(program), tracer_(std::move(tracer)), stress_(stress), machine_(std::move(machine)) {}

  Term evaluate(Term term, std::uint32_t unknowns, TermStore& results, Budget& budget) override {
    // One side of an `assert` may need no axiom.
    if (machine_ && !rules_.is_modulo(term)) return machine_().evaluate(term, unknowns, results, budget);
    within_memory([&] { term = rewrite::evaluate(setting(results, budget), term, unknowns); });
    return term;
  }

  std::unique_ptr<Answers> solve(const Statement& goal, Search search, TermStore& results, Budget& budget) override {
    return std::make_unique<RewriterAnswers>(setting(results, budget), goal, search);
  }

 private:
  rewrite::Setting setting(TermStore& results, Budget& budget) {
    return {rules_, tracer_, results, budget, stress_, machine_ ? &machine_ : nullptr};
  }

  Rulebook rules_;
  Tracer tracer_;
  bool stress_;
  std::function<Evaluator&()> machine_;
};

}  // namespace

std::unique_ptr<Evaluator> make_rewriter(const Program& program, Tracer tracer) {
  return std::make_unique<Rewriter>(program, std::move(tracer), false);
}

std::unique_ptr<Evaluator> make_stressed_rewriter(const Program& program) {
  return std::make_unique<Rewriter>(program, Tracer(), true);
}

std::unique_ptr<Evaluator> make_rewriter_beside(const Program& program, std::function<Evaluator&()> machine) {
  return std::make_unique<Rewriter>(program, Tracer(), false, std::move(machine));
}

std::optional<std::string> needs_axioms(const Program& program, const Statement& statement) {
  const Theories theories(program.signature);
  if (theories.is_empty()) return std::nullopt;
  Reach commuting(program, [&](SymbolId symbol) { return theories.commutes(symbol); });
  for (const Term term : terms_of(statement)) {
    if (const std::optional<SymbolId> symbol = commuting.find(term)) {
      return fmt::format("`{}` is {}commutative", show_name(program, *symbol),
                         theories.is_ac(*symbol) ? "associative and " : "");
    }
  }
  return std::nullopt;
}

std::optional<std::string> needs_rewriter(const Program& program, const Statement& statement) {
  if (auto reason = needs_axioms(program, statement)) return reason;
  if (statement.kind != Statement::Kind::Solve) return std::nullopt;
  if (const Term sort = find_sort(program, statement)) {
    return fmt::format("the goal is over the sort `{}`", show_type(program.signature, sort));
  }
  if (const std::optional<SymbolId> symbol = find_theory_symbol(program, statement.conditions)) {
    return fmt::format("the rules for `{}` are not constructor-based", show_name(program, *symbol));
  }
  return std::nullopt;
}

}  // namespace valley
