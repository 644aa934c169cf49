#include "interp/induct/lazy_terms.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "interp/induct/builtins.hpp"
#include "interp/induct/slots.hpp"
#include "lang/term/comparison.hpp"

namespace valley::induct {
namespace {

constexpr std::uint64_t kMostCellBytes = std::uint64_t{32} << 20U;

/// Whether the two rules are the branches of a test on one Boolean argument.
bool are_branches(const Theory& theory, const Law& first, const Law& second) {
  std::size_t tests = 0;
  for (std::size_t i = 0; i < first.left.arity(); ++i) {
    const auto [a, b] = std::pair(first.left[i], second.left[i]);
    if (a.is_variable() && b.is_variable()) continue;
    tests += theory.is_truth(a) && theory.is_truth(b) && a != b ? 1 : 2;
  }
  return tests == 1 && first.conditions.empty() && second.conditions.empty();
}

}  // namespace

std::optional<std::size_t> Levels::highest() const {
  for (std::size_t i = words_.size(); i-- > 0;) {
    if (words_[i] != 0) return 64 * i + std::bit_width(words_[i]) - 1;
  }
  return std::nullopt;
}

LazyTerms::LazyTerms(Theory& theory, Meter& meter, std::uint64_t deadline, std::function<void(CellId)> decide)
    : theory_(theory),
      meter_(meter),
      most_cells_(std::min(kMostCellBytes, meter.most_bytes() / 4) / sizeof(Cell)),
      deadline_(deadline),
      decide_(std::move(decide)),
      trails_(Levels::kMost),
      alternatives_(theory.laws.size()) {
  for (const Operator& each : theory.operators) {
    const std::vector<LawId>& rules = each.rules;
    if (rules.size() != 2 || !are_branches(theory, theory.laws[rules[0]], theory.laws[rules[1]])) continue;
    for (const std::size_t i : {0, 1}) {
      const Term other = theory.laws[rules[1 - i]].right;
      if (other.is_application() && other.arity() == 0 && theory.is_constructed(other)) alternatives_[rules[i]] = other;
    }
  }
  clear();
}

bool LazyTerms::is_crowded() {
  constexpr std::size_t kGrowth = 6;
  if (!crowded_at_) crowded_at_ = std::min(kGrowth * cells_.size(), most_cells_ / 2);
  return cells_.size() > *crowded_at_;
}

void LazyTerms::clear() {
  crowded_at_.reset();
  meter_.charge(kMostHoles / 8);
  cells_.assign(kMostHoles, {});
  arguments_.clear();
  for (auto& trail : trails_) trail.clear();
}

void LazyTerms::tick() {
  check_depth();
  meter_.charge(2);
  if (meter_.work() > deadline_) throw OutOfRoom();
}

/// Its arguments are those that are listed next.
LazyTerms::CellId LazyTerms::add(Kind kind, SymbolId symbol) {
  if (cells_.size() >= most_cells_) throw OutOfRoom();
  meter_.note(1);
  Cell& cell = cells_.emplace_back();
  cell.kind = kind;
  cell.symbol = symbol;
  cell.first_argument = static_cast<std::uint32_t>(arguments_.size());
  return static_cast<CellId>(cells_.size() - 1);
}

LazyTerms::CellId LazyTerms::add_literal(std::int64_t literal) {
  const CellId cell = add(Kind::Literal);
  cells_[cell].literal = literal;
  return cell;
}

LazyTerms::CellId LazyTerms::add(SymbolId symbol, std::span<const CellId> arguments) {
  const CellId cell = add(theory_[symbol].role == Operator::Role::Function ? Kind::Call : Kind::Built, symbol);
  for (const CellId argument : arguments) arguments_.push_back(argument);
  return cell;
}

LazyTerms::CellId LazyTerms::build(Term term, std::span<const CellId> variables) {
  if (term.is_variable()) return variables[place_of(term)];
  if (term.is_character()) return add_literal(term.character());
  if (term.is_integer()) {
    if (!is_short(term)) throw OutOfRoom();
    return add_literal(short_value(term));
  }
  check_depth();
  Slots<CellId> arguments(term.arity());
  std::ranges::transform(term.arguments(), arguments.all().begin(), [&](Term part) { return build(part, variables); });
  return add(term.symbol(), arguments.all());
}

void LazyTerms::set(CellId cell, Link Cell::*which, const Link& link) {
  cells_[cell].*which = link;
  if (const std::optional<std::size_t> level = link.reasons.highest()) trails_[*level].emplace_back(cell, which);
}

void LazyTerms::fill(CellId hole, std::size_t level, SymbolId builder, CellId first_field) {
  Link link{add(Kind::Built, builder)};
  for (CellId i = 0; i < theory_[builder].parameters.size(); ++i) arguments_.push_back(first_field + i);
  link.reasons.insert(level);
  set(hole, &Cell::value, link);
}

void LazyTerms::fill(CellId hole, std::size_t level, std::int64_t literal) {
  Link link{add_literal(literal)};
  link.reasons.insert(level);
  set(hole, &Cell::value, link);
}

void LazyTerms::take_back(std::size_t level) {
  for (auto& trail : std::span(trails_).subspan(level)) {
    // Each decision has filled a hole, so the first trail that is empty is above them all.
    if (trail.empty()) return;
    for (const auto& [cell, which] : trail) (cells_[cell].*which).to = kNotKnown;
    trail.clear();
  }
}

LazyTerms::CellId LazyTerms::force(CellId cell, Levels& reasons) {
  if (cells_[cell].kind >= Kind::Built) return cell;
  if (cells_[cell].kind == Kind::Hole && cells_[cell].value.to == kNotKnown) decide_(cell);
  if (cells_[cell].value.to != kNotKnown) {
    reasons |= cells_[cell].value.reasons;
    return cells_[cell].value.to;
  }
  tick();
  const Link reduct = cells_[cell].reduct.to == kNotKnown ? step(cell) : cells_[cell].reduct;
  Link value{kNoCell};
  if (reduct.to != kNoCell) value.to = force(reduct.to, value.reasons);
  const Term alternative = cells_[cell].alternative;
  const bool is_same_either_way = alternative && value.to != kNoCell && cells_[value.to].symbol == alternative.symbol();
  if (!is_same_either_way) value.reasons |= reduct.reasons;
  set(cell, &Cell::value, value);
  reasons |= value.reasons;
  return value.to;
}

LazyTerms::Link LazyTerms::step(CellId call) {
  Link reduct;
  const bool is_builtin = theory_[cells_[call].symbol].builtin != Builtin::None;
  reduct.to = is_builtin ? by_builtin(call, reduct.reasons) : by_rules(call, reduct.reasons);
  set(call, &Cell::reduct, reduct);
  return reduct;
}

LazyTerms::CellId LazyTerms::by_rules(CellId call, Levels& reasons) {
  for (const LawId id : theory_[cells_[call].symbol].rules) {
    const Law& rule = theory_.laws[id];
    Slots<CellId> variables(rule.variables.size());
    Levels own;
    bool applies = true;
    for (std::size_t i = 0; applies && i < rule.left.arity(); ++i)
      applies = match(rule.left[i], argument(call, i), variables.all(), own);
    for (const auto& [subject, pattern] : rule.conditions) {
      applies = applies && theory_.is_pattern(pattern) &&
                match(pattern, build(subject, variables.all()), variables.all(), own);
    }
    reasons |= own;
    if (!applies) continue;
    reasons = own;
    cells_[call].alternative = alternatives_[id];
    return build(rule.right, variables.all());
  }
  return kNoCell;
}

bool LazyTerms::match(Term pattern, CellId subject, std::span<CellId> variables, Levels& reasons) {
  if (pattern.is_variable()) {
    variables[place_of(pattern)] = subject;
    return true;
  }
  const CellId value = force(subject, reasons);
  if (value == kNoCell || !pattern.is(cells_[value].symbol)) return false;
  for (std::size_t i = 0; i < pattern.arity(); ++i) {
    if (!match(pattern[i], argument(value, i), variables, reasons)) return false;
  }
  return true;
}

LazyTerms::CellId LazyTerms::by_builtin(CellId call, Levels& reasons) {
  const Operator& head = theory_[cells_[call].symbol];
  if (head.is_comparison()) {
    const auto order = compare(argument(call, 0), argument(call, 1), head.builtin < Builtin::Less, reasons);
    return order ? add(theory_.truth(holds(head.builtin, *order)).symbol(), {}) : kNoCell;
  }
  if (head.builtin != Builtin::Apply) return by_arithmetic(call, reasons);
  const CellId closure = force(argument(call, 0), reasons);
  if (closure == kNoCell) return kNoCell;
  const Operator& function = theory_[cells_[closure].symbol];
  std::vector<CellId> arguments;
  for (std::size_t i = 0; i < function.parameters.size(); ++i) arguments.push_back(argument(closure, i));
  for (std::size_t i = 1; i < head.parameters.size(); ++i) arguments.push_back(argument(call, i));
  return add(function.target, arguments);
}

/// Numbers beyond a machine word, and large numerals, are left to the other searches.
LazyTerms::CellId LazyTerms::by_arithmetic(CellId call, Levels& reasons) {
  const Builtin operation = theory_[cells_[call].symbol].builtin;
  const CellId left = operation > Builtin::Modulo ? kNoCell : force(argument(call, 0), reasons);
  const CellId right = left == kNoCell ? kNoCell : force(argument(call, 1), reasons);
  if (right == kNoCell) return kNoCell;
  const std::optional<std::int64_t> result = calculate_short(operation, cells_[left].literal, cells_[right].literal);
  return result && std::abs(*result) <= INT32_MAX ? add_literal(*result) : kNoCell;
}

std::optional<std::strong_ordering> LazyTerms::compare(CellId left, CellId right, bool equality, Levels& reasons) {
  tick();
  left = force(left, reasons);
  right = left == kNoCell ? kNoCell : force(right, reasons);
  if (right == kNoCell) return std::nullopt;
  if (cells_[left].kind == Kind::Literal) return cells_[left].literal <=> cells_[right].literal;
  const Operator& head = theory_[cells_[left].symbol];
  if (head.role == Operator::Role::Closure) return std::nullopt;
  if (cells_[left].symbol != cells_[right].symbol) {
    const std::vector<SymbolId>& listed = theory_.sorts[head.result].builders;
    return std::ranges::find(listed, cells_[left].symbol) <=> std::ranges::find(listed, cells_[right].symbol);
  }
  Levels agreed;
  std::optional<std::strong_ordering> order = std::strong_ordering::equal;
  for (std::size_t i = 0; i < head.parameters.size() && order && std::is_eq(*order); ++i) {
    Levels own;
    order = compare(argument(left, i), argument(right, i), equality, own);
    if (equality && order && std::is_neq(*order)) agreed = {};
    agreed |= own;
  }
  reasons |= agreed;
  return order;
}

}  // namespace valley::induct
