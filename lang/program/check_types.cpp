#include "lang/program/check_types.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

#include "lang/program/show.hpp"

namespace valley {
namespace {

using Kind = Expression::Kind;
using Outcome = Types::Outcome;

/// Why a type is expected.
struct Reason {
  enum class Role : std::uint8_t { None, Argument, Result, Sides, Condition, Branch, Item, Within, Pattern, Applied };

  Role role = Role::None;
  /// Of an Argument, what is Within one, or a Result: the call.
  const Expression* call = nullptr;
  std::uint32_t position = 0;
};

using Role = Reason::Role;

/// Only what does no work is generalised: any other value might be a logic variable, which has one type.
bool is_value(const Expression& expression) {
  return expression.kind == Kind::Lambda || expression.kind == Kind::Function ||
         (expression.kind == Kind::List && expression.parts.empty());
}

/// Whether it has the shape `c ? a : b`.
bool looks_conditional(const Expression& call) {
  return call.symbol == builtin::kChoice && call[1].kind == Kind::Call && call[1].symbol == builtin::kCons;
}

/// Whether the text of some types has this name as a whole word.
bool mentions(std::string_view types, std::string_view name) {
  constexpr std::string_view kBreaks = " `(),.";
  for (std::size_t start = 0; start < types.size();) {
    const std::size_t end = std::min(types.find_first_of(kBreaks, start), types.size());
    if (types.substr(start, end - start) == name) return true;
    start = end + 1;
  }
  return false;
}

class Checker {
 public:
  Checker(Clause& clause, const Profiles& group, SymbolId numeral_type, Types& types, Context& context)
      : clause_(clause), group_(group), numeral_type_(numeral_type), types_(types), context_(context) {}

  std::vector<Expression*> check_clause() {
    const bool is_claim = clause_.left != nullptr && clause_.right == nullptr && clause_.item->form != Form::Eval;
    const Type type = is_claim ? named(builtin::kBool) : clause_.is_rule() ? left_side(*clause_.left) : types_.fresh();
    if (clause_.left != nullptr && !clause_.is_rule()) check(*clause_.left, type, {Role::Condition});
    for (const Test& test : clause_.tests) check_test(test);
    const bool has_head = clause_.is_rule() && clause_.left->kind == Kind::Call;
    if (clause_.right != nullptr) check(*clause_.right, type, {has_head ? Role::Result : Role::Sides, clause_.left});
    return std::move(numerals_);
  }

 private:
  /// A rule serves every use of its head, so it must fit the head's declared type in full generality.
  Type left_side(Expression& left) {
    const Type type = types_.fresh();
    Instance instance;
    if (left.kind == Kind::Call && !group_.contains(left.symbol)) {
      profile(left.symbol, instance);
      for (Type& parameter : instance.variables) parameter = types_.rigid();
      instance.subterms.clear();
      call(left, type, {}, instance);
    } else if (left.kind == Kind::List) {
      check(left, types_.apply(builtin::kList, std::vector{types_.rigid()}), {});
      return left.type;
    } else {
      check(left, type, {});
    }
    return type;
  }

  void check_test(const Test& test) {
    if (test.right == nullptr) return check(*test.left, named(builtin::kBool), {Role::Condition});
    const Type type = types_.fresh();
    const bool is_match = test.kind == Condition::Kind::Match;
    check(is_match ? *test.right : *test.left, type, {});
    check(is_match ? *test.left : *test.right, type, {is_match ? Role::Pattern : Role::Sides});
  }

  void check(Expression& expression, Type expected, const Reason& reason) {
    check_depth();
    expression.type = expected;
    Instance instance;
    switch (expression.kind) {
      case Kind::Variable: return variable(expression, reason);
      case Kind::Constant: return expect(expression, type_of_constant(expression.term), reason);
      case Kind::Numeral: return numeral(expression, reason);
      case Kind::Call:
        if (!is_sign_of_integer(expression)) return call(expression, expected, reason, instance);
        take_as_integer(expression);
        return check(expression, expected, reason);
      case Kind::Function: return expect(expression, function_of(profile(expression.symbol, instance)), reason);
      case Kind::Apply: return apply(expression, reason);
      case Kind::List: return list(expression, reason, instance);
      case Kind::If: return conditional(expression, reason);
      case Kind::Let: return let(expression, reason);
      case Kind::Lambda: return lambda(expression, reason, instance);
    }
  }

  /// Whether it is a file's own sign, for another type, where an Int is due: the `-7` of `fromInt(-7)` in a ring.
  bool is_sign_of_integer(const Expression& call) {
    const Symbol& symbol = context_.program.signature[call.symbol];
    return symbol.arity == 1 && symbol.name == "-" && symbol.result && symbol.result.is_application() &&
           symbol.result.symbol() != builtin::kInt && types_.symbol_of(call.type) == builtin::kInt;
  }

  void take_as_integer(Expression& sign) {
    Expression& operand = sign[0];
    if (operand.kind == Kind::Numeral) {
      const Numeral negated{operand.numeral->digits, !operand.numeral->negative, operand.numeral->in_pattern};
      sign = {.kind = Kind::Numeral, .span = sign.span, .numeral = context_.arena.make(negated)};
      return;
    }
    Expression* zero = context_.arena.make(
        Expression{.kind = Kind::Constant, .span = sign.span, .term = context_.program.terms.integer(0)});
    sign.symbol = builtin::kSubtract;
    sign.parts = context_.arena.copy<Expression*>(std::array{zero, &operand});
  }

  void variable(Expression& expression, const Reason& reason) {
    Binder& binder = clause_.binders[expression.binder];
    if (binder.type != kNoType) {
      return expect(expression, binder.is_general ? types_.specialize(binder.type) : binder.type, reason);
    }
    binder.type = expression.type;
    if (binder.depth == 0) types_.pin(binder.type);
  }

  void numeral(Expression& expression, const Reason& reason) {
    if (types_.symbol_of(expression.type) != builtin::kInt) expect(expression, types_.numeric(), reason);
    numerals_.push_back(&expression);
  }

  void call(Expression& call, Type expected, const Reason& reason, Instance& instance) {
    call.type = expected;
    const Symbol& symbol = context_.program.signature[call.symbol];
    const std::vector<Type>* inferred = symbol.result ? nullptr : &group_.at(call.symbol);
    if (inferred != nullptr) {
      expect(call, inferred->back(), reason);
    } else {
      expect(call, symbol.result, instance, reason);
    }
    for (std::uint32_t i = 0; i < call.parts.size(); ++i) {
      const Type parameter = inferred != nullptr ? (*inferred)[i] : types_.instantiate(symbol.parameters[i], instance);
      check(call[i], parameter, {Role::Argument, &call, i});
    }
  }

  void apply(Expression& expression, const Reason& reason) {
    std::vector<Type> parts(expression.parts.size());
    for (Type& part : parts) part = types_.fresh();
    check(expression[0], function_of(parts), {Role::Applied});
    expect(expression, parts.back(), reason);
    for (std::size_t i = 1; i < expression.parts.size(); ++i) check(expression[i], parts[i - 1], {});
  }

  void list(Expression& expression, const Reason& reason, Instance& instance) {
    expect(expression, context_.program.signature[builtin::kNil].result, instance, reason);
    const bool is_in_argument = reason.role == Role::Argument || reason.role == Role::Within;
    const Reason first = is_in_argument ? Reason{Role::Within, reason.call, reason.position} : Reason{};
    for (Expression* item : expression.parts) {
      check(*item, instance.variables[0], item == expression.parts[0] ? first : Reason{Role::Item});
    }
  }

  void conditional(Expression& expression, const Reason& reason) {
    const bool is_demanded = types_.symbol_of(expression.type).has_value();
    check(expression[0], named(builtin::kBool), {Role::Condition});
    check(expression[1], expression.type, reason);
    check(expression[2], expression.type, is_demanded ? reason : Reason{Role::Branch});
  }

  void let(Expression& expression, const Reason& reason) {
    const bool is_general = expression[0].kind == Kind::Variable && is_value(expression[1]);
    if (is_general) types_.enter_binding();
    const Type type = types_.fresh();
    check(expression[1], type, {});
    check(expression[0], type, {Role::Pattern});
    if (is_general) {
      types_.leave_binding(type);
      clause_.binders[expression[0].binder].is_general = true;
    }
    check(expression[2], expression.type, reason);
  }

  void lambda(Expression& expression, const Reason& reason, Instance& instance) {
    expect(expression, context_.families.function_type(expression.parts.size() - 1), instance, reason);
    for (std::size_t i = 0; i < expression.parts.size(); ++i) check(expression[i], instance.variables[i], {});
  }

  Type named(SymbolId type) {
    Instance none;
    return types_.instantiate(context_.program.terms.apply(type), none);
  }

  Type type_of_constant(Term constant) {
    if (constant.is_literal()) return named(constant.is_integer() ? builtin::kInt : builtin::kChar);
    return types_.apply(builtin::kList, std::vector{named(builtin::kChar)});
  }

  std::vector<Type> profile(SymbolId id, Instance& instance) {
    const Symbol& symbol = context_.program.signature[id];
    if (!symbol.result) return group_.at(id);
    std::vector<Type> parts;
    for (const Term parameter : symbol.parameters) parts.push_back(types_.instantiate(parameter, instance));
    parts.push_back(types_.instantiate(symbol.result, instance));
    return parts;
  }

  Type function_of(const std::vector<Type>& profile) {
    return types_.apply(context_.families.function_type(profile.size() - 1).symbol(), profile);
  }

  void expect(const Expression& expression, Type actual, const Reason& reason) {
    const Outcome outcome = types_.unify(actual, expression.type);
    if (outcome != Outcome::Unified) mismatch(expression, actual, reason, outcome);
  }

  void expect(const Expression& expression, Term actual, Instance& instance, const Reason& reason) {
    const Outcome outcome = types_.match(actual, expression.type, instance);
    if (outcome != Outcome::Unified) mismatch(expression, types_.instantiate(actual, instance), reason, outcome);
  }

  [[noreturn]] void mismatch(const Expression& expression, Type actual, const Reason& reason, Outcome outcome) {
    Freezer freezer(types_, context_.program.terms, numeral_type_);
    const auto shown = [&](Type type) {
      return fmt::format("`{}`", show_type(context_.program.signature, freezer.freeze(type)));
    };
    const std::string wanted = shown(expression.type);
    const std::string found = types_.is_numeric(actual) ? "is a number, such as an `Int`" : "has type " + shown(actual);
    Notes notes;
    if (reason.role != Role::None) notes.push_back(explain(reason));
    if (outcome == Outcome::Infinite) notes.emplace_back("no type can be a part of itself");
    if (freezer.met_rigid()) notes.emplace_back("the rule must hold for every type that its head's declaration allows");
    const std::set clash{types_.symbol_of(actual), types_.symbol_of(expression.type)};
    if (numeral_type_ != builtin::kInt && clash.contains(builtin::kInt) && clash.contains(numeral_type_)) {
      notes.push_back(
          fmt::format("in this file, a numeral is a {} unless its place or a signature demands another type",
                      quote(context_.program.signature[numeral_type_].name)));
    }
    if (clash.contains(builtin::kInt) || types_.is_numeric(actual) || types_.is_numeric(expression.type))
      add_operator_notes(expression, reason, clash.contains(builtin::kList), notes);
    if (clash.contains(builtin::kBool) && reason.role == Role::Argument && looks_conditional(*reason.call))
      notes.emplace_back("`?` is a choice; for `c ? a : b`, write `if c then a else b`");
    add_constant_note(expression, wanted + found, notes);
    if (expression.kind == Kind::Function && wanted.find(kFunctionTypeName) == std::string::npos) {
      notes.push_back(fmt::format("{} alone is the function of that name: give it arguments, or rename the variable",
                                  quote(context_.sources.text(expression.span))));
    }
    fail(expression.span,
         fmt::format("expected {}, but {} {}", wanted, quote(context_.sources.text(expression.span)), found), notes);
  }

  /// For a clash with Int at an arithmetic operator, be it the expression or the call around it.
  void add_operator_notes(const Expression& expression, const Reason& reason, bool is_list, Notes& notes) const {
    for (const Expression* call : {&expression, reason.role == Role::Argument ? reason.call : nullptr}) {
      if (call == nullptr || call->kind != Kind::Call || call->parts.size() != 2) continue;
      const Symbol& symbol = context_.program.signature[call->symbol];
      if (symbol.name != "+" && symbol.name != "-" && symbol.name != "*") continue;
      if (symbol.builtin == Builtin::None) {
        return notes.push_back(
            fmt::format("this `{0}` hides that of `Int`, which is written `prelude.{0}`", symbol.name));
      }
      if (is_list && symbol.name == "+") notes.emplace_back("`++` joins lists and text");
      return;
    }
  }

  /// A constant of one letter, whose type is among those that clash, may have been meant as a variable.
  void add_constant_note(const Expression& expression, std::string_view types, Notes& notes) const {
    std::vector<const Expression*> due{&expression};
    if (clause_.is_rule()) due.insert(due.begin(), clause_.left->parts.begin(), clause_.left->parts.end());
    const Signature& signature = context_.program.signature;
    while (!due.empty()) {
      const Expression& part = *due.back();
      due.pop_back();
      if (&part != &expression) due.insert(due.end(), part.parts.begin(), part.parts.end());
      if (part.kind != Kind::Call || !part.parts.empty()) continue;
      const Symbol& symbol = signature[part.symbol];
      if (symbol.name.size() != 1 || !symbol.result || symbol.result.is_variable()) continue;
      if (!mentions(types, signature[symbol.result.symbol()].name)) continue;
      return notes.push_back(fmt::format("{} is a constant here, and no variable", quote(symbol.name)));
    }
  }

  std::string explain_within(const Expression& call, std::uint32_t position) const {
    const Symbol& symbol = context_.program.signature[call.symbol];
    if (!symbol.result || symbol.origin == Origin::Tuple) return "it is an item of a list";
    return fmt::format("it is within argument {} of {}, which takes `{}` there", position + 1, quote(symbol.name),
                       show_type(context_.program.signature, symbol.parameters[position]));
  }

  std::string explain(const Reason& reason) const {
    switch (reason.role) {
      case Role::Argument: return explain_argument(*reason.call, reason.position);
      case Role::Within: return explain_within(*reason.call, reason.position);
      case Role::Result:
        return fmt::format("that is the type of what {} gives",
                           quote(context_.program.signature[reason.call->symbol].name));
      case Role::Sides: return "both sides must have the same type";
      case Role::Condition: return "this place needs a truth value";
      case Role::Branch: return "both branches of an `if` must have the same type";
      case Role::Item: return "all items of a list must have the same type";
      case Role::Pattern: return "a pattern must have the type of the value that it matches";
      default: return "it is applied to arguments here, so it must be a function of them";
    }
  }

  std::string explain_argument(const Expression& call, std::uint32_t position) const {
    const Symbol& symbol = context_.program.signature[call.symbol];
    if (symbol.origin == Origin::Tuple) return fmt::format("it is item {} of a tuple", position + 1);
    if (symbol.fixity)
      return fmt::format("it is the {} operand of {}", position == 0 ? "left" : "right", quote(symbol.name));
    return fmt::format("it is argument {} of {}", position + 1, quote(symbol.name));
  }

  Clause& clause_;
  const Profiles& group_;
  SymbolId numeral_type_;
  Types& types_;
  Context& context_;
  std::vector<Expression*> numerals_;
};

}  // namespace

std::vector<Expression*> check_types(Clause& clause, const Profiles& group, SymbolId numeral_type, Types& types,
                                     Context& context) {
  return Checker(clause, group, numeral_type, types, context).check_clause();
}

}  // namespace valley
