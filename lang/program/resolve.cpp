#include "lang/program/resolve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "lang/program/name_errors.hpp"
#include "lang/program/variables.hpp"
#include "lang/syntax/token.hpp"

namespace valley {
namespace {

using Kind = Expression::Kind;

/// What becomes of a bare name that is neither a variable in reach nor a constant.
enum class Place : std::uint8_t {
  /// A rule's left side: it is a new variable, even if a function has that name.
  Left,
  /// The same, in a place that may hold any term: before `<-`, or on the left of an equation.
  Pattern,
  /// A condition or a statement: it is a function if there is one, and else a new variable.
  Open,
  /// A rule's right side: it is a function if there is one, and else an error.
  Closed,
};

[[noreturn]] void refuse_pattern(const Syntax& pattern) {
  fail(pattern.span, "this pattern may hold only constructors, literals and variables",
       {"a local function is written `let f = \\x -> ... in ...`"});
}

class Resolver {
 public:
  Resolver(const Scope& scope, Context& context) : scope_(scope), context_(context) {}

  Clause resolve(const Syntax& item) {
    clause_.item = &item;
    if (item.form == Form::Rule) {
      rule(item);
    } else if (item.form == Form::Equation) {
      equation(item);
    } else {
      statement(item);
    }
    if (!only_applied_.empty()) errors_.unknown_function(*only_applied_.begin()->second, clause_.binders);
    errors_.check_recursion();
    return std::move(clause_);
  }

 private:
  void rule(const Syntax& item) {
    if (item[0].form == Form::Wildcard) fail(item[0].span, "a left side cannot be a variable");
    if (item[0].form == Form::String) fail(item[0].span, "a string cannot be rewritten");
    errors_.check_head(item[0]);
    clause_.left = term(item[0], Place::Left);
    clause_.otherwise = item.parts.back()->form == Form::Otherwise;
    for (const Syntax* part : item.parts.subspan(2, item.parts.size() - (clause_.otherwise ? 3 : 2))) condition(*part);
    clause_.right = term(item[1], Place::Closed);
  }

  void equation(const Syntax& item) {
    clause_.left = term(item[0], Place::Pattern);
    for (const Syntax* part : item.parts.subspan(2)) condition(*part);
    uses_of_first_ = 0;
    clause_.right = term(item[1], Place::Open);
    if (clause_.left->kind == Kind::Variable && clause_.tests.empty() && uses_of_first_ == 0) {
      context_.report.warn(
          item[0].span,
          fmt::format("{} is a variable here, so this says that all values are equal", quote(item[0].text)),
          {fmt::format("to define a constant, write {}", quote(fmt::format("{} -> ...", item[0].text)))});
    }
  }

  void statement(const Syntax& item) {
    for (const Syntax* part : item.parts) {
      if (part->form == Form::Option) {
        option(*part);
      } else if (item.form == Form::Solve || clause_.left != nullptr) {
        condition(*part);
      } else {
        const Test claim = test(*part);
        clause_.left = claim.left;
        clause_.right = claim.right;
        if (item.form == Form::Eval && claim.left->kind == Kind::Variable) errors_.check_term_alone(*part);
      }
    }
  }

  void option(const Syntax& option) {
    std::string_view text = context_.sources.text(option[1].span);
    if (text.size() >= 2 && text.starts_with('"') && text.ends_with('"')) text = text.substr(1, text.size() - 2);
    if (const auto fault = parse_option(option[0].text, text, clause_.options)) fail(option.span, *fault);
  }

  void condition(const Syntax& syntax) { clause_.tests.push_back(test(syntax)); }

  Test test(const Syntax& syntax) {
    if (syntax.form == Form::Match) {
      Expression* subject = term(syntax[1], Place::Open);
      const auto first_new = static_cast<BinderId>(clause_.binders.size());
      return {Condition::Kind::Match, term(syntax[0], Place::Pattern), subject, first_new};
    }
    if (syntax.form != Form::Join) return {.left = term(syntax, Place::Open)};
    return {.left = term(syntax[0], Place::Open), .right = term(syntax[1], Place::Open)};
  }

  Expression* term(const Syntax& syntax, Place place) {
    check_depth();
    if (const Syntax& name = syntax.head();
        name.form == Form::Name && name.text == being_bound_ && !variables_.find(name.text)) {
      errors_.note_recursion(name);
    }
    switch (syntax.form) {
      case Form::Name: return bare_name(syntax, place);
      case Form::Operator:
      case Form::Qualified: return symbol_alone(syntax, place);
      case Form::Wildcard: return new_variable(syntax, place);
      case Form::Numeral: return numeral(syntax, syntax.span, place);
      case Form::Character:
      case Form::String: return text(syntax);
      case Form::Call: return call(syntax, place);
      case Form::Negation: return negation(syntax, place);
      case Form::Tuple:
        return call_of(context_.families.tuple(syntax.parts.size()), syntax.span, terms(syntax.parts, place));
      case Form::List: return make(Kind::List, syntax.span, terms(syntax.parts, place));
      default: return lifted(syntax, place);
    }
  }

  std::vector<Expression*> terms(std::span<Syntax* const> parts, Place place) {
    std::vector<Expression*> resolved;
    resolved.reserve(parts.size());
    for (const Syntax* part : parts) resolved.push_back(term(*part, place));
    return resolved;
  }

  Expression* bare_name(const Syntax& name, Place place) {
    if (const auto binder = variables_.find(name.text)) {
      only_applied_.erase(*binder);
      return variable(*binder, name.span);
    }
    const auto found = scope_.values.all().find(name.text);
    const bool hides_functions = place == Place::Left || place == Place::Pattern;
    if (found == scope_.values.all().end() || (hides_functions && arity_of(found->second) > 0 && !is_head(name))) {
      return new_variable(name, place);
    }
    return symbol_alone(name, place);
  }

  Expression* new_variable(const Syntax& name, Place place) {
    if (place == Place::Closed) errors_.unbound_variable(name, clause_.binders);
    errors_.check_variable(name);
    return variable(variables_.add_free(name.text, name.span), name.span);
  }

  Expression* symbol_alone(const Syntax& name, Place place) {
    const Meaning& meaning = meaning_of(name, place);
    if (arity_of(meaning) == 0) return call_of(meaning.symbol, name.span, {});
    if (is_head(name)) errors_.wrong_arity(name, meaning);
    if (place == Place::Left) fail(name.span, "a left side cannot match a function; use a variable");
    Expression* function = call_of(meaning.symbol, name.span, {});
    function->kind = Kind::Function;
    return function;
  }

  Expression* call(const Syntax& syntax, Place place) {
    const Syntax& head = syntax.head();
    if (head.text == "-" && head.form == Form::Operator && syntax.arguments().size() == 1)
      return negation(syntax, place);
    if (!head.is_name() || variables_.find(head.text)) {
      if (place == Place::Left) {
        fail(head.span, "a left side cannot apply a variable or the result of a call",
             {"give a function all its arguments in one pair of parentheses: `f(x, y) -> ...`"});
      }
      return apply(syntax, term(head, place), place);
    }
    if (head.form == Form::Name && place == Place::Open && !scope_.values.has(head.text)) {
      // It may yet appear bare, as in `f(x) : map(f, xs)`.
      Expression* function = new_variable(head, place);
      only_applied_.emplace(function->binder, &head);
      return apply(syntax, function, place);
    }
    const Meaning& meaning = meaning_of(head, place);
    if (arity_of(meaning) == 0 && place != Place::Left && may_be_function(meaning.symbol)) {
      return apply(syntax, call_of(meaning.symbol, head.span, {}), place);
    }
    if (arity_of(meaning) != syntax.arguments().size()) errors_.wrong_arity(syntax, meaning);
    return call_of(meaning.symbol, syntax.span, terms(syntax.arguments(), place));
  }

  Expression* apply(const Syntax& syntax, Expression* function, Place place) {
    std::vector<Expression*> parts = terms(syntax.arguments(), place);
    parts.insert(parts.begin(), function);
    return make(Kind::Apply, syntax.span, parts);
  }

  Expression* negation(const Syntax& syntax, Place place) {
    const Syntax& operand = *syntax.parts.back();
    errors_.check_minus(syntax);
    if (const Meaning* own = scope_.values.find(kNegationName, syntax.span)) {
      return call_of(own->symbol, syntax.span, {term(operand, place)});
    }
    if (operand.form == Form::Numeral) return numeral(operand, syntax.span, place, true);
    Expression* zero = make(Kind::Constant, syntax.span, {});
    zero->term = context_.program.terms.integer(0);
    return call_of(builtin::kSubtract, syntax.span, {zero, term(operand, place)});
  }

  Expression* numeral(const Syntax& digits, Span span, Place place, bool negative = false) {
    Expression* expression = make(Kind::Numeral, span, {});
    const bool in_pattern = place == Place::Left || place == Place::Pattern;
    expression->numeral = context_.arena.make(Numeral{without_leading_zeros(digits.text), negative, in_pattern});
    return expression;
  }

  Expression* text(const Syntax& literal) {
    TermStore& store = context_.program.terms;
    const std::u32string characters = unescape(literal.text, literal.span);
    Expression* expression = make(Kind::Constant, literal.span, {});
    if (literal.form == Form::Character) {
      if (characters.size() != 1)
        fail(literal.span, "single quotes hold one character", {"text stands in double quotes"});
      expression->term = store.character(characters[0]);
      return expression;
    }
    expression->term = store.apply(builtin::kNil);
    for (std::size_t i = characters.size(); i-- > 0;) {
      expression->term = store.apply(builtin::kCons, {store.character(characters[i]), expression->term});
    }
    return expression;
  }

  /// `if`, `let` or a lambda.
  Expression* lifted(const Syntax& syntax, Place place) {
    if (place == Place::Left) fail(syntax.span, "a left side cannot hold `if`, `let` or a lambda");
    if (place == Place::Pattern) place = Place::Open;
    const Kind kind = syntax.form == Form::If ? Kind::If : syntax.form == Form::Let ? Kind::Let : Kind::Lambda;
    std::vector<Expression*> parts(syntax.parts.size());
    if (kind == Kind::If) parts[0] = term(syntax[0], place);
    if (kind == Kind::Let) {
      // Before the value, in which the `y` of `let f(y) = y` would be blamed.
      if (syntax[0].form == Form::Call && !constructor_of(syntax[0])) refuse_pattern(syntax[0]);
      const std::string_view outer = std::exchange(being_bound_, syntax[0].text);
      parts[1] = term(syntax[1], place);
      being_bound_ = outer;
    }
    variables_.enter_body();
    for (std::size_t i = 0; i + 1 < parts.size(); ++i) {
      if (parts[i] == nullptr) parts[i] = kind == Kind::If ? term(syntax[i], place) : parameter(syntax[i]);
    }
    parts.back() = term(*syntax.parts.back(), place);
    Expression* expression = make(kind, syntax.span, parts);
    expression->captures = context_.arena.copy<BinderId>(variables_.leave_body());
    return expression;
  }

  /// What a `let` or a lambda binds. A name alone is a new variable, whatever else it means.
  Expression* parameter(const Syntax& syntax) {
    if (syntax.form != Form::Name && syntax.form != Form::Wildcard) return local_pattern(syntax);
    const auto known = variables_.find(syntax.text);
    if (known && variables_.is_local(*known)) fail(syntax.span, fmt::format("{} is bound twice", quote(syntax.text)));
    return variable(variables_.add_local(syntax.text, syntax.span), syntax.span);
  }

  Expression* local_pattern(const Syntax& syntax) {
    check_depth();
    const Form form = syntax.form;
    if (form == Form::Numeral || form == Form::Character || form == Form::String ||
        (form == Form::Negation && syntax[0].form == Form::Numeral)) {
      return term(syntax, Place::Pattern);
    }
    std::optional<SymbolId> constructor;
    if (form == Form::Tuple) constructor = context_.families.tuple(syntax.parts.size());
    if (syntax.head().is_name()) constructor = constructor_of(syntax);
    if (!constructor && (form == Form::Name || form == Form::Wildcard)) return parameter(syntax);
    if (!constructor && form != Form::List) refuse_pattern(syntax);
    std::vector<Expression*> parts;
    for (const Syntax* part : form == Form::Call ? syntax.arguments() : syntax.parts)
      parts.push_back(local_pattern(*part));
    return constructor ? call_of(*constructor, syntax.span, parts) : make(Kind::List, syntax.span, parts);
  }

  std::optional<SymbolId> constructor_of(const Syntax& pattern) const {
    const auto found = scope_.values.all().find(pattern.head().text);
    if (found == scope_.values.all().end() || symbol(found->second.symbol).kind != SymbolKind::Constructor)
      return std::nullopt;
    const Meaning& meaning = *scope_.values.find(found->first, pattern.span);
    if (arity_of(meaning) == pattern.arguments().size()) return meaning.symbol;
    if (pattern.form != Form::Name) errors_.wrong_arity(pattern, meaning);
    return std::nullopt;
  }

  const Meaning& meaning_of(const Syntax& name, Place place) const {
    const Meaning* meaning = scope_.values.find(name.text, name.span);
    if (meaning == nullptr) errors_.unknown_function(name, clause_.binders);
    if (place == Place::Left && !is_head(name)) errors_.check_pattern(name, *meaning);
    return *meaning;
  }

  bool is_head(const Syntax& name) const { return clause_.is_rule() && &name == &(*clause_.item)[0].head(); }
  const Symbol& symbol(SymbolId id) const { return context_.program.signature[id]; }
  std::size_t arity_of(const Meaning& meaning) const { return symbol(meaning.symbol).arity; }

  bool may_be_function(SymbolId constant) const {
    const Term type = symbol(constant).result;
    return !type || type.is_variable() || symbol(type.symbol()).name == kFunctionTypeName;
  }

  Expression* make(Kind kind, Span span, const std::vector<Expression*>& parts) {
    return context_.arena.make(
        Expression{.kind = kind, .span = span, .parts = context_.arena.copy<Expression*>(parts)});
  }

  Expression* call_of(SymbolId head, Span span, const std::vector<Expression*>& arguments) {
    if (!symbol(head).result) clause_.untyped.push_back(head);
    Expression* expression = make(Kind::Call, span, arguments);
    expression->symbol = head;
    return expression;
  }

  Expression* variable(BinderId binder, Span span) {
    variables_.use(binder);
    if (binder == 0) ++uses_of_first_;
    Expression* expression = make(Kind::Variable, span, {});
    expression->binder = binder;
    return expression;
  }

  const Scope& scope_;
  Context& context_;
  NameErrors errors_{scope_, context_};
  Clause clause_;
  Variables variables_{clause_.binders};
  /// Unknown names that were applied, and have not been seen bare.
  std::map<BinderId, const Syntax*> only_applied_;
  /// The name that the nearest `let` binds, while its value is resolved.
  std::string_view being_bound_;
  /// How often the clause's first variable was used.
  std::size_t uses_of_first_ = 0;
};

}  // namespace

Clause resolve(const Syntax& item, const Scope& scope, Context& context) {
  return Resolver(scope, context).resolve(item);
}

}  // namespace valley
