#include "interp/rewrite/ac/library.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "interp/rewrite/ac/planner.hpp"
#include "interp/rewrite/ac/strictness.hpp"
#include "interp/rewrite/rulebook.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/subterms.hpp"

namespace valley::ac {
namespace {

bool is_atomic(const Signature& signature, Term type) {
  if (!type || type.is_variable()) return false;
  if (type.is(builtin::kInt) || type.is(builtin::kChar)) return true;
  const std::vector<SymbolId>& constructors = signature[type.symbol()].constructors;
  return signature[type.symbol()].kind == SymbolKind::DataType && !constructors.empty() &&
         std::ranges::all_of(constructors, [&](SymbolId id) { return signature[id].arity == 0; });
}

Definition describe(const Program& program, const Theories& theories, SymbolId id) {
  const Symbol& symbol = program.signature[id];
  const bool is_closure = symbol.kind == SymbolKind::Closure;
  const bool is_data = symbol.kind == SymbolKind::Constructor || builds_values_modulo(program, id);
  return {.symbol = id,
          .arity = symbol.arity,
          .builtin = symbol.builtin,
          .is_ac = theories.is_ac(id),
          .commutes = theories.commutes(id),
          .is_free = program.is_free(id) || (theories.commutes(id) && program.rules_of(id).empty()),
          .contents = is_closure ? kHasClosure : (is_data ? Contents{0} : kHasStuckCall)};
}

/// Whether it is a constant that takes work to compute, which the machine would do again at each call.
bool is_computed_constant(const Program& program, SymbolId symbol) {
  if (program.signature[symbol].arity > 0) return false;
  const auto is_call = [&](Term part) { return part.arity() > 0 && !program.rules_of(part.symbol()).empty(); };
  return std::ranges::any_of(program.rules_of(symbol),
                             [&](std::uint32_t index) { return has_subterm(program.rules()[index].right, is_call); });
}

void gather_summands(Term term, SymbolId symbol, std::vector<Term>& summands) {
  if (!term.is(symbol)) return summands.push_back(term);
  check_depth();
  for (const Term argument : term.arguments()) gather_summands(argument, symbol, summands);
}

}  // namespace

Library::Library(Rulebook& rules)
    : rules_(rules),
      program_(rules.program()),
      terms_(&program_.terms),
      modulo_(rules.theories(), terms_),
      unsuited_(program_, [this](SymbolId symbol) {
        return (*this)[symbol].commutes || rules_.may_choose(symbol, false) || is_computed_constant(program_, symbol);
      }) {
  for (std::uint32_t i = 0; i < program_.signature.size(); ++i) {
    definitions_.push_back(describe(program_, modulo_.theories(), SymbolId{i}));
  }
  choose_key_arguments();
  true_ = Ref(code_of(terms_.apply(builtin::kTrue)).constant);
  false_ = Ref(code_of(terms_.apply(builtin::kFalse)).constant);
}

/// Each summand of a pattern votes for those of its arguments that are likely to be known when it is looked for.
void Library::choose_key_arguments() {
  std::map<SymbolId, std::vector<std::uint32_t>> votes;
  const auto poll = [&](Term sum, const std::vector<std::uint32_t>& uses) {
    for (const Term summand : sum.arguments()) {
      if (summand.arity() < 2 || (*this)[summand.symbol()].commutes) continue;
      std::vector<std::uint32_t>& tally = votes[summand.symbol()];
      tally.resize(summand.arity());
      for (std::size_t i = 0; i < tally.size(); ++i) {
        const auto is_repeated = [&](Term variable) { return uses[variable.variable()] > 1; };
        if (std::ranges::all_of(variables_of(summand[i]), is_repeated)) tally[i] += summand[i].is_ground() ? 1 : 4;
      }
    }
  };
  for (const Rule& written : program_.rules()) {
    if (!has_patterns_modulo(modulo_.theories(), written)) continue;
    const Rule rule = with_nonlinear_patterns(modulo_, written);
    std::vector<Term> patterns{rule.left};
    for (const Condition& condition : rule.conditions) {
      if (condition.kind == Condition::Kind::Match) patterns.push_back(condition.left);
    }
    const std::vector<std::uint32_t> uses = count_occurrences(patterns, rule.variables.size());
    visit_subterms(terms_.apply(builtin::kList, patterns), [&](Term part) {
      if (modulo_.theories().is_sum(part)) poll(part, uses);
      return true;
    });
  }
  for (const auto& [symbol, tally] : votes) {
    (*this)[symbol].key_argument = std::ranges::max_element(tally) - tally.begin();
  }
}

void Library::make_plans(Definition& definition) {
  const Symbol& symbol = program_.signature[definition.symbol];
  definition.has_atomic_result = is_atomic(program_.signature, symbol.result);
  for (std::size_t i = 0; i < std::min<std::size_t>(symbol.parameters.size(), 64); ++i) {
    if (is_atomic(program_.signature, symbol.parameters[i])) definition.atomic |= std::uint64_t{1} << i;
  }
  analyse_strictness(*this, definition.symbol);
  plan_rules(*this, definition);
  std::uint32_t registers = std::max(definition.arity, 1U);
  for (const auto* plans :
       {&definition.ordinary, &definition.otherwise, &definition.anchored, &definition.unanchored}) {
    for (const Plan& plan : *plans) registers = std::max(registers, plan.registers);
  }
  definition.registers = registers;
}

bool Library::is_global(const Definition& definition) {
  return definition.arity == 0 && !definition.is_free && !rules_.may_choose(definition.symbol, false);
}

const Code* Library::compile(Term term, std::span<const Register> variables, std::span<const std::uint32_t> uses) {
  const Code code = code_of(term, variables, uses);
  return code_.emplace_back(1, code).data();
}

Code Library::constant(Ref node) {
  return {.kind = Code::Kind::Constant, .constant = constants_.emplace_back(std::move(node)).get()};
}

Code Library::code_of(Term term, std::span<const Register> variables, std::span<const std::uint32_t> uses) {
  using Kind = Code::Kind;
  if (term.is_variable()) {
    return {Kind::Variable, !uses.empty() && uses[term.variable()] == 1, variables[term.variable()]};
  }
  if (term.is_literal()) return constant(make_literal(pool, term));
  check_depth();
  Definition& callee = (*this)[term.symbol()];
  std::vector<Term> summands;
  if (callee.is_ac) gather_summands(term, term.symbol(), summands);
  std::vector<Code> arguments;
  for (const Term part : callee.is_ac ? summands : term.arguments())
    arguments.push_back(code_of(part, variables, uses));

  Kind kind = callee.is_ac ? Kind::Sum : (callee.is_free ? Kind::Construct : Kind::Call);
  if (callee.builtin >= Builtin::Add && callee.builtin <= Builtin::GreaterEqual) kind = Kind::Primitive;
  if (is_global(callee)) kind = Kind::Global;
  const bool is_truth = term.is(builtin::kTrue) || term.is(builtin::kFalse);
  if (is_truth || (kind == Kind::Construct &&
                   std::ranges::all_of(arguments, [](const Code& part) { return part.kind == Kind::Constant; }))) {
    Ref node = make_application(pool, callee, arguments.size());
    for (std::size_t i = 0; i < arguments.size(); ++i) node->arguments()[i] = Ref(arguments[i].constant);
    seal(node.get(), callee);
    return constant(std::move(node));
  }
  return {.kind = kind, .callee = &callee, .arguments = code_.emplace_back(std::move(arguments))};
}

}  // namespace valley::ac
