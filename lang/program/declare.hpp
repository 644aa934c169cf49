// From a module's items to its symbols.
//
// Items may stand in any order, so they are entered in rounds, in the order of the functions here. Each function
// throws SourceError.
#pragma once

#include <string_view>
#include <vector>

#include "lang/program/context.hpp"
#include "lang/program/scope.hpp"

namespace valley {

class Declarer {
 public:
  Declarer(Context& context, Scope& scope) : context_(context), scope_(scope) {}

  /// Gives the prelude the symbols that every signature starts with.
  void adopt_builtins();

  /// Tells the scope's operators what they need before the rules can be parsed.
  void declare_operators(const Syntax& item);
  void declare_types(const Syntax& item);
  void declare_operations(const Syntax& item);
  /// Defines the function that a rule starts with.
  void declare_head(const Syntax& item);
  /// An equation defines its head only if nothing else does.
  void declare_equation_head(const Syntax& item);
  void declare_private(const Syntax& item);
  /// Settles what depends on all the declarations together.
  void finish();

 private:
  struct TypeVariables {
    std::vector<std::string_view> names;
    /// In a signature any new name is a variable. In a `data` type only its parameters are.
    bool open = false;
  };

  void declare_fixity(const Syntax& item);
  void declare_type(const Syntax& head, SymbolKind kind);
  void declare_constructors(const Syntax& item);
  void declare_signatures(const Syntax& item);
  SymbolId define(const Syntax& name, Symbol symbol);
  void define_numeral(const Syntax& name, SymbolId constant);
  void refuse_second(Names& names, std::string_view name, Span span) const;

  Term type_of(const Syntax& type, TypeVariables& variables);
  Term named_type(const Syntax& type, TypeVariables& variables);
  Term unknown_type(const Syntax& type, TypeVariables& variables);
  Term type_variable(const Syntax& name, TypeVariables& variables);
  std::vector<Term> types_of(std::span<Syntax* const> types, TypeVariables& variables);

  Context& context_;
  Scope& scope_;
  std::unordered_map<std::string_view, Span> fixities_;
  /// What `op` declared, and whether each heads a rule.
  std::map<SymbolId, bool> operations_;
  std::vector<SymbolId> numeral_types_;
};

}  // namespace valley
