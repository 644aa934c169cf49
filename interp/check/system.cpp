#include "interp/check/system.hpp"

#include <algorithm>
#include <utility>

#include <numeric>
#include "lang/program/axioms.hpp"
#include "lang/term/integer.hpp"

namespace valley::check {
namespace {

constexpr unsigned long kLongestNumeral = 2000;
constexpr std::uint64_t kTicksPerCheck = 32;
constexpr std::uint64_t kWorkPerStep = 100;

/// The symbols in its rules, but for the heads of those.
std::vector<std::uint32_t> symbols_called(const Program& program, SymbolId symbol) {
  if (program.signature[symbol].kind == SymbolKind::Closure) return {index_of(program.signature[symbol].target)};
  std::vector<std::uint32_t> called;
  const auto add = [&](Term part) {
    if (part.is_application()) called.push_back(index_of(part.symbol()));
    if (part.is(builtin::kNumeral)) called.push_back(index_of(program.signature.peano(part[1].symbol())->successor));
    return true;
  };
  for (const RuleId id : program.rules_of(symbol)) {
    std::vector<Term> terms = terms_of(program.rules()[id]);
    const Term left = terms.front();
    terms.erase(terms.begin());
    terms.insert(terms.end(), left.arguments().begin(), left.arguments().end());
    for (const Term term : terms) visit_subterms(term, add);
  }
  std::ranges::sort(called);
  called.erase(std::unique(called.begin(), called.end()), called.end());
  return called;
}

}  // namespace

bool SymbolSet::insert(SymbolId symbol) {
  if (contains(symbol)) return false;
  if (index_of(symbol) >= members_.size()) members_.resize(index_of(symbol) + 1);
  members_[index_of(symbol)] = true;
  return true;
}

void SymbolSet::insert_all(Term term) {
  for (const SymbolId symbol : heads_in(term)) insert(symbol);
}

void SymbolSet::insert_all(const SymbolSet& other) {
  for (const SymbolId symbol : other.members()) insert(symbol);
}

bool SymbolSet::meets(Term term) const {
  return has_subterm(term, [&](Term part) { return part.is_application() && contains(part.symbol()); });
}

bool SymbolSet::meets(const SymbolSet& other) const {
  return std::ranges::any_of(members(), [&](SymbolId symbol) { return other.contains(symbol); });
}

bool SymbolSet::is_empty() const { return std::find(members_.begin(), members_.end(), true) == members_.end(); }

std::vector<SymbolId> SymbolSet::members() const {
  std::vector<SymbolId> symbols;
  for (std::uint32_t i = 0; i < members_.size(); ++i) {
    if (members_[i]) symbols.push_back(SymbolId{i});
  }
  return symbols;
}

System::System(const Program& source, const SymbolSet& roots, Budget& budget)
    : source_(source),
      budget_(budget),
      meter_(budget),
      program_(&source),
      modulo_(Theories(source.signature), program_.terms, [this] { tick(2000); }) {
  gather(roots);
  SymbolSet reached;
  for (const SymbolId symbol : symbols_) reached.insert(symbol);
  for (const Rule& rule : source.rules()) {
    if (!reached.contains(rule.left.symbol())) continue;
    written_.push_back(&rule);
    program_.add_rule(rule);
  }
  for (Rule& rule : program_.edit_rules()) rule = normalise(rule);
  for (const SymbolId symbol : symbols_) {
    add_builtin_rules(symbol);
    has_theories_ = has_theories_ || (*this)[symbol].theory != Theory::Free;
    has_bare_associativity_ = has_bare_associativity_ || (*this)[symbol].theory == Theory::Associative;
  }
  link();
}

void System::gather(const SymbolSet& roots) {
  calls_.resize(source_.signature.size());
  SymbolSet reached = roots;
  for (std::vector<SymbolId> pending = roots.members(); !pending.empty();) {
    const SymbolId symbol = pending.back();
    pending.pop_back();
    tick();
    calls_[index_of(symbol)] = symbols_called(source_, symbol);
    for (const std::uint32_t called : calls_[index_of(symbol)]) {
      if (reached.insert(SymbolId{called})) pending.push_back(SymbolId{called});
    }
  }
  symbols_ = reached.members();
}

Rule System::normalise(const Rule& written) {
  tick(written.left.size());
  Rule rule = written;
  rule.right = spell_out(rule.right);
  Bound bound(rule.left);
  for (auto& [kind, left, right] : rule.conditions) {
    left = spell_out(left);
    right = spell_out(right);
    // A variable that has its value may hold a call, so it is no pattern.
    const auto can_match = [&](Term pattern, Term subject) {
      return is_pattern(pattern) && bound.is_fresh(pattern) && bound.covers(subject);
    };
    if (kind == Condition::Kind::Join && source_.condition_type != ConditionType::SemiEquational) {
      const bool is_forward = source_.condition_type == ConditionType::Oriented || can_match(right, left);
      if (is_forward) std::swap(left, right);
      if (is_forward || can_match(left, right)) kind = Condition::Kind::Match;
    }
    bound.add(left);
    bound.add(right);
  }
  return rule;
}

Term System::spell_out(Term term) {
  if (!std::ranges::binary_search(symbols_, builtin::kNumeral)) return term;
  tick();
  if (!term.is(builtin::kNumeral)) return map_arguments(terms(), term, [&](Term part) { return spell_out(part); });
  const mpz_class count = integer_value(term[0]);
  if (count > kLongestNumeral) return term;
  Term numeral = term[1];
  const SymbolId successor = program_.signature.peano(numeral.symbol())->successor;
  for (unsigned long i = 0; i < count.get_ui(); ++i) numeral = terms().apply(successor, {numeral});
  return numeral;
}

void System::add_builtin_rules(SymbolId symbol) {
  const auto add = [&](Term left, Term right) {
    Rule rule{.left = left, .right = right};
    for (std::uint32_t i = 0; i < variable_bound(left); ++i) rule.variables.push_back({i == 0 ? "x" : "y"});
    program_.add_rule(std::move(rule));
  };
  if (symbol == builtin::kChoice) {
    const std::vector<Term> both = first_variables(terms(), 2);
    for (const Term chosen : both) add(terms().apply(symbol, both), chosen);
  }
  if ((*this)[symbol].builtin != Builtin::Apply) return;
  for (const SymbolId id : symbols_) {
    const Symbol& closure = (*this)[id];
    if (closure.kind != SymbolKind::Closure) continue;
    if ((*this)[closure.target].arity + 1 != closure.arity + (*this)[symbol].arity) continue;
    const std::vector<Term> all = first_variables(terms(), (*this)[closure.target].arity);
    std::vector<Term> arguments{terms().apply(id, std::span(all).first(closure.arity))};
    arguments.insert(arguments.end(), all.begin() + closure.arity, all.end());
    add(terms().apply(symbol, arguments), terms().apply(closure.target, all));
  }
}

void System::link() {
  called_by_.resize(calls_.size());
  for (std::uint32_t caller = 0; caller < calls_.size(); ++caller) {
    for (const std::uint32_t called : calls_[caller]) called_by_[called].push_back(caller);
  }
  for (const auto& component : cyclic_components(calls_)) {
    for (const std::uint32_t member : component) recursive_.insert(SymbolId{member});
  }
}

Term System::most_general(SymbolId symbol, std::uint32_t& unused) {
  std::vector<Term> arguments;
  for (std::uint32_t i = 0; i < (*this)[symbol].arity; ++i) arguments.push_back(terms().variable(unused++));
  return terms().apply(symbol, arguments);
}

std::vector<RuleId> System::all_rules() const {
  std::vector<RuleId> all(rules().size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

std::vector<RuleId> System::rules_headed_by(const SymbolSet& heads) const {
  std::vector<RuleId> chosen;
  for (RuleId id = 0; id < rules().size(); ++id) {
    if (heads.contains(rules()[id].left.symbol()) && heads.contains(head_of(id))) chosen.push_back(id);
  }
  return chosen;
}

bool System::is_primitive(Term term) const {
  return is_arithmetic(term) || is_comparison(term) || term.is(builtin::kNumeral);
}

bool System::is_arithmetic(Term term) const {
  return term.is_application() && term.symbol() >= builtin::kAdd && term.symbol() <= builtin::kModulo;
}

bool System::is_comparison(Term term) const {
  return term.is_application() && term.symbol() >= builtin::kEqual && term.symbol() <= builtin::kGreaterEqual;
}

bool System::is_rigid(Term term) const {
  return term.is_literal() || (term.is_application() && program_.is_free(term.symbol()) && !has_theory(term));
}

bool System::is_pattern(Term term) const {
  return !has_subterm(term, [&](Term part) { return !part.is_variable() && !is_rigid(part); });
}

std::vector<SymbolId> System::builders_of(SymbolId type) const {
  std::vector<SymbolId> builders = (*this)[type].constructors;
  for (const SymbolId symbol : builders_.members()) {
    if ((*this)[symbol].result.is(type)) builders.push_back(symbol);
  }
  return builders;
}

SymbolSet System::callees(SymbolSet symbols) const {
  symbols.members_.resize(calls_.size());
  return SymbolSet(reachable(calls_, std::move(symbols.members_)));
}

SymbolSet System::callers(SymbolSet symbols) const {
  symbols.members_.resize(calls_.size());
  return SymbolSet(reachable(called_by_, std::move(symbols.members_)));
}

SymbolId System::head_of(RuleId rule) const {
  const Term left = rules()[rule].left;
  const bool applies = is_built_in(rule) && (*this)[left.symbol()].builtin == Builtin::Apply;
  return applies ? left[0].symbol() : left.symbol();
}

bool System::is_lifted(SymbolId symbol) const {
  return (*this)[symbol].origin != Origin::Declared && (*this)[symbol].origin != Origin::Tuple;
}

SymbolId System::owner(SymbolId symbol) const {
  // A lifted function is called from one place, and never by itself.
  while (is_lifted(symbol) && !called_by_[index_of(symbol)].empty())
    symbol = SymbolId{called_by_[index_of(symbol)].front()};
  return (*this)[symbol].kind == SymbolKind::Closure ? (*this)[symbol].target : symbol;
}

void System::tick(std::uint64_t work) {
  meter_.tick(work);
  if (++ticks_ % kTicksPerCheck != 0) return;
  budget_.usage.steps = (earlier_work_ + meter_.work()) / kWorkPerStep;
  budget_.usage.peak_memory = terms().bytes();
  budget_.check(terms().bytes());
}

void System::allow(double share) {
  Limits limits = budget_.limits();
  limits.seconds = share * (limits.seconds - budget_.seconds());
  earlier_work_ += meter_.work();
  meter_ = order::Meter(Budget(limits));
}

void Bound::add(Term term) {
  for (const Term variable : variables_of(term)) {
    if (covers(variable)) continue;
    if (variable.variable() >= is_bound_.size()) is_bound_.resize(variable.variable() + 1);
    is_bound_[variable.variable()] = true;
    variables_.push_back(variable);
  }
}

bool Bound::covers(Term term) const {
  const auto is_bound = [&](Term x) { return x.variable() < is_bound_.size() && is_bound_[x.variable()]; };
  return term.is_variable() ? is_bound(term) : std::ranges::all_of(variables_of(term), is_bound);
}

bool Bound::is_fresh(Term pattern) const {
  return is_linear(pattern) && std::ranges::none_of(variables_of(pattern), [&](Term x) { return covers(x); });
}

bool searches(const Rule& rule) {
  Bound bound(rule.left);
  for (const auto& [kind, left, right] : rule.conditions) {
    if (!bound.covers(right) || (kind != Condition::Kind::Match && !bound.covers(left))) return true;
    bound.add(left);
  }
  return !bound.covers(rule.right);
}

bool has_fresh_patterns(const Rule& rule) {
  Bound bound(rule.left);
  for (const auto& [kind, left, right] : rule.conditions) {
    bound.add(right);
    if (kind == Condition::Kind::Match && !bound.is_fresh(left)) return false;
    bound.add(left);
  }
  return true;
}

bool has_doubtful_divisor(Term term) {
  return (term.is(builtin::kDivide) || term.is(builtin::kModulo)) &&
         (!term[1].is_integer() || term[1].magnitude().empty());
}

}  // namespace valley::check
