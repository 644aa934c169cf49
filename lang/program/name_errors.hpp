// What to say about a name that is unknown, or is used in a way that it does not allow.
#pragma once

#include <span>
#include <vector>

#include "lang/program/clause.hpp"
#include "lang/program/context.hpp"
#include "lang/program/scope.hpp"

namespace valley {

class NameErrors {
 public:
  NameErrors(const Scope& scope, Context& context) : scope_(scope), context_(context) {}

  [[noreturn]] void unknown_function(const Syntax& name, std::span<const Binder> variables) const;
  [[noreturn]] void unbound_variable(const Syntax& name, std::span<const Binder> variables) const;
  [[noreturn]] void wrong_arity(const Syntax& call, const Meaning& meaning) const;

  /// Warns if a new variable looks like a slip for a constant, such as `True`.
  void check_variable(const Syntax& name) const;
  /// Warns if all that is to be evaluated is a variable, and a slip or a missing import would explain that.
  void check_term_alone(const Syntax& name) const;
  /// The value in a `let` uses the name being bound. If nothing else has that name, an error about it will say so.
  void note_recursion(const Syntax& name);
  /// Warns of those uses, where no error came of them.
  void check_recursion() const;
  /// Warns if a minus sign is the second of a `--` that looks like the start of a comment.
  void check_minus(const Syntax& negation) const;
  /// Warns if a rule such as `empty?(x) -> ...` defines an operator.
  void check_head(const Syntax& left) const;
  /// Warns if a symbol in the arguments of a left side will not match as its writer may think.
  void check_pattern(const Syntax& name, const Meaning& meaning) const;

 private:
  Notes suggest(const Syntax& name, std::span<const Binder> variables) const;
  bool is_constant(std::string_view name) const;
  bool continues_word(const Syntax& name, std::span<const Binder> variables) const;

  const Scope& scope_;
  Context& context_;
  std::vector<const Syntax*> recursive_uses_;
};

}  // namespace valley
