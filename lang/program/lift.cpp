#include "lang/program/lift.hpp"

#include <fmt/core.h>

#include <unordered_map>

namespace valley {
namespace {

using Kind = Expression::Kind;

/// A rule in the making. It numbers its variables as it meets them.
struct Draft {
  Rule rule;
  std::unordered_map<BinderId, Term> variables;
};

Statement::Kind statement_kind(Form form) {
  switch (form) {
    case Form::Eval: return Statement::Kind::Eval;
    case Form::Assert: return Statement::Kind::Assert;
    case Form::Solve: return Statement::Kind::Solve;
    case Form::Prove: return Statement::Kind::Prove;
    case Form::Complete: return Statement::Kind::Complete;
    default: return Statement::Kind::Check;
  }
}

class Lifter {
 public:
  Lifter(const Clause& clause, Types& types, Context& context)
      : clause_(clause), context_(context), program_(context.program), freezer_(types, program_.terms) {}

  void lift() {
    Draft draft{{.otherwise = clause_.otherwise, .span = clause_.item->span}};
    const bool is_statement = !clause_.is_rule() && !clause_.is_equation();
    for (BinderId binder = 0; is_statement && binder < clause_.binders.size(); ++binder) {
      if (clause_.binders[binder].depth == 0) variable(binder, draft);
    }
    Rule& rule = draft.rule;
    if (clause_.left != nullptr) rule.left = lower(*clause_.left, draft);
    for (const Test& test : clause_.tests) add_conditions(test, draft);
    if (clause_.right != nullptr) rule.right = lower(*clause_.right, draft);

    if (is_statement) return add_statement(std::move(rule));
    if (clause_.is_equation()) return program_.equations.push_back(std::move(rule));
    if (rule.left.is_literal()) fail(clause_.left->span, "a number or a character cannot be rewritten");
    program_.add_rule(std::move(rule));
  }

 private:
  void add_statement(Rule parts) {
    const Statement::Kind kind = statement_kind(clause_.item->form);
    if (parts.left && !parts.right && kind != Statement::Kind::Eval) parts.right = program_.terms.apply(builtin::kTrue);
    program_.statements.push_back({kind, parts.left, parts.right, std::move(parts.conditions),
                                   std::move(parts.variables), clause_.options, parts.span});
  }

  void add_conditions(const Test& test, Draft& draft) {
    const bool is_match = test.kind == Condition::Kind::Match && is_structural(*test.left, test.first_new, draft);
    std::vector<std::pair<Term, const Expression*>> rest;
    const Term left = is_match ? linear_pattern(*test.left, test.first_new, draft, rest) : lower(*test.left, draft);
    const Term right = test.right != nullptr ? lower(*test.right, draft) : program_.terms.apply(builtin::kTrue);
    draft.rule.conditions.push_back({is_match ? Condition::Kind::Match : Condition::Kind::Join, left, right});
    for (const auto& [stand_in, part] : rest) {
      draft.rule.conditions.push_back({Condition::Kind::Join, stand_in, lower(*part, draft)});
    }
  }

  /// Whether a Match can test the root of this pattern.
  bool is_structural(const Expression& pattern, BinderId first_new, const Draft& draft) const {
    const auto is_constructor = [&](SymbolId id) {
      const Symbol& symbol = program_.signature[id];
      return symbol.kind == SymbolKind::Constructor || symbol.theory == Theory::AssociativeCommutative;
    };
    switch (pattern.kind) {
      case Kind::Variable: return pattern.binder >= first_new && !draft.variables.contains(pattern.binder);
      case Kind::Call: return is_constructor(pattern.symbol);
      case Kind::Numeral: return pattern.term.is_literal() || is_constructor(pattern.term.symbol());
      default: return pattern.kind == Kind::Constant || pattern.kind == Kind::List;
    }
  }

  /// Puts a new variable for each part that is not structural, and lists both in `rest`.
  Term linear_pattern(const Expression& pattern, BinderId first_new, Draft& draft,
                      std::vector<std::pair<Term, const Expression*>>& rest) {
    check_depth();
    if (!is_structural(pattern, first_new, draft)) {
      const Term stand_in = new_variable(fmt::format("v'{}", draft.rule.variables.size()), pattern.type, draft);
      return rest.emplace_back(stand_in, &pattern).first;
    }
    if (pattern.parts.empty()) return lower(pattern, draft);
    std::vector<Term> parts;
    for (const Expression* part : pattern.parts) parts.push_back(linear_pattern(*part, first_new, draft, rest));
    return pattern.kind == Kind::List ? list(parts) : program_.terms.apply(pattern.symbol, parts);
  }

  Term lower(const Expression& expression, Draft& draft) {
    check_depth();
    TermStore& terms = program_.terms;
    switch (expression.kind) {
      case Kind::Variable: return variable(expression.binder, draft);
      case Kind::Call: return terms.apply(expression.symbol, lower_all(expression.parts, draft));
      case Kind::Function: return terms.apply(context_.families.closure(expression.symbol));
      case Kind::Apply:
        return terms.apply(context_.families.apply(expression.parts.size() - 1), lower_all(expression.parts, draft));
      case Kind::List: return list(lower_all(expression.parts, draft));
      case Kind::If: return lift_if(expression, draft);
      case Kind::Let: return lift_let(expression, draft);
      case Kind::Lambda: return lift_lambda(expression, draft);
      default: return expression.term;
    }
  }

  std::vector<Term> lower_all(std::span<Expression* const> parts, Draft& draft) {
    std::vector<Term> terms;
    terms.reserve(parts.size());
    for (const Expression* part : parts) terms.push_back(lower(*part, draft));
    return terms;
  }

  Term list(const std::vector<Term>& items) {
    Term list = program_.terms.apply(builtin::kNil);
    for (std::size_t i = items.size(); i-- > 0;) list = program_.terms.apply(builtin::kCons, {items[i], list});
    return list;
  }

  // These three keep their drafts out of the frame of `lower`, which may be nested very deeply.

  [[gnu::noinline]] Term lift_if(const Expression& expression, Draft& draft) {
    const SymbolId function = add_function(Origin::If, {expression[0].type}, expression.captures, expression.type);
    for (const SymbolId truth : {builtin::kTrue, builtin::kFalse}) {
      Draft branch;
      const Term left = call(function, {program_.terms.apply(truth)}, expression.captures, branch);
      add_rule(left, lower(expression[truth == builtin::kTrue ? 1 : 2], branch), expression.span, branch);
    }
    return call(function, {lower(expression[0], draft)}, expression.captures, draft);
  }

  [[gnu::noinline]] Term lift_let(const Expression& expression, Draft& draft) {
    const SymbolId function = add_function(Origin::Let, {expression[1].type}, expression.captures, expression.type);
    if (expression[0].kind == Kind::Variable) {
      Draft body;
      const Term left = call(function, {lower(expression[0], body)}, expression.captures, body);
      add_rule(left, lower(expression[2], body), expression.span, body);
    } else {
      define_lazy_let(function, expression);
    }
    return call(function, {lower(expression[1], draft)}, expression.captures, draft);
  }

  [[gnu::noinline]] Term lift_lambda(const Expression& expression, Draft& draft) {
    const auto patterns = expression.parts.first(expression.parts.size() - 1);
    const Expression& result = *expression.parts.back();
    const SymbolId function = add_function(Origin::Lambda, {}, expression.captures, result.type);
    Symbol closure = program_.signature[function];
    closure.kind = SymbolKind::Closure;
    closure.result = freezer_.freeze(expression.type);
    closure.target = function;

    Draft body;
    std::vector<Term> arguments;
    for (const BinderId binder : expression.captures) arguments.push_back(variable(binder, body));
    for (const Expression* pattern : patterns) {
      arguments.push_back(lower(*pattern, body));
      program_.signature[function].parameters.push_back(freezer_.freeze(pattern->type));
      ++program_.signature[function].arity;
    }
    add_rule(program_.terms.apply(function, arguments), lower(result, body), expression.span, body);
    return call(program_.signature.add(std::move(closure)), {}, expression.captures, draft);
  }

  /// `let (a, b) = v in e` is `let a = first(v), b = second(v) in e`, so nothing looks at v before a or b is needed.
  void define_lazy_let(SymbolId function, const Expression& let) {
    std::vector<BinderId> bound;
    collect_named(let[0], bound);
    Draft outer;
    Draft inner;
    const Term value = new_variable("v'", let[0].type, outer);
    const Term left = call(function, {value}, let.captures, outer);
    std::vector<Type> types;
    std::vector<Term> selections;
    std::vector<Term> parameters;
    for (const BinderId binder : bound) {
      types.push_back(clause_.binders[binder].type);
      selections.push_back(program_.terms.apply(add_selector(let[0], binder), {value}));
      parameters.push_back(variable(binder, inner));
    }
    const SymbolId body = add_function(Origin::Let, types, let.captures, let.type);
    add_rule(left, call(body, selections, let.captures, outer), let.span, outer);

    const Term inner_left = call(body, parameters, let.captures, inner);
    const Term right = lower(let[2], inner);
    Draft written = inner;
    add_rule(inner_left, right, let.span, inner);
    written.rule.left = call(function, {lower(let[0], written)}, let.captures, written);
    written.rule.right = right;
    program_.lazy_lets[function] = std::move(written.rule);
  }

  SymbolId add_selector(const Expression& pattern, BinderId binder) {
    const SymbolId selector = add_function(Origin::Let, {pattern.type}, {}, clause_.binders[binder].type);
    Draft draft;
    const Term left = program_.terms.apply(selector, {lower(pattern, draft)});
    add_rule(left, variable(binder, draft), pattern.span, draft);
    return selector;
  }

  void collect_named(const Expression& pattern, std::vector<BinderId>& binders) const {
    check_depth();
    if (pattern.kind == Kind::Variable && clause_.binders[pattern.binder].name != "_")
      binders.push_back(pattern.binder);
    for (const Expression* part : pattern.parts) collect_named(*part, binders);
  }

  SymbolId add_function(Origin origin, const std::vector<Type>& first, std::span<const BinderId> captures,
                        Type result) {
    Symbol symbol{.name = origin == Origin::If ? "if" : origin == Origin::Let ? "let" : "lambda", .origin = origin};
    for (const Type type : first) symbol.parameters.push_back(freezer_.freeze(type));
    for (const BinderId binder : captures) symbol.parameters.push_back(freezer_.freeze(clause_.binders[binder].type));
    symbol.arity = static_cast<std::uint32_t>(symbol.parameters.size());
    symbol.captured = static_cast<std::uint32_t>(captures.size());
    symbol.result = freezer_.freeze(result);
    return program_.signature.add(std::move(symbol));
  }

  void add_rule(Term left, Term right, Span span, Draft& draft) {
    program_.add_rule({.left = left, .right = right, .variables = std::move(draft.rule.variables), .span = span});
  }

  Term call(SymbolId function, std::vector<Term> arguments, std::span<const BinderId> captures, Draft& draft) {
    for (const BinderId binder : captures) arguments.push_back(variable(binder, draft));
    return program_.terms.apply(function, arguments);
  }

  Term variable(BinderId id, Draft& draft) {
    Term& known = draft.variables[id];
    if (!known) known = new_variable(clause_.binders[id].name, clause_.binders[id].type, draft);
    return known;
  }

  Term new_variable(std::string_view name, Type type, Draft& draft) {
    draft.rule.variables.push_back({std::string(name), freezer_.freeze(type)});
    return program_.terms.variable(static_cast<std::uint32_t>(draft.rule.variables.size() - 1));
  }

  const Clause& clause_;
  Context& context_;
  Program& program_;
  Freezer freezer_;
};

}  // namespace

void lift(const Clause& clause, Types& types, Context& context) { Lifter(clause, types, context).lift(); }

}  // namespace valley
