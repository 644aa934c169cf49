#include "interp/check/termination/sizes.hpp"

#include <algorithm>
#include <utility>

namespace valley::check {
namespace {

constexpr std::size_t kMostWorlds = 12;
constexpr std::size_t kMostSummarisedArguments = 5;
constexpr std::size_t kMostSummarisedRules = 16;
constexpr std::size_t kMostOutcomes = 3;
/// Terms that call many functions with many summaries are not worth the time.
constexpr std::size_t kMostUnknowns = 48;

Linear form_of(std::size_t arity, std::initializer_list<std::pair<std::size_t, int>> parts, std::int64_t constant) {
  Linear form{std::vector<std::int64_t>(arity), constant};
  for (const auto& [argument, factor] : parts) form.coefficients[argument] += factor;
  return form;
}

/// The simplest first.
std::vector<Linear> forms_of_results(std::size_t arity) {
  std::vector<Linear> forms{form_of(arity, {}, 0)};
  for (std::size_t i = 0; i < arity; ++i) {
    for (const int constant : {0, -1, 1}) forms.push_back(form_of(arity, {{i, 1}}, constant));
    if (arity == 1) forms.insert(forms.end(), {form_of(1, {{0, 2}}, 0), form_of(1, {{0, 1}}, 2)});
  }
  for (std::size_t i = 0; i < arity; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      for (const int constant : {0, 1}) forms.push_back(form_of(arity, {{i, 1}, {j, 1}}, constant));
      forms.insert(forms.end(), {form_of(arity, {{j, 1}, {i, -1}}, 0), form_of(arity, {{i, 1}, {j, -1}}, 0)});
    }
  }
  return forms;
}

std::vector<Linear> forms_of_tests(std::size_t arity) {
  std::vector<Linear> forms;
  for (std::size_t i = 0; i < arity; ++i) {
    forms.insert(forms.end(), {form_of(arity, {{i, 1}}, -1), form_of(arity, {{i, -1}}, 0)});
    for (std::size_t j = 0; j < arity; ++j) {
      if (i != j)
        forms.insert(forms.end(), {form_of(arity, {{i, 1}, {j, -1}}, 0), form_of(arity, {{i, 1}, {j, -1}}, -1)});
    }
  }
  return forms;
}

bool is_constant(const System& system, Term term) {
  return term.is_application() && term.arity() == 0 && system.is_rigid(term);
}

}  // namespace

const Summary& Summaries::of(SymbolId function) {
  if (const auto known = known_.find(function); known != known_.end()) return known->second;
  const SymbolSet start(function);
  const SymbolSet callers = system_.callers(start);
  // Its callees come first, and then together those that call it in turn.
  std::vector<SymbolId> group;
  for (const SymbolId callee : system_.callees(start).members()) {
    system_.tick();
    if (callers.contains(callee)) group.push_back(callee);
    if (!callers.contains(callee)) of(callee);
  }
  infer(group);
  return known_[function];
}

Summary Summaries::candidates(SymbolId function) const {
  const Symbol& symbol = system_[function];
  const std::span<const RuleId> rules = system_.rules_of(function);
  // A symbol that is nested in its own left sides, as one for application is, stands for many functions.
  const auto is_flat = [&](RuleId id) {
    const Term left = system_.rules()[id].left;
    return left.arity() == 0 || !left[0].is(function) || left[0][0].is_variable();
  };
  Summary summary;
  if (symbol.builtin != Builtin::None || symbol.theory != Theory::Free || symbol.arity > kMostSummarisedArguments ||
      rules.empty() || ambiguous_.contains(function) || rules.size() > kMostSummarisedRules ||
      !std::ranges::all_of(rules, is_flat)) {
    return summary;
  }
  for (const bool is_exact : {true, false}) {
    for (Linear& form : forms_of_results(symbol.arity)) summary.limits.push_back({std::move(form), is_exact});
  }
  std::vector<Term> results;
  for (const RuleId id : rules) {
    const Term result = system_.rules()[id].right;
    if (!is_constant(system_, result) || std::ranges::count(results, result) > 0 || results.size() == kMostOutcomes)
      continue;
    results.push_back(result);
    for (Linear& form : forms_of_tests(symbol.arity)) summary.outcomes.push_back({result, std::move(form)});
  }
  return summary;
}

void Summaries::infer(const std::vector<SymbolId>& functions) {
  for (const SymbolId function : functions) known_[function] = candidates(function);
  for (bool has_changed = true; has_changed;) {
    has_changed = false;
    for (const SymbolId function : functions) has_changed = drop_unkept(function) || has_changed;
    for (std::size_t i = 0; i < functions.size() && !has_changed; ++i) {
      // No one size of a stuck call need fit an exact limit and another one.
      std::vector<Summary::Limit>& limits = known_[functions[i]].limits;
      has_changed = limits.size() > 1 && limits[0].is_exact;
      if (has_changed) limits.resize(1);
    }
  }
}

bool Summaries::drop_unkept(SymbolId function) {
  std::size_t dropped = 0;
  std::vector<RuleId> rules(system_.rules_of(function).begin(), system_.rules_of(function).end());
  // The rules that call least drop the most for the least work.
  std::ranges::stable_sort(rules, {}, [&](RuleId id) { return system_.rules()[id].right.size(); });
  for (const RuleId id : rules) {
    const Rule& rule = system_.rules()[id];
    Sizes sizes(system_, *this);
    for (const auto& [kind, left, right] : rule.conditions) {
      if (kind != Condition::Kind::Differ) sizes.equate(right, left);
    }
    const Linear result = sizes.size(rule.right);
    Summary kept = known_[function];
    dropped += std::erase_if(kept.limits, [&](const Summary::Limit& limit) {
      const Linear room = sizes.difference(sizes.at(limit.form, rule.left), result);
      Sizes positive = sizes;
      positive.assume(result, 1);
      return !positive.entails(room, 0) || (limit.is_exact && !sizes.entails(sizes.difference({}, room), 0));
    });
    dropped += std::erase_if(kept.outcomes, [&](const Summary::Outcome& outcome) {
      if (system_.is_rigid(rule.right) && rule.right != outcome.result) return false;
      Sizes given = sizes;
      given.equate(rule.right, outcome.result);
      return !given.entails(given.at(outcome.form, rule.left), 0);
    });
    known_[function] = std::move(kept);
  }
  return dropped > 0;
}

Linear Sizes::natural() {
  Linear unknown = Linear::unknown(unknowns_++);
  assume(unknown, 0);
  return unknown;
}

Linear Sizes::plus(const Linear& a, std::int64_t factor, const Linear& b) {
  if (auto sum = combine(1, a, factor, b)) return std::move(*sum);
  return Linear::unknown(unknowns_++);
}

Linear Sizes::difference(const Linear& a, const Linear& b) { return plus(a, -1, b); }

Linear Sizes::at(const Linear& form, Term call) {
  Linear total{.constant = form.constant};
  for (std::size_t i = 0; i < form.coefficients.size(); ++i) {
    if (form.coefficients[i] != 0) total = plus(total, form.coefficients[i], size(call[i]));
  }
  return total;
}

Linear Sizes::size(Term term) {
  if (term.is_literal() || system_.is_arithmetic(term) || system_.is_comparison(term)) return {};
  if (const auto known = sizes_.find(term); known != sizes_.end()) return known->second;
  system_.tick(10);
  if (term.is_variable()) return sizes_[term] = natural();
  if (system_.is_rigid(term)) {
    const Symbol& symbol = system_[term.symbol()];
    Linear form{std::vector<std::int64_t>(term.arity()), term.arity() > 0 ? 1 : 0};
    // Of a tuple, or another type that does not hold itself, all parts count.
    const bool is_recursive = std::ranges::count(symbol.parameters, symbol.result) > 0;
    for (std::size_t i = 0; i < term.arity(); ++i)
      form.coefficients[i] = !is_recursive || symbol.parameters[i] == symbol.result ? 1 : 0;
    const Linear total = at(form, term);
    return sizes_[term] = total;
  }
  const Linear result = natural();
  for (const Summary::Limit& limit : summaries_.of(term.symbol()).limits) {
    const Linear room = difference(cut_off(at(limit.form, term)), result);
    assume(room, 0);
    if (limit.is_exact) assume(difference({}, room), 0);
  }
  return sizes_[term] = result;
}

/// `max(form, 0)`.
Linear Sizes::cut_off(const Linear& form) {
  if (entails(form, 0)) return form;
  Linear cut = natural();
  assume(difference(cut, form), 0);
  if (worlds_.size() >= kMostWorlds || unknowns_ > kMostUnknowns) return cut;
  for (const std::vector<Linear>& world : std::exchange(worlds_, {})) {
    for (const Linear& equal_to : {form, Linear()}) {
      worlds_.emplace_back(world).push_back(difference(equal_to, cut));
      if (is_contradictory(worlds_.back())) worlds_.pop_back();
    }
  }
  return cut;
}

void Sizes::assume(const Linear& form, std::int64_t least) {
  const Linear shifted = difference(form, {.constant = least});
  for (std::vector<Linear>& world : worlds_) world.push_back(shifted);
}

void Sizes::equate(Term term, Term value) {
  const Linear gap = difference(size(term), size(value));
  assume(gap, 0);
  assume(difference({}, gap), 0);
  if (!term.is_application() || system_.is_rigid(term)) return;
  for (const Summary::Outcome& outcome : summaries_.of(term.symbol()).outcomes) {
    if (outcome.result == value) assume(at(outcome.form, term), 0);
  }
}

bool Sizes::entails(const Linear& form, std::int64_t least) {
  const Linear denial = difference({.constant = least - 1}, form);
  if (denial.is_constant() && denial.constant < 0) return true;
  if (unknowns_ > kMostUnknowns) return false;
  return std::ranges::all_of(worlds_, [&](std::vector<Linear> world) {
    system_.tick(10 * world.size());
    world.push_back(denial);
    return is_contradictory(std::move(world));
  });
}

}  // namespace valley::check
