// The operators that a module knows, and what follows from them: where a run of symbols splits, and how a chain of
// operands and operators nests.
#pragma once

#include <span>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "lang/syntax/token.hpp"
#include "lang/syntax/tree.hpp"
#include "lang/term/signature.hpp"

namespace valley {

/// A minus sign takes in the operators that bind tighter than this, and than the operator before it.
inline constexpr int kNegationPrecedence = 6;

/// It keeps the views that it is given.
class Operators {
 public:
  /// An operator that is known already keeps its fixity.
  void add(std::string_view name);
  void set_fixity(std::string_view name, Fixity fixity);
  Fixity fixity(std::string_view name) const;
  /// Makes `module.name` one token.
  void add_module(std::string_view module) { modules_.insert(module); }

  /// Adds the operators that the left side of a rule introduces.
  void learn_from(std::span<const Token> item);
  /// The tokens of an item as the grammar takes them: runs split, qualified names joined, and End appended.
  std::vector<Token> refine(std::span<const Token> item) const;
  /// Nests a chain in which operands and operators alternate, and a Negation without parts is a minus sign.
  /// Throws SourceError.
  Syntax* nest(std::span<Syntax* const> chain, Arena& arena) const;

 private:
  bool is_known(const Token& token) const;
  Token first_operator(const Token& run) const;
  void split(const Token& run, std::vector<Token>& tokens) const;
  std::size_t qualify(std::span<const Token> rest, std::vector<Token>& tokens) const;

  std::unordered_map<std::string_view, Fixity> fixities_;
  std::unordered_set<std::string_view> modules_;
  /// Of all known operators, in bytes. It starts at that of `→`.
  std::size_t longest_ = 3;
};

}  // namespace valley
