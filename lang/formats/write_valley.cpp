// A program as one Valley file. What it imported from other files is written into it, and standard modules stay
// imports. The printer does most of the work, on a copy of the program whose names Valley can read back.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "lang/formats/writing.hpp"
#include "lang/program/axioms.hpp"
#include "lang/program/families.hpp"
#include "lang/program/load.hpp"
#include "lang/program/show.hpp"
#include "lang/syntax/token.hpp"
#include "lang/term/substitution.hpp"
#include "lang/term/subterms.hpp"

namespace valley {
namespace {

bool is_type(const Symbol& symbol) { return symbol.kind == SymbolKind::Sort || symbol.kind == SymbolKind::DataType; }
bool is_negation(const Symbol& symbol) { return symbol.name == "-" && symbol.arity == 1; }
bool is_word(const std::string& name) { return is_plain_name(name) && name != "_"; }
bool opens_items(const std::string& name) { return item_word_kind(name) != TokenKind::Name; }

/// Valley writes tuples, what was lifted, function types and their application without one.
bool has_a_name(const Symbol& symbol) {
  return symbol.origin == Origin::Declared && symbol.kind != SymbolKind::Closure && symbol.builtin != Builtin::Apply &&
         (symbol.name != kFunctionTypeName || symbol.file);
}

std::string as_word(const std::string& name) {
  const std::string word = is_word(name) ? name : spelt_out(name);
  return is_word(word) ? word : word + '\'';
}

class ValleyWriter {
 public:
  explicit ValleyWriter(Writing& writing)
      : writing_(writing), source_(writing.program), text_(writing.text), program_(&source_) {
    program_.notation = Notation::Valley;
  }

  void write() {
    choose_own_symbols();
    name_symbols();
    for (const Rule& rule : source_.rules()) program_.add_rule(adapted(rule, true));
    for (auto& [function, rule] : program_.lazy_lets) name_variables(rule.variables);
    if (source_.condition_type != ConditionType::Join) warn_of_conditions();

    writing_.write_comment("#");
    write_declarations();
    start_paragraph();
    for (const Rule& rule : program_.rules()) {
      if (is_written(rule)) write_item(show_rule(program_, rule));
    }
    for (const Rule& equation : source_.equations) write_item(show_equation(program_, adapted(equation, false)));
    start_paragraph();
    for (const Statement& statement : source_.statements) write_statement(statement);
    while (text_.ends_with("\n\n")) text_.pop_back();
  }

 private:
  Symbol& symbol(SymbolId id) { return program_.signature[id]; }

  bool is_written(const Rule& rule) {
    const Origin origin = symbol(rule.left.symbol()).origin;
    return (origin == Origin::Declared || origin == Origin::Tuple) && !source_.is_standard(rule.span);
  }

  /// The user's symbols, the Skolem functions, and those of standard modules whose rules were replaced.
  void choose_own_symbols() {
    is_own_.resize(program_.signature.size());
    for (std::uint32_t i = index_of(builtin::kNumeral) + 1; i < is_own_.size(); ++i) {
      is_own_[i] = has_a_name(symbol(SymbolId{i})) &&
                   (source_.notation == Notation::Prefix || !source_.is_standard(SymbolId{i}));
    }
    for (const Rule& rule : source_.rules()) {
      const SymbolId head = rule.left.symbol();
      if (!is_written(rule) || is_own_[index_of(head)] || head == builtin::kCons || head == builtin::kNil ||
          symbol(head).origin == Origin::Tuple)
        continue;
      if (symbol(head).kind != SymbolKind::Function) {
        fail(rule.span, fmt::format("a Valley file cannot give a rule for {}", quote(symbol(head).name)));
      }
      is_own_[index_of(head)] = true;
    }
    for (std::uint32_t i = 0; i < is_own_.size(); ++i) {
      if (is_own_[i]) own_.push_back(SymbolId{i});
    }
  }

  /// Whether it reads back as it is. An operator needs two operands, and a numeral can head no rule.
  bool can_keep_name(SymbolId id) {
    const Symbol& own = symbol(id);
    if (is_type(own)) return is_word(own.name);
    if (is_numeral_name(own.name)) {
      return own.arity == 0 && source_.rules_of(id).empty() && without_zeros(own.name) && own.result.is_application() &&
             is_own_[index_of(own.result.symbol())];
    }
    if (is_operator_name(own.name)) return own.name != ":" && own.name != "|" && (own.arity == 2 || is_negation(own));
    if (is_word(own.name)) return own.arity > 0 || !opens_items(own.name);
    return source_.notation == Notation::Valley;
  }

  static bool without_zeros(const std::string& numeral) { return numeral.size() == 1 || numeral[0] != '0'; }

  void name_symbols() {
    std::vector<SymbolId> renamed;
    // The main file's symbols come last in the signature, and choose first.
    for (const SymbolId id : std::vector(own_.rbegin(), own_.rend())) {
      Symbol& own = symbol(id);
      if (own.theory == Theory::Associative)
        fail({}, fmt::format("a Valley file cannot make {} associative without being commutative", quote(own.name)));
      own.qualifier.clear();
      // A numeral is told from others of its name by its type, and a minus sign by its arity.
      const bool is_overloaded = is_numeral_name(own.name) || (is_negation(own) && !std::exchange(has_negation_, true));
      Namer& namer = is_type(own) ? types_ : values_;
      if (!can_keep_name(id) || (!is_overloaded && (is_negation(own) || namer.is_taken(own.name)))) {
        renamed.push_back(id);
      } else if (!is_overloaded) {
        namer.take(own.name);
        if (!own.fixity && own.arity == 2 && is_operator_name(own.name)) own.fixity = usual_fixity(own.name);
      }
    }
    qualify_hidden_symbols();
    for (const SymbolId id : renamed) {
      Symbol& own = symbol(id);
      const std::string word = as_word(own.name);
      own.name = (is_type(own) ? types_ : values_).take(opens_items(word) ? word + '\'' : word);
      own.fixity.reset();
    }
  }

  Fixity usual_fixity(const std::string& name) {
    for (std::uint32_t i = 0; i <= index_of(builtin::kNumeral); ++i) {
      if (symbol(SymbolId{i}).name == name) return symbol(SymbolId{i}).fixity.value_or(Fixity());
    }
    return {};
  }

  /// Afterwards `values_` has every name in scope, which a variable must avoid.
  void qualify_hidden_symbols() {
    std::vector<Symbol*> standard;
    for (std::uint32_t i = 0; i < is_own_.size(); ++i) {
      if (!is_own_[i] && has_a_name(symbol(SymbolId{i}))) standard.push_back(&symbol(SymbolId{i}));
    }
    std::vector<std::string> in_scope;
    for (Symbol* other : standard) {
      const auto hides_it = [&](const Symbol* rival) { return hides(*rival, *other); };
      if ((is_type(*other) ? types_ : values_).is_taken(other->name) || std::ranges::any_of(standard, hides_it)) {
        other->qualifier = module_of(other->file);
      }
      if (!is_type(*other)) in_scope.push_back(other->name);
    }
    if (source_.notation == Notation::Prefix) {
      const Loaded prelude = load_valley({});
      for (std::uint32_t i = 0; i < prelude.program->signature.size(); ++i)
        in_scope.push_back(prelude.program->signature[SymbolId{i}].name);
    }
    for (const std::string& name : in_scope) {
      if (!values_.is_taken(name)) values_.take(name);
    }
  }

  /// Of two standard symbols. All modules are imported, also those that only another had imported.
  bool hides(const Symbol& rival, const Symbol& hidden) const {
    return rival.name == hidden.name && rival.file != hidden.file && is_type(rival) == is_type(hidden) &&
           is_negation(rival) == is_negation(hidden) && !is_numeral_name(rival.name) &&
           module_of(rival.file) != "prelude";
  }

  /// The name of a standard module's source is its own in angle brackets.
  std::string module_of(std::optional<std::uint32_t> file) const {
    if (!file) return "prelude";
    const std::string& name = writing_.sources.name(*file);
    return name.substr(1, name.size() - 2);
  }

  void name_variables(std::vector<Variable>& variables) {
    Namer namer(&values_);
    for (Variable& variable : variables) {
      if (variable.name == "_" && source_.notation == Notation::Valley) continue;
      const std::string word = as_word(variable.name);
      variable.name = namer.take(opens_items(word) ? word + '\'' : word);
    }
  }

  Rule adapted(Rule rule, bool is_rule) {
    name_variables(rule.variables);
    if (!is_rule || !is_written(rule)) return rule;
    // A variable on the right alone can be anything, which Valley wants said by a condition.
    std::vector<bool> is_bound(rule.variables.size());
    for (const Term term : terms_of(Rule{.left = rule.left, .right = rule.left, .conditions = rule.conditions})) {
      for (const Term variable : variables_of(term)) is_bound[variable.variable()] = true;
    }
    for (const Term variable : variables_of(rule.right)) {
      if (!is_bound[variable.variable()]) rule.conditions.push_back({.left = variable, .right = variable});
    }
    return rule;
  }

  void warn_of_conditions() {
    for (const Rule& rule : source_.rules()) {
      if (std::ranges::count(rule.conditions, Condition::Kind::Join, &Condition::kind) == 0) continue;
      return writing_.report.warn(rule.span, "in a Valley file, conditions such as these ask that both sides join",
                                  {"they mean the same to `complete` and `prove`"});
    }
  }

  void write_declarations() {
    for (const std::uint32_t file : source_.standard_files) {
      if (module_of(file) != "prelude") write_item("import " + module_of(file));
    }
    constexpr auto kFixityWords = std::to_array<std::string_view>({"infixl", "infixr", "infix"});
    for (const SymbolId id : own_) {
      if (is_type(symbol(id))) write_type(id);
    }
    for (const SymbolId id : own_) {
      const Symbol& own = symbol(id);
      if (!is_type(own) && !is_listed(id)) write_signature(id);
      if (!own.fixity) continue;
      const std::string_view word = kFixityWords.at(static_cast<std::size_t>(own.fixity->associativity));
      write_item(fmt::format("{} {} {}", word, own.fixity->precedence, own.name));
    }
  }

  bool is_listed(SymbolId id) {
    return symbol(id).kind == SymbolKind::Constructor &&
           symbol(symbol(id).result.symbol()).kind == SymbolKind::DataType;
  }

  void write_type(SymbolId id) {
    const Symbol& type = symbol(id);
    const std::vector<Term> parameters = first_variables(program_.terms, type.arity);
    const std::string head = show_type(program_.signature, program_.terms.apply(id, parameters));
    if (type.kind == SymbolKind::Sort || type.constructors.empty()) return write_item("sort " + head);
    std::vector<std::string> constructors;
    for (const SymbolId constructor : type.constructors) {
      const std::string fields = types_text(symbol(constructor).parameters);
      constructors.push_back(show_name(program_, constructor) + (fields.empty() ? "" : '(' + fields + ')'));
    }
    write_item(fmt::format("data {} = {}", head, fmt::join(constructors, " | ")));
  }

  bool is_function_type(Term type) { return type.is_application() && symbol(type.symbol()).name == kFunctionTypeName; }

  std::string types_text(std::span<const Term> types) {
    std::vector<std::string> parts;
    for (const Term type : types) {
      const std::string text = show_type(program_.signature, type);
      parts.push_back(is_function_type(type) ? '(' + text + ')' : text);
    }
    return fmt::format("{}", fmt::join(parts, ", "));
  }

  /// Inference finds again the types that no signature can state: very long ones, and that of a constant function.
  void write_signature(SymbolId id) {
    const Symbol& own = symbol(id);
    const std::string result = types_text({&own.result, 1});
    const std::string profile = own.arity == 0 ? result : types_text(own.parameters) + " -> " + result;
    if ((own.arity == 0 && is_function_type(own.result)) || profile.find("...") != std::string::npos) return;
    const std::string_view attributes = own.theory == Theory::Commutative ? " with comm" : " with assoc, comm";
    write_item(
        fmt::format("op {} :: {}{}", show_name(program_, id), profile, own.theory == Theory::Free ? "" : attributes));
  }

  void write_statement(Statement statement) {
    if (statement.negation && !state_as_claim(statement)) return;
    name_variables(statement.variables);
    const auto condition = [&](const Condition& each) { return show_condition(program_, each, statement.variables); };
    std::vector<std::string> conditions;
    for (const Condition& each : statement.conditions) {
      const bool is_goal = statement.kind == Statement::Kind::Solve;
      conditions.push_back(is_goal ? show_goal(program_, each, statement.variables) : condition(each));
    }
    std::string text;
    switch (statement.kind) {
      case Statement::Kind::Eval: text = "eval " + show(program_, statement.left, statement.variables); break;
      case Statement::Kind::Assert: text = "assert " + condition({{}, statement.left, statement.right}); break;
      case Statement::Kind::Prove: text = "prove " + condition({{}, statement.left, statement.right}); break;
      case Statement::Kind::Solve: text = "solve"; break;
      case Statement::Kind::Complete: text = "complete"; break;
      case Statement::Kind::Check: text = "check"; break;
    }
    if (!conditions.empty()) text += fmt::format("{} {}", statement.left ? " if" : "", fmt::join(conditions, ", "));
    const std::string options = show_options(statement.options);
    write_item(options.empty() ? text : text + " with " + options);
  }

  /// `prove` can say a negated conjecture that is one ground equation, under ground hypotheses.
  bool state_as_claim(Statement& statement) {
    const Negation& negation = *statement.negation;
    if (negation.denials.empty() && negation.hypotheses.empty()) return false;
    const auto is_unit = [](const Rule& hypothesis) { return hypothesis.conditions.empty(); };
    if (negation.denials.size() != 1 || negation.denials[0].conditions.size() != 1 ||
        !std::ranges::all_of(negation.hypotheses, is_unit) ||
        !std::ranges::all_of(terms_of(statement), &Term::is_ground)) {
      writing_.report.warn(statement.span, "the goals are left out: `prove` takes one equation, for all values");
      return false;
    }
    statement.left = negation.denials[0].conditions[0].left;
    statement.right = negation.denials[0].conditions[0].right;
    for (const Rule& given : negation.hypotheses) statement.conditions.push_back({{}, given.left, given.right});
    return true;
  }

  void write_item(const std::string& item) { text_ += item + '\n'; }

  void start_paragraph() {
    if (!text_.empty() && !text_.ends_with("\n\n")) text_ += '\n';
  }

  Writing& writing_;
  const Program& source_;
  std::string& text_;
  Program program_;
  std::vector<bool> is_own_;
  std::vector<SymbolId> own_;
  Namer types_;
  Namer values_;
  bool has_negation_ = false;
};

}  // namespace

void write_valley(Writing& writing) { ValleyWriter(writing).write(); }

}  // namespace valley
