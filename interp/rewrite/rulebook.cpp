#include "interp/rewrite/rulebook.hpp"

#include <algorithm>

#include "interp/rewrite/ac/library.hpp"
#include "interp/rewrite/discrimination_tree.hpp"
#include "lang/term/substitution.hpp"
#include "lang/term/subterms.hpp"

namespace valley {
namespace {

constexpr std::size_t kShortestTable = 32;
constexpr std::size_t kPairsPerSymbol = 16;
constexpr std::size_t kInitialPairs = 10'000;

/// Gives each repeated variable of the left side a name of its own, and a condition that compares the two.
void linearize(TermStore& terms, Rule& rule) {
  std::vector<bool> seen(rule.variables.size());
  std::vector<Condition> comparisons;
  const std::function<Term(Term)> rename = [&](Term part) {
    if (part.is_ground()) return part;
    if (!part.is_variable()) return map_arguments(terms, part, rename);
    if (!seen[part.variable()]) {
      seen[part.variable()] = true;
      return part;
    }
    const Term copy = terms.variable(rule.variables.size());
    rule.variables.push_back(rule.variables[part.variable()]);
    comparisons.push_back({Condition::Kind::Join, part, copy});
    return copy;
  };
  rule.left = rename(rule.left);
  rule.conditions.insert(rule.conditions.begin(), comparisons.begin(), comparisons.end());
}

/// With `otherwise`, a clash in another argument must be found even if the first has no value.
bool is_table(const Definition& definition) {
  if (definition.ordinary.size() < kShortestTable || !definition.constructor_based) return false;
  const std::size_t arity = definition.ordinary.front().linear.left.arity();
  const auto is_open = [](const LinearRule& clause) { return clause.linear.left[0].is_variable(); };
  return (arity == 1 || (arity > 1 && definition.otherwise.empty())) &&
         std::ranges::none_of(definition.ordinary, is_open);
}

bool is_ground(const Condition& condition) { return condition.left.is_ground() && condition.right.is_ground(); }

}  // namespace

std::uint64_t key_of(Term term) {
  if (term.is_integer()) return term.magnitude().empty() ? 0 : term.magnitude().front();
  return term.is_character() ? term.character() : index_of(term.symbol());
}

Rulebook::Rulebook(const Program& program)
    : program_(program),
      terms_(&program.terms),
      choices_(program, [this](SymbolId symbol) { return chooses_itself(symbol); }),
      ambiguities_(program, [this](SymbolId symbol) { return is_ambiguous(symbol, terms_); }),
      theories_(program.signature),
      commuting_(program, [this](SymbolId symbol) { return theories_.commutes(symbol); }) {}

std::shared_ptr<ac::Library> Rulebook::library() {
  if (!library_) library_ = std::make_shared<ac::Library>(*this);
  return library_;
}

LinearRule Rulebook::prepare(const Rule& rule) {
  LinearRule clause{&rule, rule, has_extra_variables(rule), is_determined(rule)};
  linearize(terms_, clause.linear);
  clause.repetitions = clause.linear.conditions.size() - rule.conditions.size();
  return clause;
}

const Definition& Rulebook::definition(SymbolId symbol) {
  if (const auto known = definitions_.find(symbol); known != definitions_.end()) return known->second;
  Definition made;
  for (const std::uint32_t index : program_.rules_of(symbol)) {
    const Rule& rule = program_.rules()[index];
    (rule.otherwise ? made.otherwise : made.ordinary).push_back(prepare(rule));
    made.constructor_based = made.constructor_based && is_constructor_based(program_, rule);
  }
  if (is_table(made)) {
    for (const LinearRule& clause : made.ordinary) made.table[key_of(clause.linear.left[0])].push_back(&clause);
  }
  return definitions_[symbol] = std::move(made);
}

Overlap Rulebook::overlap(const LinearRule& earlier, const LinearRule& later) {
  const auto classify = [&] {
    const std::optional<CriticalPair> pair = superpose(terms_, earlier.linear, {}, later.linear);
    if (!pair) return Overlap::None;
    if (pair->is_trivial()) return Overlap::Trivial;
    const bool both_conditional = !earlier.linear.conditions.empty() && !later.linear.conditions.empty();
    return both_conditional || std::ranges::any_of(pair->conditions, is_ground) ? Overlap::Guarded
                                                                                : Overlap::Conflicting;
  };
  const std::pair key(&earlier, &later);
  if (const auto known = overlaps_.find(key); known != overlaps_.end()) return known->second;
  return overlaps_[key] = classify();
}

bool Rulebook::is_nested(SymbolId symbol) {
  if (!nested_) {
    nested_.emplace();
    for (const Rule& rule : program_.rules()) {
      visit_subterms(rule.left, [&](Term part) {
        if (part.is_application() && part != rule.left) nested_->insert(part.symbol());
        return true;
      });
    }
  }
  return nested_->contains(symbol);
}

bool Rulebook::is_ambiguous(SymbolId symbol, TermStore& terms,
                            const std::function<bool(const CriticalPair&)>& harmless) {
  if (program_.rules_of(symbol).size() < 2) return false;
  DiscriminationTree earlier;
  std::size_t effort = kInitialPairs;
  for (const std::uint32_t index : program_.rules_of(symbol)) {
    const Rule& rule = program_.rules()[index];
    effort += kPairsPerSymbol * rule.left.size();
    const auto agrees = [&](std::uint32_t other) {
      if (effort == 0) return false;
      --effort;
      if (program_.rules()[other].otherwise != rule.otherwise) return true;
      const std::optional<CriticalPair> pair = superpose(terms, program_.rules()[other], {}, rule);
      return !pair || pair->is_trivial() || (harmless && harmless(*pair));
    };
    if (!earlier.visit_unifiable(rule.left, effort, agrees)) return true;
    earlier.insert(rule.left, index);
  }
  return false;
}

bool Rulebook::chooses_itself(SymbolId symbol) const {
  return symbol == builtin::kChoice || std::ranges::any_of(program_.rules_of(symbol), [&](std::uint32_t index) {
           return has_extra_variables(program_.rules()[index]);
         });
}

bool Rulebook::may_choose(SymbolId symbol, bool all_rules) {
  return choices_.find(symbol) || (all_rules && ambiguities_.find(symbol));
}

}  // namespace valley
