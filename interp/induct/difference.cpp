#include "interp/induct/difference.hpp"

#include <algorithm>

#include "interp/induct/theory.hpp"
#include "lang/program/unfold.hpp"
#include "lang/term/subterms.hpp"

namespace valley::induct {
namespace {

bool is_of_kind(const Program& program, Term term, SymbolKind kind) {
  return term.is_application() && program.signature[term.symbol()].kind == kind;
}

bool is_built(const Program& program, Term term) {
  return term.is_literal() || is_of_kind(program, term, SymbolKind::Constructor);
}

/// Whether nothing but a contradiction makes it equal to a term with another head, or other fields. It is built.
bool is_rigid(const Program& program, Term term) {
  if (term.is_literal()) return true;
  const Symbol& type = program.signature[program.signature[term.symbol()].result.symbol()];
  return type.kind == SymbolKind::DataType && std::ranges::all_of(type.constructors, [&](SymbolId constructor) {
           return program.is_free(constructor) && program.signature[constructor].theory == valley::Theory::Free;
         });
}

bool has_call(const Program& program, Term term) {
  return has_subterm(
      term, [&](Term part) { return !part.is(builtin::kNumeral) && is_of_kind(program, part, SymbolKind::Function); });
}

/// But for how they write their numerals.
bool are_same(const Program& program, Term left, Term right, TermStore& terms) {
  check_depth();
  if (left == right || (left.is(builtin::kNumeral) && right.is(builtin::kNumeral))) return left == right;
  left = unfold_numeral(program.signature, terms, left);
  right = unfold_numeral(program.signature, terms, right);
  return have_same_head(left, right) && std::ranges::equal(left.arguments(), right.arguments(), [&](Term a, Term b) {
           return are_same(program, a, b, terms);
         });
}

}  // namespace

Difference difference_of(const Program& program, Term left, Term right, TermStore& terms) {
  check_depth();
  if (left == right) return Difference::None;
  if (left.is(builtin::kNumeral) && right.is(builtin::kNumeral))
    return is_rigid(program, left[1]) ? Difference::Values : Difference::Clash;
  left = unfold_numeral(program.signature, terms, left);
  right = unfold_numeral(program.signature, terms, right);
  if (!is_built(program, left) || !is_built(program, right)) {
    if (!left.is_ground() || !right.is_ground() || may_differ_in_name_only(program.signature, left, right))
      return Difference::Unsure;
    if (!has_call(program, left) && !has_call(program, right)) return Difference::Clash;
    return are_same(program, left, right, terms) ? Difference::None : Difference::Stuck;
  }
  const Difference surest = is_rigid(program, left) ? Difference::Values : Difference::Clash;
  if (!have_same_head(left, right) || left.arity() != right.arity()) return surest;
  Difference most = Difference::None;
  for (std::size_t i = 0; i < left.arity() && most < surest; ++i)
    most = std::max(most, difference_of(program, left[i], right[i], terms));
  return std::min(most, surest);
}

bool may_differ_in_name_only(const Signature& signature, Term left, Term right) {
  const auto is_lifted = [&](Term part) {
    if (!part.is_application()) return false;
    const Symbol& symbol = signature[part.symbol()];
    return symbol.kind == SymbolKind::Closure || (symbol.origin != Origin::Declared && symbol.origin != Origin::Tuple);
  };
  return has_subterm(left, is_lifted) && has_subterm(right, is_lifted);
}

}  // namespace valley::induct
