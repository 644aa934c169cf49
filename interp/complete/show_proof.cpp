#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "interp/complete/naming.hpp"
#include "interp/complete/proof.hpp"
#include "lang/program/axioms.hpp"
#include "lang/program/printers.hpp"
#include "lang/program/show.hpp"
#include "lang/syntax/unicode.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/modulo.hpp"

namespace valley::prover {
namespace {

/// Reasons line up after terms of up to this many characters.
constexpr std::size_t kWidestAligned = 72;

class ProofPrinter {
 public:
  ProofPrinter(const Program& program, const Proof& proof)
      : program_(program), proof_(proof), namer_(program, proof.fixed) {}

  std::vector<std::string> print() {
    add_theories();
    for (std::uint32_t i = 0; i < proof_.axioms.size(); ++i) {
      add_heading({Reason::Kind::Axiom, i}, show_equation(program_, proof_.axioms[i]));
    }
    for (std::uint32_t i = 0; i < proof_.hypotheses.size(); ++i) {
      add_heading({Reason::Kind::Hypothesis, i}, statement(proof_.hypotheses[i], {}));
    }
    for (std::uint32_t i = 0; i < proof_.lemmas.size(); ++i) {
      const auto& [conditions, chain] = proof_.lemmas[i];
      add_heading({Reason::Kind::Lemma, i}, statement({chain.start, chain.end()}, conditions));
      add_chain(chain, "  ");
    }
    add_witness();
    for (const Chain& chain : proof_.chains) {
      lines_.push_back("goal: " + statement({chain.start, chain.end()}, {}));
      add_chain(chain, "  ");
    }
    return std::move(lines_);
  }

 private:
  std::string text(Term term) { return show(program_, term, namer_.cover({&term, 1})); }

  std::string statement(Equation sides, std::span<const Equation> conditions) {
    Rule rule{.left = sides.left, .right = sides.right};
    std::vector<Term> terms{sides.left, sides.right};
    for (const auto& [left, right] : conditions) {
      rule.conditions.push_back({.left = left, .right = right});
      terms.insert(terms.end(), {left, right});
    }
    const std::span<const Variable> names = namer_.cover(terms);
    rule.variables.assign(names.begin(), names.end());
    return show_equation(program_, rule);
  }

  std::string name_of(Reason reason) const {
    switch (reason.kind) {
      case Reason::Kind::Hypothesis: return fmt::format("hypothesis {}", reason.index + 1);
      case Reason::Kind::Lemma: return fmt::format("lemma {}", reason.index + 1);
      case Reason::Kind::Condition: return "a condition";
      case Reason::Kind::Axiom: break;
    }
    const std::string& name = proof_.axioms[reason.index].name;
    return name.empty() ? fmt::format("axiom {}", reason.index + 1) : "axiom " + quoted_if_needed(name);
  }

  void add_heading(Reason reason, const std::string& says) {
    lines_.push_back(fmt::format("{}: {}", name_of(reason), says));
  }

  /// Those that the steps use without saying so.
  void add_theories() {
    std::vector<Term> terms;
    for (const Rule& axiom : proof_.axioms) std::ranges::copy(terms_of(axiom), std::back_inserter(terms));
    for (const std::vector<Equation>* equations : {&proof_.hypotheses, &proof_.goal}) {
      for (const auto& [left, right] : *equations) terms.insert(terms.end(), {left, right});
    }
    const Theories theories(program_.signature);
    if (theories.is_empty()) return;
    std::set<SymbolId> used;
    for (const Term term : terms) {
      visit_subterms(term, [&](Term part) {
        if (part.is_application() && theories.commutes(part.symbol())) used.insert(part.symbol());
        return true;
      });
    }
    for (const SymbolId symbol : used) {
      lines_.push_back(fmt::format("modulo: {} is {}commutative", show_name(program_, symbol),
                                   theories.is_ac(symbol) ? "associative and " : ""));
    }
  }

  void add_witness() {
    if (proof_.sought.empty()) return;
    Substitution witness;
    for (std::size_t i = 0; i < proof_.goal.size(); ++i) {
      match(proof_.goal[i].left, proof_.chains[i].start, witness);
      match(proof_.goal[i].right, proof_.chains[i].end(), witness);
    }
    std::vector<std::string> values;
    for (std::uint32_t i = 0; i < proof_.sought.size(); ++i) {
      const Term value = witness[static_cast<std::uint32_t>(proof_.fixed.size()) + i];
      if (value) values.push_back(fmt::format("{} = {}", proof_.sought[i].name, text(value)));
    }
    if (!values.empty()) lines_.push_back(fmt::format("witness: {}", fmt::join(values, ", ")));
  }

  void add_chain(const Chain& chain, const std::string& margin) {
    check_depth();
    if (chain.steps.empty()) return;
    std::vector<std::string> results;
    std::size_t widest = 0;
    for (const Step& step : chain.steps) {
      const std::size_t width = count_code_points(results.emplace_back(text(step.result)));
      if (width <= kWidestAligned) widest = std::max(widest, width);
    }
    lines_.push_back(fmt::format("{}  {}", margin, text(chain.start)));
    for (std::size_t i = 0; i < results.size(); ++i) {
      const Step& step = chain.steps[i];
      const bool has_premises =
          std::ranges::any_of(step.premises, [](const Chain& premise) { return !premise.steps.empty(); });
      const std::string padding(widest - std::min(widest, count_code_points(results[i])), ' ');
      lines_.push_back(fmt::format("{}= {}{}   by {}{}", margin, results[i], padding, name_of(step.reason),
                                   has_premises ? ", since" : ""));
      for (const Chain& premise : step.premises) add_chain(premise, margin + "    ");
    }
  }

  const Program& program_;
  const Proof& proof_;
  Namer namer_;
  std::vector<std::string> lines_;
};

}  // namespace

std::vector<std::string> show_proof(const Program& program, const Proof& proof) {
  std::vector<std::string> lines;
  on_deep_stack([&] { lines = ProofPrinter(program, proof).print(); });
  return lines;
}

}  // namespace valley::prover
