#include "interp/induct/exploration.hpp"

#include <algorithm>
#include <utility>

#include "interp/induct/conjecture.hpp"
#include "lang/term/substitution.hpp"

namespace valley::induct {
namespace {

/// Terms are told apart by this many tests. A conjecture must then pass all.
constexpr std::size_t kWidth = 24;
constexpr std::size_t kLargestClass = 6;
constexpr std::size_t kMostPerSize = 1500;

bool has_defined_function(const Theory& theory, Term term) {
  return (theory.is_call(term) && theory.head(term).builtin == Builtin::None) ||
         std::ranges::any_of(term.arguments(), [&](Term argument) { return has_defined_function(theory, argument); });
}

bool is_worth_exploring(const Operator& function) {
  const bool is_useful =
      function.builtin == Builtin::None || function.is_ring_operation() || function.builtin == Builtin::LessEqual;
  return is_useful && function.is_topical && function.is_total && function.role != Operator::Role::Constructor;
}

}  // namespace

Exploration::Exploration(Theory& theory, Tester& tester, Meter& meter)
    : theory_(theory), tester_(tester), meter_(meter) {
  std::vector<bool> is_argument(theory.sorts.size());
  std::vector<bool> is_result(theory.sorts.size());
  for (std::uint32_t i = 1; i < theory.operators.size(); ++i) {
    const Operator& each = theory.operators[i];
    if (!is_worth_exploring(each)) continue;
    functions_.push_back(SymbolId{i});
    for (const SortId sort : each.parameters) is_argument[sort] = true;
    is_result[each.result] = true;
  }
  for (SortId sort = 0; sort < theory.sorts.size(); ++sort) {
    if (!is_argument[sort] && !is_result[sort]) continue;
    for (const SymbolId constructor : theory.sorts[sort].constructors) {
      functions_.push_back(constructor);
      for (const SortId field : theory[constructor].parameters) is_result[field] = true;
    }
  }
  // Constructors come first, so that they stand for their classes.
  std::stable_partition(functions_.begin(), functions_.end(),
                        [&](SymbolId each) { return theory[each].role == Operator::Role::Constructor; });
  for (SortId sort = 0; sort < theory.sorts.size(); ++sort) {
    if (sort == kBoolSort || !theory.sorts[sort].least || (!is_argument[sort] && !is_result[sort])) continue;
    const bool is_central = is_argument[sort] && is_result[sort] && theory.sorts[sort].is_recursive;
    const std::size_t count = theory.sorts[sort].kind == Sort::Kind::Function ? 1 : is_central ? 3 : 2;
    for (std::size_t place = 0; place < count; ++place) leaves_.push_back(theory.variable(place + 3 * sort, sort));
  }
  if (is_argument[kIntSort] || is_result[kIntSort])
    leaves_.insert(leaves_.end(), {theory.terms.integer(0), theory.terms.integer(1)});
}

std::vector<Law> Exploration::next_size(std::uint64_t deadline) {
  deadline_ = deadline;
  const std::size_t size = entries_.size();
  entries_.emplace_back(theory_.sorts.size());
  for (const Term leaf : size == 1 ? leaves_ : std::vector<Term>()) consider(leaf, {});
  for (const SymbolId function : functions_) {
    std::vector<const Entry*> arguments;
    build(function, size - 1, arguments);
  }
  std::vector<Law> laws;
  for (const auto& [left, right] : std::exchange(equal_pairs_, {})) {
    Law law = theory_.canonical({.left = left, .right = right});
    if (keys_.insert(theory_.key_of(law)).second) laws.push_back(std::move(law));
  }
  std::ranges::stable_sort(laws, {},
                           [](const Law& law) { return std::pair(-std::ssize(law.variables), law.right.size()); });
  std::vector<Law> found;
  for (Law& law : laws) {
    if (found.size() < kMostPerSize && is_new(law)) found.push_back(std::move(law));
  }
  return found;
}

bool Exploration::is_new(const Law& law) {
  meter_.charge(1 + conjectured_.size() / 2);
  if (std::ranges::any_of(conjectured_, [&](const Law& earlier) { return is_instance(law, earlier, theory_); }))
    return false;
  conjectured_.push_back(law);
  return true;
}

void Exploration::build(SymbolId function, std::size_t size_left, std::vector<const Entry*>& arguments) {
  const std::vector<SortId>& parameters = theory_[function].parameters;
  if (arguments.size() == parameters.size()) {
    if (size_left > 0) return;
    std::vector<Term> terms;
    for (const Entry* argument : arguments) terms.push_back(argument->term);
    return consider(theory_.terms.apply(function, terms), arguments);
  }
  const std::size_t later = parameters.size() - arguments.size() - 1;
  for (std::size_t size = later == 0 ? std::max<std::size_t>(size_left, 1) : 1; size + later <= size_left; ++size) {
    for (const Entry& entry : entries_[size][parameters[arguments.size()]]) {
      if (meter_.work() > deadline_) return;
      arguments.push_back(&entry);
      build(function, size_left - size, arguments);
      arguments.pop_back();
    }
  }
}

void Exploration::consider(Term term, std::span<const Entry* const> arguments) {
  meter_.charge(4);
  if (is_reducible(term)) return;
  const std::size_t first_value = values_.size();
  std::uint64_t hash = theory_.sort_of(term);
  std::vector<Term> operands(arguments.size());
  for (std::size_t test = 0; test < kWidth; ++test) {
    for (std::size_t i = 0; i < operands.size(); ++i) operands[i] = values_[arguments[i]->first_value + test];
    values_.push_back(term.is_application() ? tester_.interpreter().apply(term.symbol(), operands)
                                            : tester_.column(term, kWidth)[test]);
    hash = mixed(hash, values_.back() ? values_.back().hash() : 0);
  }
  std::vector<Term>& alike = classes_[hash];
  const bool is_untestable = std::count(values_.begin() + static_cast<std::ptrdiff_t>(first_value), values_.end(),
                                        Term()) > std::ptrdiff_t{kWidth / 2};
  // Conjectures about predicates are often false only in rare cases.
  const auto equal = std::ranges::find_if(alike, [&](Term other) {
    return theory_.sort_of(other) == theory_.sort_of(term) &&
           (theory_.sort_of(term) != kBoolSort || !tester_.refutes({.left = term, .right = other}));
  });
  if (equal != alike.end() || is_untestable || alike.size() == kLargestClass) {
    values_.resize(first_value);
    if (equal == alike.end() || (is_glue(term) && is_glue(*equal) && !theory_.is_comparison(term))) return;
    if (has_defined_function(theory_, term) || has_defined_function(theory_, *equal))
      equal_pairs_.push_back({term, *equal});
    return;
  }
  meter_.hold(kWidth * sizeof(Term));
  alike.push_back(term);
  if (!term.is_application() || !theory_.head(term).is_connective())
    entries_.back()[theory_.sort_of(term)].push_back({term, first_value});
}

/// Whether a rule takes a constructor apart in it, so that it is no more than another way to write a term.
bool Exploration::is_reducible(Term term) const {
  if (!term.is_application()) return false;
  if (theory_.head(term).is_connective() &&
      std::ranges::any_of(term.arguments(), [&](Term each) { return theory_.is_truth(each); }))
    return true;
  return std::ranges::any_of(theory_.head(term).rules, [&](LawId id) {
    const Law& rule = theory_.laws[id];
    Binding binding(rule.variables.size());
    return !std::ranges::all_of(rule.left.arguments(), &Term::is_variable) && theory_.match(rule.left, term, binding);
  });
}

/// Whether it starts with something whose laws are known without induction.
bool Exploration::is_glue(Term term) const {
  return !theory_.is_call(term) || theory_.head(term).builtin != Builtin::None || theory_.head(term).is_connective();
}

}  // namespace valley::induct
