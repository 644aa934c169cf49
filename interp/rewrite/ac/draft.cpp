#include "interp/rewrite/ac/draft.hpp"

#include <algorithm>

#include "interp/rewrite/rulebook.hpp"
#include "lang/term/subterms.hpp"

namespace valley::ac {
namespace {

using Op = Instruction::Op;

template <typename Test>
bool all_symbols(Term term, const Test& test) {
  return !has_subterm(term, [&](Term part) { return part.is_application() && !test(part.symbol()); });
}

/// A key with the head that every instance of the term has.
Key head_key(Term term) { return key::of_head(term.is_application() ? index_of(term.symbol()) : 0); }

}  // namespace

Draft::Draft(Library& library, const CanonicalRule& rule, std::uint32_t arguments) : library_(library), rule_(rule) {
  plan_.rule = &rule;
  plan_.registers = arguments;
  plan_.variables.assign(rule.variables.size(), kNoRegister);
  uses_ = count_tested_occurrences(rule);
}

bool Draft::is_bound(Term term) const {
  return std::ranges::all_of(variables_of(term), [&](Term x) { return plan_.variables[x.variable()] != kNoRegister; });
}

/// Whether the key of its instance can be worked out without building that.
bool Draft::is_known(Term term) const {
  return is_bound(term) && all_symbols(term, [&](SymbolId symbol) {
           return !library_[symbol].is_ac && library_[symbol].builtin == Builtin::None;
         });
}

Register Draft::allocate(std::size_t count) { return std::exchange(plan_.registers, plan_.registers + count); }

Instruction& Draft::emit(Op op, Register subject) {
  return plan_.instructions.emplace_back(Instruction{.op = op, .subject = subject});
}

Instruction& Draft::emit(Op op, const OpenSum& sum) {
  Instruction& instruction = emit(op, sum.subject);
  instruction.taken = sum.taken;
  return instruction;
}

void Draft::owe(std::span<const Obligation> obligations) {
  owed_.insert(owed_.end(), obligations.rbegin(), obligations.rend());
}

std::vector<Obligation> Draft::test(Obligation obligation) {
  const auto [pattern, subject] = obligation;
  if (pattern.is_literal()) {
    emit(Op::Literal, subject).code = library_.compile(pattern, {});
    return {};
  }
  const Definition& symbol = library_[pattern.symbol()];
  Instruction& instruction = emit(symbol.is_ac ? Op::Open : Op::Test, subject);
  instruction.head = index_of(symbol.symbol);
  if (symbol.is_ac) {
    open(obligation);
    return {};
  }
  const Register first = instruction.target = allocate(pattern.arity());
  std::vector<Obligation> arguments;
  for (Register i = 0; i < pattern.arity(); ++i) arguments.push_back({pattern[i], first + i});
  if (!symbol.commutes || pattern[0] == pattern[1]) return arguments;
  pairs_.emplace_back(arguments[0], pattern[1]);
  return {};
}

void Draft::open(Obligation obligation) {
  OpenSum& sum = sums_.emplace_back(OpenSum{obligation.subject, obligation.pattern.symbol()});
  for (const Summand& summand : summands_of(sum.symbol, obligation.pattern)) {
    (summand.term.is_variable() ? sum.variables : sum.aliens).push_back(summand);
  }
}

void Draft::open_root(Term anchor) {
  open({rule_.left, 0});
  sums_[0].is_root = true;
  for (const auto& [summand, times] : summands_of(rule_.left.symbol(), rule_.left)) {
    plan_.needs_times = std::max(plan_.needs_times, times);
    if (!summand.is_variable()) plan_.needs_heads |= key::head_bit(head_key(summand));
  }
  if (!anchor) return;
  owed_.push_back({anchor, 1});
  discharge();
  if (anchor.is_variable()) return;
  OpenSum& root = sums_[0];
  const auto alien = std::ranges::find(root.aliens, anchor, &Summand::term);
  Instruction& remove = emit(Op::Remove, root);
  root.taken.push_back({remove.other = 1, remove.times = alien->count});
  root.aliens.erase(alien);
}

Plan Draft::finish() {
  match_all();
  add_conditions();
  const std::vector<std::uint32_t> wanted = count_occurrences({&rule_.right, 1}, rule_.variables.size());
  for (OpenSum& sum : sums_) hand_out(sum, wanted);
  emit(Op::Succeed, kNoRegister);
  plan_.right = library_.compile(rule_.right, plan_.variables, wanted);
  if (!sums_.empty() && sums_[0].is_root) describe_right_sum(wanted);
  return std::move(plan_);
}

void Draft::match_all() {
  do {
    discharge();
    for (OpenSum& sum : sums_) tidy(sum);
  } while (commute() || pick() || share());
}

/// Repeated variables are compared last, since that can evaluate far more than a test does.
void Draft::discharge() {
  std::vector<Obligation> repeated;
  while (!owed_.empty()) {
    const Obligation next = owed_.back();
    owed_.pop_back();
    if (!next.pattern.is_variable()) {
      owe(test(next));
    } else if (register_of(next.pattern) == kNoRegister) {
      register_of(next.pattern) = next.subject;
    } else {
      repeated.push_back(next);
    }
  }
  for (const auto& [variable, subject] : repeated) emit(Op::Same, subject).other = register_of(variable);
}

/// Removes the variables that are bound, and closes the sum if it can.
void Draft::tidy(OpenSum& sum) {
  if (sum.is_closed) return;
  std::erase_if(sum.variables, [&](const Summand& variable) {
    if (register_of(variable.term) == kNoRegister) return false;
    Instruction& remove = emit(Op::Remove, sum);
    sum.taken.push_back({remove.other = register_of(variable.term), remove.times = variable.count});
    return true;
  });
  if (!sum.aliens.empty() || !std::ranges::all_of(sum.variables, [&](const Summand& x) { return is_loose(x); })) return;
  sum.is_closed = true;
  if (sum.variables.empty()) {
    if (!sum.is_root) emit(Op::Nothing, sum);
  } else if (!sum.taken.empty() || sum.variables.size() > 2) {
    emit(Op::AtLeast, sum).reserved = sum.variables.size();
  }
}

bool Draft::commute() {
  if (pairs_.empty()) return false;
  const auto [first, second] = pairs_.back();
  pairs_.pop_back();
  emit(Op::Commute, kNoRegister).target = first.subject;
  owe(std::array{first, Obligation{second, first.subject + 1}});
  return true;
}

bool Draft::pick() {
  const auto merit = [&](const Summand& alien) {
    if (is_known(alien.term)) return 2;
    const Definition& symbol = library_[alien.term.symbol()];
    return !symbol.commutes && is_known(alien.term[symbol.key_argument]) ? 1 : 0;
  };
  OpenSum* sum = nullptr;
  std::vector<Summand>::iterator alien;
  for (OpenSum& candidate : sums_) {
    const auto best = std::ranges::max_element(candidate.aliens, {}, merit);
    if (best == candidate.aliens.end() || (sum != nullptr && merit(*best) <= merit(*alien))) continue;
    sum = &candidate;
    alien = best;
  }
  if (sum == nullptr) return false;
  Instruction& pick = emit(Op::Pick, *sum);
  pick.head = alien->term.is_application() ? index_of(alien->term.symbol()) : 0;
  pick.probe = probe_for(alien->term);
  sum->taken.push_back({pick.target = allocate(), pick.times = alien->count});
  owed_.push_back({alien->term, pick.target});
  sum->aliens.erase(alien);
  return true;
}

Probe Draft::probe_for(Term alien) {
  if (is_known(alien)) return {.known = library_.compile(alien, plan_.variables), .is_whole = true};
  const Definition& symbol = library_[alien.symbol()];
  const Probe by_head{.range = key::range(head_key(alien), key::kHeadAt)};
  if (symbol.commutes) return by_head;
  const Term argument = alien[symbol.key_argument];
  if (is_known(argument)) return {.known = library_.compile(argument, plan_.variables)};
  if (argument.is_variable() && argument != expected_sum_) return by_head;
  const Key head = head_key(argument.is_variable() ? rule_.left : argument);
  return {.range = key::range(key::of_heads(index_of(symbol.symbol), head), key::kArgumentHeadAt)};
}

/// Binds a variable of the sum that has the fewest: of those that can fail, the one that is repeated most.
bool Draft::share() {
  const auto freedom = [](const OpenSum& sum) {
    return sum.is_closed ? SIZE_MAX : sum.variables.size() + (sum.is_root ? 1 : 0);
  };
  const auto sum = std::ranges::min_element(sums_, {}, freedom);
  if (sum == sums_.end() || sum->is_closed) return false;
  const auto merit = [&](const Summand& variable) { return is_loose(variable) ? 0 : variable.count; };
  share(*sum, std::ranges::max_element(sum->variables, {}, merit) - sum->variables.begin());
  return true;
}

void Draft::share(OpenSum& sum, std::size_t index) {
  const Summand variable = sum.variables[index];
  const auto other = std::ranges::find_if(sums_, [&](const OpenSum& candidate) {
    return &candidate != &sum && std::ranges::count(candidate.variables, variable.term, &Summand::term) > 0;
  });
  const bool takes_all = sum.variables.size() == 1 && !sum.is_root;
  // A variable in sums of two symbols is a single summand in one of them.
  const bool is_single = !takes_all && other != sums_.end() && other->symbol != sum.symbol;
  if (takes_all) emit(Op::AtLeast, sum).reserved = 1;
  Instruction& instruction = emit(takes_all ? Op::Rest : (is_single ? Op::Element : Op::Share), sum);
  instruction.target = register_of(variable.term) = allocate(2);
  instruction.times = variable.count;
  if (other != sums_.end()) instruction.other = other->subject;
  if (is_single) return;
  sum.variables.erase(sum.variables.begin() + static_cast<std::ptrdiff_t>(index));
  for (const Summand& later : sum.variables) instruction.reserved += later.count;
  instruction.is_greedy = uses_[variable.term.variable()] == variable.count;
  sum.taken.push_back({instruction.target + (takes_all ? 0 : 1), variable.count});
  sum.is_closed = takes_all;
}

void Draft::add_conditions() {
  for (std::size_t i = 0; i < rule_.conditions.size(); ++i) {
    if (add_condition(rule_.conditions[i])) continue;
    is_replayed_ = needs_laziness(i);
    Instruction& search = emit(is_replayed_ ? Op::Replay : Op::Solve, kNoRegister);
    search.head = i;
    search.target = plan_.registers;
    if (is_replayed_) {
      add_condition(rule_.conditions[i]);
      continue;
    }
    for (; i < rule_.conditions.size(); ++i) {
      for (const Term side : {rule_.conditions[i].left, rule_.conditions[i].right}) {
        for (const Term variable : variables_of(side)) {
          if (register_of(variable) == kNoRegister) register_of(variable) = allocate();
        }
      }
    }
  }
}

/// A solver evaluates all that a pattern binds. That is right only for a number that a later condition reads. But a
/// variable that no pattern binds needs the solver in any case.
bool Draft::needs_laziness(std::size_t first) const {
  if (has_extra_variables(*rule_.written)) return false;
  const auto may_stay_pending = [&](Term x) {
    const Term type = rule_.variables[x.variable()].type;
    return uses_[x.variable()] == 1 || !type || !type.is(builtin::kInt);
  };
  return std::ranges::any_of(std::span(rule_.conditions).subspan(first), [&](const Condition& condition) {
    return condition.kind == Condition::Kind::Match &&
           std::ranges::any_of(variables_of(condition.left), may_stay_pending);
  });
}

/// False if it takes a search.
bool Draft::add_condition(const Condition& condition) {
  const auto [kind, left, right] = condition;
  const auto is_value = [&](Term term) {
    return is_bound(term) && (is_replayed_ || !library_.rules().may_choose(term));
  };
  const auto is_pattern = [&](Term term) {
    return condition.kind == Condition::Kind::Join &&
           all_symbols(term, [&](SymbolId symbol) { return library_[symbol].is_free && !library_[symbol].commutes; });
  };
  if (is_value(right) && (kind == Condition::Kind::Match || (is_pattern(left) && !is_pattern(right)) ||
                          (is_pattern(left) && !is_bound(left)))) {
    match_value(left, right);
  } else if (is_value(left) && is_pattern(right)) {
    match_value(right, left);
  } else if (is_value(left) && is_value(right)) {
    const Register first = allocate(2);
    for (const Register target : {first, first + 1}) {
      Instruction& evaluate = emit(Op::Evaluate, kNoRegister);
      evaluate.code = library_.compile(target == first ? left : right, plan_.variables);
      evaluate.target = target;
    }
    emit(kind == Condition::Kind::Differ ? Op::Differ : Op::Same, first).other = first + 1;
  } else {
    return false;
  }
  return true;
}

void Draft::match_value(Term pattern, Term value) {
  Instruction& instruction = emit(pattern.is_variable() && !is_bound(pattern) ? Op::Delay : Op::Evaluate, kNoRegister);
  instruction.code = library_.compile(value, plan_.variables);
  instruction.target = allocate();
  owed_.push_back({pattern, instruction.target});
  match_all();
}

/// Gives the loose variables of a closed sum their parts, if the right side wants any of them.
void Draft::hand_out(OpenSum& sum, const std::vector<std::uint32_t>& wanted) {
  if (sum.variables.empty() && sum.is_root) emit(Op::Rest, sum).target = plan_.extension = allocate();
  if (std::ranges::none_of(sum.variables, [&](const Summand& x) { return wanted[x.term.variable()] > 0; })) return;
  for (const Summand& variable : sum.variables) register_of(variable.term) = allocate();
  for (std::size_t i = 0; i < sum.variables.size(); ++i) {
    const std::size_t later = sum.variables.size() - 1 - i;
    Instruction& instruction = emit(later == 0 ? Op::Rest : (later == 1 ? Op::Halve : Op::Split), sum);
    instruction.target = register_of(sum.variables[i].term);
    instruction.reserved = later;
    sum.taken.push_back({instruction.target, 1});
    if (later == 1) instruction.other = register_of(sum.variables[++i].term);
  }
}

void Draft::describe_right_sum(const std::vector<std::uint32_t>& wanted) {
  const Code& right = *plan_.right;
  const bool is_like_left = right.kind == Code::Kind::Sum && right.callee->symbol == rule_.left.symbol();
  if (plan_.extension != kNoRegister) plan_.carried.push_back(plan_.extension);
  for (const Code& summand : is_like_left ? right.arguments : std::span(&right, 1)) {
    const auto is_source = [&](Term part) {
      return part.is_variable() && register_of(part) == summand.source && wanted[part.variable()] == 1;
    };
    if (summand.kind == Code::Kind::Variable && std::ranges::any_of(rule_.left.arguments(), is_source)) {
      plan_.carried.push_back(summand.source);
    } else {
      plan_.summands.push_back(&summand);
    }
  }
}

}  // namespace valley::ac
