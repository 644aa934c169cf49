// The notation of foreign formats: `f(a, b)` with the file's own names, and nothing else.
#include <fmt/core.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "lang/program/printers.hpp"

namespace valley {
namespace {

bool needs_quotes(const std::string& name) {
  return std::ranges::any_of(name, [](char c) { return c == ' ' || c == '(' || c == ')' || c == ','; });
}

class PrefixPrinter {
 public:
  PrefixPrinter(const Signature& signature, std::span<const Variable> variables, Output& output)
      : signature_(signature), variables_(variables), output_(output) {}

  void print(Term term) {
    while (term) {
      while (term) term = open(term);
      term = next_argument();
    }
  }

 private:
  /// What remains of a call. Its last argument takes its place, and inherits the parentheses that it owes.
  struct Call {
    std::span<const Term> arguments;
    std::uint64_t owed;
    /// Set for a flat sum, which is written nested to the right.
    const Symbol* sum = nullptr;
  };

  /// Prints a term up to its first argument, and gives that.
  Term open(Term term) {
    if (!term.is_application()) return atom(term);
    if (term.arity() == 1 && term[0].is(term.symbol())) return open(tower_of(term));
    if (const auto tower = term.is(builtin::kNumeral) ? tower_of_numeral(signature_, term) : std::nullopt)
      return open(*tower);
    const Symbol& symbol = signature_[term.symbol()];
    write_name(symbol.name);
    if (term.arity() == 0) return {};
    output_.write('(');
    ++owed_;
    const Symbol* sum = symbol.theory == Theory::Free ? nullptr : &symbol;
    if (term.arity() > 1) calls_.push_back({term.arguments().subspan(1), std::exchange(owed_, 0), sum});
    return term[0];
  }

  void write_name(const std::string& name) {
    needs_quotes(name) ? output_.write(quoted_if_needed(name)) : output_.write(name);
  }

  Term open(const Tower& tower) {
    output_.repeat(quoted_if_needed(signature_[tower.function].name) + '(', tower.height);
    owed_ += tower.height;
    return tower.base;
  }

  Term atom(Term term) {
    if (term.is_literal()) {
      print_literal(term, output_);
    } else if (term.variable() < variables_.size()) {
      output_.write(variables_[term.variable()].name);
    } else {
      output_.write(fmt::format("_{}", term.variable() - variables_.size() + 1));
    }
    return {};
  }

  Term next_argument() {
    output_.repeat(")", std::exchange(owed_, 0));
    if (calls_.empty()) return {};
    output_.write(", ");
    Call& call = calls_.back();
    const Term argument = call.arguments.front();
    call.arguments = call.arguments.subspan(1);
    if (call.arguments.empty()) {
      owed_ = call.owed;
      calls_.pop_back();
    } else if (call.sum != nullptr) {
      write_name(call.sum->name);
      output_.write('(');
      ++call.owed;
    }
    return argument;
  }

  const Signature& signature_;
  std::span<const Variable> variables_;
  Output& output_;
  std::vector<Call> calls_;
  /// The parentheses to close after the term being printed.
  std::uint64_t owed_ = 0;
};

}  // namespace

std::string quoted_if_needed(const std::string& name) {
  if (!needs_quotes(name)) return name;
  std::string text = "'";
  for (const char c : name) text += c == '\'' || c == '\\' ? std::string{'\\', c} : std::string{c};
  return text + '\'';
}

void print_prefix(const Program& program, Term term, std::span<const Variable> variables, Output& output) {
  PrefixPrinter(program.signature, variables, output).print(term);
}

}  // namespace valley
