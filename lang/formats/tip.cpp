// TIP, the format of Tons of Inductive Problems: SMT-LIB 2.6 with polymorphic functions, lambdas and `prove`.
#include <fmt/core.h>

#include <algorithm>

#include "lang/formats/reading.hpp"
#include "lang/formats/tip_terms.hpp"
#include "lang/program/axioms.hpp"
#include "lang/term/subterms.hpp"

namespace valley {
namespace tip {
namespace {

/// Takes a formula apart into hypotheses and one equation, in which all variables are universal.
class ClaimReader {
 public:
  ClaimReader(Translator& translator, TermStore& terms) : translator_(translator), terms_(terms) {}

  Rule read(const Phrase& formula, Span span) {
    conclude(formula, true);
    claim_.variables = translator_.variables();
    claim_.span = span;
    name_variables_apart(claim_.variables, '\'');
    renumber_variables(terms_, claim_);
    return std::move(claim_);
  }

 private:
  /// The claim is that `formula` has the value `truth`.
  void conclude(const Phrase& formula, bool truth) {
    check_depth();
    const auto operands = formula.arguments();
    if (is_negation(formula)) return conclude(operands[0], !truth);
    if (quantifies(formula, truth)) {
      translator_.bind(operands[0]);
      return conclude(operands[1], truth);
    }
    const bool implies = truth && translator_.applies(formula, "=>", 2);
    if (implies || translator_.applies(formula, truth ? "or" : "and")) {
      for (const Phrase& operand : operands.first(operands.size() - 1)) assume(operand, implies || !truth);
      return conclude(operands.back(), truth);
    }
    const Condition sides = equation(formula, truth);
    claim_.left = sides.left;
    claim_.right = sides.right;
  }

  void assume(const Phrase& formula, bool truth) {
    check_depth();
    const auto operands = formula.arguments();
    if (is_negation(formula)) return assume(operands[0], !truth);
    if (quantifies(formula, !truth)) {
      translator_.bind(operands[0]);
      assume(operands[1], truth);
      return translator_.unbind(operands[0]);
    }
    if (!translator_.applies(formula, truth ? "and" : "or"))
      return claim_.conditions.push_back(equation(formula, truth));
    for (const Phrase& operand : operands) assume(operand, truth);
  }

  Condition equation(const Phrase& formula, bool truth) {
    if (formula.parts.size() == 3 && translator_.applies(formula, truth ? "=" : "distinct")) {
      const Typed left = translator_.expression(formula[1]);
      return {.left = left.term, .right = translator_.expression(formula[2], left.type).term};
    }
    return {.left = translator_.expression(formula, terms_.apply(builtin::kBool)).term,
            .right = terms_.apply(truth ? builtin::kTrue : builtin::kFalse)};
  }

  bool is_negation(const Phrase& formula) { return formula.parts.size() == 2 && translator_.applies(formula, "not"); }
  bool quantifies(const Phrase& formula, bool universally) {
    return formula.parts.size() == 3 && translator_.applies(formula, universally ? "forall" : "exists");
  }

  Translator& translator_;
  TermStore& terms_;
  Rule claim_;
};

class CommandReader {
 public:
  explicit CommandReader(Reading& reading) : reading_(reading), program_(reading.program), scope_(reading.program) {}

  /// Each command rests on those before it, so the first fault ends the reading.
  void read() {
    const auto commands = parse_phrases(Grammar::Smt, reading_.sources, 0, reading_.arena);
    if (commands.empty()) reading_.report.warn({}, "the file has no command");
    for (const Phrase& command : commands) {
      const auto work = [&] {
        run(command);
        scope_.instances().define_copies();
      };
      if (!reading_.report.attempt(command.span, work)) return;
    }
  }

 private:
  /// A function's `name ((x sort) ...) sort`, or `name (par (a ...) (((x sort) ...) sort))`.
  struct Heading {
    const Phrase* name = nullptr;
    TypeParameters parameters;
    const Phrase* arguments = nullptr;
    const Phrase* result = nullptr;
  };

  struct Function {
    SymbolId symbol;
    Heading heading;
  };

  void run(const Phrase& command) {
    if (command.parts.empty()) fail(command.span, "expected a command, such as `(declare-datatype ...)`");
    const std::string_view word = name_of(command[0]);
    const Phrase rest{
        .kind = Phrase::Kind::List, .span = command.span, .parts = without_attributes(command.arguments())};
    if (word == "declare-datatype") return declare_datatype(rest);
    if (word == "declare-datatypes") return declare_datatypes(rest);
    if (word == "declare-sort") return declare_sort(rest);
    if (word == "declare-fun") return declare_function(rest);
    if (word == "declare-const") return declare_constant(rest);
    if (word == "define-fun" || word == "define-fun-rec") return define_function(rest);
    if (word == "define-funs-rec") return define_functions(rest);
    if (word == "assert") return program_.equations.push_back(claim(rest, "axiom"));
    if (word == "prove") return add_conjecture(claim(rest, "goal"));
    if (word == "set-logic" || word == "set-info" || word == "set-option" || word == "exit") return;
    fail(command[0].span, fmt::format("the command {} is not supported", quote(word)),
         {"Valley reads declarations, definitions, `assert` and `prove`"});
  }

  /// `:source x`, `:axiom` and the like do not bear on the meaning. The last operand is never an attribute's value.
  std::span<const Phrase> without_attributes(std::span<const Phrase> operands) {
    std::vector<Phrase> kept;
    bool follows_keyword = false;
    for (const Phrase& operand : operands) {
      const bool is_keyword = operand.kind == Phrase::Kind::Word && operand.text.starts_with(':');
      if (!is_keyword && (!follows_keyword || !operand.is_name() || &operand == &operands.back())) {
        kept.push_back(operand);
      }
      follows_keyword = is_keyword;
    }
    return reading_.arena.copy<Phrase>(kept);
  }

  void declare_sort(const Phrase& rest) {
    const auto parts = parts_of(rest, 2, "(declare-sort name arity)");
    scope_.declare_sort(parts[0], SymbolKind::Sort, arity_of(parts[1]));
  }

  void declare_datatype(const Phrase& rest) {
    const auto parts = parts_of(rest, 2, "(declare-datatype name (constructor ...))");
    add_constructors(scope_.declare_sort(parts[0], SymbolKind::DataType, without_par(parts[1]).first.size()), parts[1]);
  }

  void declare_datatypes(const Phrase& rest) {
    constexpr std::string_view kShape = "(declare-datatypes ((name arity) ...) ((constructor ...) ...))";
    const auto heads = parts_of(parts_of(rest, 2, kShape)[0], std::nullopt, kShape);
    const auto bodies = parts_of(rest[1], heads.size(), kShape);
    std::vector<SymbolId> types;
    for (const Phrase& head : heads) {
      const Phrase& name = parts_of(head, 2, "(name arity)")[0];
      types.push_back(scope_.declare_sort(name, SymbolKind::DataType, arity_of(head[1])));
    }
    for (std::size_t i = 0; i < types.size(); ++i) add_constructors(types[i], bodies[i]);
  }

  void add_constructors(SymbolId type, const Phrase& body) {
    const auto [parameters, list] = without_par(body);
    if (const std::uint32_t arity = program_.signature[type].arity; parameters.size() != arity) {
      fail(body.span, fmt::format("this datatype is declared with {}", count_of(arity, "parameter")));
    }
    const Term built = program_.terms.apply(type, first_variables(program_.terms, parameters.size()));
    if (parts_of(*list, std::nullopt, "(constructor ...)").empty()) fail(list->span, "a datatype needs a constructor");
    for (const Phrase& constructor : list->parts) {
      std::vector<Term> fields;
      for (const Phrase& field : constructor.arguments()) {
        fields.push_back(scope_.type(parts_of(field, 2, "(selector sort)")[1], parameters));
      }
      const SymbolId id = scope_.declare(constructor.head(), SymbolKind::Constructor, fields, built);
      program_.signature[type].constructors.push_back(id);
      for (std::uint32_t i = 0; i < fields.size(); ++i) scope_.declare_selector(constructor[i + 1][0], id, i);
    }
  }

  static Heading heading_of(std::span<const Phrase> parts, Span span) {
    if (parts.size() == 3) return {parts.data(), {}, &parts[1], &parts[2]};
    if (parts.size() != 2 || !parts[1].head().is("par")) fail(span, "expected a name, its arguments and its sort");
    const auto [parameters, profile] = without_par(parts[1]);
    return {parts.data(), parameters, parts_of(*profile, 2, "((argument ...) sort)").data(), &(*profile)[1]};
  }

  SymbolId declare(const Heading& heading, bool names_arguments) {
    std::vector<Term> types;
    for (const Phrase& argument : parts_of(*heading.arguments, std::nullopt, "(argument ...)")) {
      const Phrase& type = names_arguments ? parts_of(argument, 2, "(name sort)")[1] : argument;
      types.push_back(scope_.type(type, heading.parameters));
    }
    const Term result = scope_.type(*heading.result, heading.parameters);
    const SymbolId function = scope_.declare(*heading.name, SymbolKind::Function, types, result);
    types.push_back(result);
    expect_shown(*heading.name, heading.parameters, types);
    return function;
  }

  void declare_function(const Phrase& rest) {
    const Heading heading = heading_of(rest.parts, rest.span);
    expect_monomorphic(*heading.name, heading.parameters);
    declare(heading, false);
  }

  void declare_constant(const Phrase& rest) {
    const auto [parameters, type] = without_par(parts_of(rest, 2, "(declare-const name sort)")[1]);
    expect_monomorphic(rest[0], parameters);
    scope_.declare(rest[0], SymbolKind::Function, {}, scope_.type(*type, parameters));
  }

  /// With no definition it may mean something else at each type, and a term does not say at which it is used.
  static void expect_monomorphic(const Phrase& name, TypeParameters parameters) {
    if (parameters.empty()) return;
    fail(name.span, fmt::format("a type parameter of {}, which has no definition, is not supported", quote(name.text)));
  }

  /// A term does not hold its types, so two instances that differ in nothing else would be taken for one.
  static void expect_shown(const Phrase& name, TypeParameters parameters, std::span<const Term> profile) {
    if (shows_all(parameters, profile)) return;
    fail(name.span,
         fmt::format("a type parameter that the sort of {} does not use is not supported", quote(name.text)));
  }

  /// They may call each other.
  void define(std::span<const Function> functions, std::span<const Phrase> bodies) {
    if (std::ranges::any_of(bodies, [&](const Phrase& body) { return scope_.may_depend_on_types(body); })) {
      for (std::size_t i = 0; i < bodies.size(); ++i) keep_instances_apart(functions[i], bodies[i]);
    }
    for (std::size_t i = 0; i < bodies.size(); ++i) {
      const auto& [symbol, heading] = functions[i];
      Translator(scope_, reading_.report, heading.parameters, std::string(heading.name->text))
          .define(symbol, *heading.arguments, bodies[i]);
    }
  }

  void keep_instances_apart(const Function& function, const Phrase& body) {
    if (function.heading.parameters.empty()) return;
    const auto define_copy = [this, heading = function.heading, &body](SymbolId copy, const Substitution& types) {
      Report said_before;
      Translator translator(scope_, said_before, heading.parameters, std::string(heading.name->text));
      translator.fix_types(types);
      translator.define(copy, *heading.arguments, body);
    };
    scope_.instances().add_dependent(function.symbol, define_copy);
  }

  void define_function(const Phrase& rest) {
    const Heading heading = heading_of(rest.parts.first(rest.parts.empty() ? 0 : rest.parts.size() - 1), rest.span);
    const Function function{declare(heading, true), heading};
    define({&function, 1}, rest.parts.last(1));
  }

  void define_functions(const Phrase& rest) {
    constexpr std::string_view kShape = "(define-funs-rec (heading ...) (body ...))";
    std::vector<Function> functions;
    for (const Phrase& written : parts_of(parts_of(rest, 2, kShape)[0], std::nullopt, kShape)) {
      const auto [parameters, inner] = without_par(written);
      Heading heading = heading_of(without_attributes(inner->parts), written.span);
      if (!parameters.empty()) heading.parameters = parameters;
      functions.push_back({declare(heading, true), heading});
    }
    define(functions, parts_of(rest[1], functions.size(), kShape));
  }

  Rule claim(const Phrase& rest, const char* owner) {
    const auto [parameters, formula] = without_par(parts_of(rest, 1, "(prove formula)")[0]);
    Translator translator(scope_, reading_.report, parameters, owner);
    translator.fix_types({});
    return ClaimReader(translator, program_.terms).read(*formula, rest.span);
  }

  void add_conjecture(Rule claim) {
    program_.statements.push_back({.kind = Statement::Kind::Prove,
                                   .left = claim.left,
                                   .right = claim.right,
                                   .conditions = std::move(claim.conditions),
                                   .variables = std::move(claim.variables),
                                   .span = claim.span});
  }

  Reading& reading_;
  Program& program_;
  Scope scope_;
};

}  // namespace
}  // namespace tip

void read_tip(Reading& reading) {
  tip::CommandReader(reading).read();
  reading.vocabulary.adopt_symbols();
}

}  // namespace valley
