#include "interp/induct/typing.hpp"

#include "lang/term/deep_stack.hpp"

namespace valley::induct {

Typing::Typing(Program& program, const Rule& rule, bool as_declared) : program_(program) {
  Substitution renaming;
  for (const Variable& variable : rule.variables) {
    variables_.push_back(as_declared && variable.type ? instance(variable.type, renaming) : fresh());
  }
  for (std::uint32_t i = 0; i < count_; ++i) parameters_.push_back(program.terms.variable(i));
  const auto add = [&](Term left, Term right) {
    const Term type = fresh();
    sides_.push_back(infer(left, type));
    sides_.push_back(infer(right, type));
  };
  add(rule.left, rule.right);
  for (const auto& [kind, left, right] : rule.conditions) {
    kind == Condition::Kind::Match ? add(right, left) : add(left, right);
  }
}

Term Typing::ground(Term type) const {
  const Term integer = program_.terms.apply(builtin::kInt);
  return map_variables(program_.terms, solved_.resolve(program_.terms, type), [&](Term) { return integer; });
}

Term Typing::instance(Term type, Substitution& renaming) {
  return map_variables(program_.terms, type, [&](Term parameter) {
    if (!renaming[parameter.variable()]) renaming.bind(parameter.variable(), fresh());
    return renaming[parameter.variable()];
  });
}

Typing::Tree Typing::infer(Term term, Term type) {
  check_depth();
  Tree tree{term, type};
  const auto expect = [&](Term found) { is_consistent_ = is_consistent_ && unify(type, found, solved_); };
  if (term.is_variable()) {
    expect(variables_[term.variable()]);
  } else if (term.is_literal()) {
    expect(program_.terms.apply(term.is_integer() ? builtin::kInt : builtin::kChar));
  } else {
    const Symbol& symbol = program_.signature[term.symbol()];
    is_consistent_ = is_consistent_ && symbol.result && symbol.parameters.size() == term.arity();
    if (!is_consistent_) return tree;
    Substitution renaming;
    expect(instance(symbol.result, renaming));
    for (std::size_t i = 0; i < term.arity(); ++i) {
      tree.arguments.push_back(infer(term[i], instance(symbol.parameters[i], renaming)));
    }
  }
  return tree;
}

}  // namespace valley::induct
