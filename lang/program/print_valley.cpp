// Valley's own notation. The printer works off a stack of tasks: each writes the start of something, and pushes
// the rest in reverse.
#include <fmt/core.h>

#include <vector>

#include "lang/program/printers.hpp"
#include "lang/program/unlift.hpp"
#include "lang/syntax/operators.hpp"
#include "lang/term/integer.hpp"

namespace valley {
namespace {

/// What surrounds a term, as far as it decides about parentheses. -1 stands for no operator.
struct Surroundings {
  /// The operator that it is an operand of.
  std::int16_t parent = -1;
  /// The side to which it may group at the parent's own precedence.
  Associativity groups = Associativity::None;
  /// The operators just before and after it in the text.
  std::int16_t before = -1;
  std::int16_t after = -1;
};

/// Before the `(` of a call.
constexpr Surroundings kApplied{10, Associativity::None, -1, 10};

struct Task {
  enum class Kind : std::uint8_t {
    Print,
    Write,
    /// Closes `count` parentheses.
    Close,
    /// The operator of `term`.
    Operator,
    /// The rest of a list in brackets.
    Items,
    /// A list that is known not to end in `[]`.
    OpenList,
    /// The summands of a flat sum, from number `count` on.
    Summands,
    /// Ends the scope of `count` bound variables.
    Release,
  };

  Kind kind;
  Surroundings around{};
  Term term{};
  const char* text = nullptr;
  std::uint64_t count = 0;
};

class ValleyPrinter {
  using Kind = Task::Kind;

 public:
  ValleyPrinter(const Program& program, std::span<const Variable> variables, Output& output)
      : program_(program), signature_(program.signature), unlifter_(program, variables), output_(output) {}

  void run(Term term) {
    push(term);
    while (!tasks_.empty()) {
      const Task task = tasks_.back();
      tasks_.pop_back();
      switch (task.kind) {
        case Kind::Print: print(task.term, task.around); break;
        case Kind::Write: output_.write(task.text); break;
        case Kind::Close: output_.repeat(")", task.count); break;
        case Kind::Operator: write_operator(signature_[task.term.symbol()]); break;
        case Kind::Items: items(task.term, ", "); break;
        case Kind::OpenList: infix(task.term, task.around); break;
        case Kind::Summands: summands(task.term, task.count, task.around); break;
        case Kind::Release: unlifter_.release(task.count); break;
      }
    }
  }

 private:
  void print(Term term, Surroundings around) {
    if (term.is_variable()) return output_.write(unlifter_.name_of(term));
    if (term.is_literal()) {
      if (term.is_integer() && term.is_negative()) make_room_for_minus(around);
      return print_literal(term, output_);
    }
    if (term.is(builtin::kCons)) return list(term, around);
    const Symbol& symbol = signature_[term.symbol()];
    if (symbol.origin == Origin::Tuple) return arguments(term.arguments());
    if (symbol.origin != Origin::Declared) return lifted(term, around);
    if (is_negation(term, symbol)) return negation(term.arguments().back(), around);
    if (symbol.theory != Theory::Free && term.arity() > 2) return summands(term, 0, around);
    if (symbol.fixity) return infix(term, around);
    if (symbol.builtin == Builtin::Apply) return applied(term[0], term.arguments().subspan(1));
    if (term.arity() == 1) return tower(tower_of(term));
    if (const auto numeral = tower_of_numeral(signature_, term)) return unary_number(*numeral, term);
    output_.write(name(term.symbol()));
    if (term.arity() > 0) arguments(term.arguments());
  }

  void arguments(std::span<const Term> terms) {
    open();
    push_all(terms);
  }

  void applied(Term function, std::span<const Term> terms) {
    close(1);
    push_all(terms);
    push("(");
    push(function, kApplied);
  }

  void tower(const Tower& tower) {
    const auto peano = signature_.peano(tower.function);
    if (peano && signature_[peano->zero].name == "0") {
      if (tower.base.is(peano->zero)) return output_.write(fmt::format("{}", tower.height));
      if (tower_of_numeral(signature_, tower.base)) {
        return output_.write(mpz_class(integer_value(tower.base[0]) + tower.height).get_str());
      }
    }
    spell_out(tower);
  }

  void unary_number(const Tower& tower, Term numeral) {
    if (signature_[tower.base.symbol()].name == "0") return print_literal(numeral[0], output_);
    spell_out(tower);
  }

  void spell_out(const Tower& tower) {
    output_.repeat(name(tower.function) + '(', tower.height);
    close(tower.height);
    push(tower.base);
  }

  void list(Term term, Surroundings around) {
    bool is_text = true;
    Term end = term;
    for (; end.is(builtin::kCons); end = end[1]) is_text = is_text && end[0].is_character();
    if (!end.is(builtin::kNil)) return infix(term, around);
    if (!is_text) return items(term, "[");
    output_.write('"');
    for (; term.is(builtin::kCons); term = term[1]) print_escaped(term[0].character(), '"', output_);
    output_.write('"');
  }

  void items(Term rest, std::string_view opening) {
    if (rest.is(builtin::kNil)) return output_.write(']');
    output_.write(opening);
    tasks_.push_back({.kind = Kind::Items, .term = rest[1]});
    push(rest[0]);
  }

  void infix(Term term, Surroundings around) {
    const auto [side, level] = signature_[term.symbol()].fixity.value_or(Fixity{});
    const auto precedence = static_cast<std::int16_t>(level);
    const bool groups = side == around.groups && side != Associativity::None;
    if (precedence < around.parent || (precedence == around.parent && !groups)) around = open();
    const auto if_grouping_to = [&, side = side](Associativity own) { return side == own ? own : Associativity::None; };
    const bool list_goes_on = term.is(builtin::kCons) && term[1].is(builtin::kCons);
    tasks_.push_back({list_goes_on ? Kind::OpenList : Kind::Print,
                      {precedence, if_grouping_to(Associativity::Right), precedence, around.after},
                      term[1]});
    tasks_.push_back({.kind = Kind::Operator, .term = term});
    push(term[0], {precedence, if_grouping_to(Associativity::Left), around.before, precedence});
  }

  /// Writes a flat sum as binary applications: in a row if its operator groups, and else nested to the right.
  void summands(Term sum, std::uint64_t next, Surroundings around) {
    if (next + 1 == sum.arity()) return push(sum[next], around);
    const std::optional<Fixity>& fixity = signature_[sum.symbol()].fixity;
    if (!fixity) {
      output_.write(name(sum.symbol()));
      open();
      tasks_.push_back({.kind = Kind::Summands, .term = sum, .count = next + 1});
      push(", ");
      return push(sum[next]);
    }
    const auto precedence = static_cast<std::int16_t>(fixity->precedence);
    const Associativity side = fixity->associativity;
    const bool groups = side != Associativity::None && (next > 0 || side == around.groups);
    if (precedence < around.parent || (precedence == around.parent && !groups)) around = open();
    const Associativity first = next == 0 && side == Associativity::Left ? side : Associativity::None;
    const Associativity last = side == Associativity::Right ? side : Associativity::None;
    tasks_.push_back({Kind::Summands, {precedence, last, precedence, around.after}, sum, nullptr, next + 1});
    tasks_.push_back({.kind = Kind::Operator, .term = sum});
    push(sum[next], {precedence, first, around.before, precedence});
  }

  void write_operator(const Symbol& symbol) {
    output_.write(' ');
    if (!symbol.qualifier.empty()) output_.write(symbol.qualifier + '.');
    output_.write(symbol.name);
    output_.write(' ');
  }

  /// `-x` is read as `0 - x`, unless the file has a minus sign of its own.
  static bool is_negation(Term term, const Symbol& symbol) {
    if (symbol.builtin != Builtin::Subtract) return symbol.arity == 1 && symbol.name == "-";
    return term[0].is_integer() && term[0].magnitude().empty() && !term[1].is_integer();
  }

  void negation(Term operand, Surroundings around) {
    const std::int16_t precedence = make_room_for_minus(around);
    output_.write('-');
    // Two signs side by side would read as one operator, where the file has a `--`.
    const bool starts_with_sign = operand.is_integer()
                                      ? operand.is_negative()
                                      : operand.is_application() && is_negation(operand, signature_[operand.symbol()]);
    push(operand, starts_with_sign ? open() : Surroundings{precedence, Associativity::None, precedence, around.after});
  }

  /// Opens a parenthesis if a minus sign here would take in the operator that follows. Gives the sign's precedence.
  std::int16_t make_room_for_minus(Surroundings& around) {
    if (around.after > std::max<int>(around.before, kNegationPrecedence)) around = open();
    return std::max<std::int16_t>(around.before, kNegationPrecedence);
  }

  /// These run as far to the right as they can, so they need parentheses just when an operator follows.
  void lifted(Term term, Surroundings around) {
    const Origin origin = signature_[term.symbol()].origin;
    const Unlifted parts = unlifter_.unlift(term);
    if (origin == Origin::Let && parts.patterns.empty()) return push(parts.bodies[0], around);
    const bool is_stuck_lambda = origin == Origin::Lambda && !parts.operands.empty();
    if (is_stuck_lambda) {
      close(1);
      push_all(parts.operands);
      push("(");
    }
    if (is_stuck_lambda || around.after >= 0) open();
    tasks_.push_back({.kind = Kind::Release, .count = parts.bound});
    push(parts.bodies.back());
    if (origin == Origin::If) {
      conditional(parts);
    } else if (origin == Origin::Let) {
      bindings(parts);
    } else {
      output_.write('\\');
      push(" -> ");
      push_all(parts.patterns);
    }
  }

  void conditional(const Unlifted& parts) {
    output_.write("if ");
    push(" else ");
    push(parts.bodies[0]);
    push(" then ");
    push(parts.operands[0]);
  }

  void bindings(const Unlifted& parts) {
    output_.write("let ");
    for (std::size_t i = parts.patterns.size(); i-- > 0;) {
      push(i + 1 == parts.patterns.size() ? " in " : ", ");
      push(parts.operands[i]);
      push(" = ");
      push(parts.patterns[i]);
    }
  }

  const std::string& name(SymbolId symbol) {
    std::string& known = names_[symbol];
    if (known.empty()) known = show_name(program_, symbol);
    return known;
  }

  /// Gives the surroundings within the parentheses.
  Surroundings open() {
    output_.write('(');
    close(1);
    return {};
  }

  void close(std::uint64_t count) {
    if (tasks_.empty() || tasks_.back().kind != Kind::Close) tasks_.push_back({Kind::Close});
    tasks_.back().count += count;
  }

  void push(Term term, Surroundings around = {}) { tasks_.push_back({Kind::Print, around, term}); }
  void push(const char* text) { tasks_.push_back({.kind = Kind::Write, .text = text}); }

  void push_all(std::span<const Term> terms) {
    for (std::size_t i = terms.size(); i-- > 0;) {
      push(terms[i]);
      if (i > 0) push(", ");
    }
  }

  const Program& program_;
  const Signature& signature_;
  Unlifter unlifter_;
  Output& output_;
  std::vector<Task> tasks_;
  std::unordered_map<SymbolId, std::string> names_;
};

}  // namespace

void print_valley(const Program& program, Term term, std::span<const Variable> variables, Output& output) {
  ValleyPrinter(program, variables, output).run(term);
}

}  // namespace valley
