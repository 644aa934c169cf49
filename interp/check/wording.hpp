// Terms, rules and functions in the words of the user's own text.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "interp/check/system.hpp"

namespace valley::check {

/// Shows some terms with one name for each of their variables.
class Wording {
 public:
  /// Variables take the names that they have in `written`, with primes where two would be alike, and else new ones.
  Wording(const System& system, std::span<const Term> terms, std::span<const Variable> written = {});

  std::string operator()(Term term) const;
  /// In backquotes.
  std::string quoted(Term term) const { return "`" + (*this)(term) + "`"; }

 private:
  const System& system_;
  std::vector<Variable> names_;
};

/// In backquotes, as it was written.
std::string quoted_rule(const System& system, RuleId rule);
/// With `_` for each variable.
std::string show_pattern(const System& system, Term pattern);

/// The declared functions in whose text these symbols stand, each once.
std::vector<std::string> names_of_owners(const System& system, std::span<const SymbolId> symbols);
/// "`f`, `g` and `h`". A long list is cut short.
std::string quoted_list(std::span<const std::string> names);
/// "1 rule", "2 rules".
std::string counted(std::size_t count, std::string_view noun);

}  // namespace valley::check
