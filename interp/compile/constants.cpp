#include "interp/compile/constants.hpp"

#include <algorithm>

#include "interp/compile/too_large.hpp"
#include "lang/program/budget.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley {

Constants::Constants(const Program& program) : program_(program), counts_(program.signature.size(), false) {
  for (std::uint32_t id = 0; id < counts_.size(); ++id) {
    const Symbol& symbol = program.signature[SymbolId{id}];
    if (symbol.kind != SymbolKind::Constructor || symbol.arity != 1) continue;
    const std::optional<Peano> type = program.signature.peano(SymbolId{id});
    counts_[id] = type && program.is_free(type->zero) && program.is_free(type->successor);
  }
  Word* node = allocate(words_for(0));
  node[0] = header(Kind::Unknown, kOpaque, 0);
  opaque_ = tagged(node, Tag::Stuck);
}

Word* Constants::allocate(std::size_t words) {
  return static_cast<Word*>(nodes_.allocate(words * sizeof(Word), alignof(Word)));
}

std::optional<Word> Constants::immediate(Term term) const {
  if (term.is_character()) return constant(builtin::kChar, term.character());
  if (term.is_integer()) {
    const auto magnitude = term.magnitude();
    if (magnitude.empty()) return small(0);
    if (magnitude.size() > 1 || magnitude[0] > Word{kLargestSmall} + (term.is_negative() ? 1 : 0)) return std::nullopt;
    const auto number = static_cast<std::int64_t>(magnitude[0]);
    return small(term.is_negative() ? -number : number);
  }
  if (term.is(builtin::kNumeral)) {
    const auto magnitude = term[0].magnitude();
    const Word count = magnitude.empty() ? 0 : magnitude[0];
    if (magnitude.size() > 1 || count > kLargestCount) throw LimitReached(Limit::Memory);
    return constant(term[1].symbol(), count);
  }
  if (term.is_application() && term.arity() == 0 && program_.signature[term.symbol()].kind == SymbolKind::Constructor) {
    return constant(term.symbol());
  }
  return std::nullopt;
}

Word Constants::header_of(SymbolId symbol) const {
  const Symbol& about = program_.signature[symbol];
  if (about.arity > kMostFields)
    throw TooLargeToCompile("`" + about.name + "` has more arguments than the machine allows");
  const Kind kind = about.kind == SymbolKind::Closure ? Kind::Closure : Kind::Constructor;
  return header(counts(symbol) ? Kind::Successor : kind, index_of(symbol), about.arity);
}

Shape Constants::shape_of(SymbolId symbol) const {
  const Symbol& about = program_.signature[symbol];
  if (about.kind == SymbolKind::Function) return {constant(symbol), header(Kind::Call, index_of(symbol), about.arity)};
  return {constant(symbol), about.arity == 0 && about.kind == SymbolKind::Constructor ? 0 : header_of(symbol)};
}

Word Constants::data(Term term) {
  if (const std::optional<Word> word = immediate(term)) return *word;
  if (const auto known = known_.find(term); known != known_.end()) return known->second;
  if (term.is_integer()) return known_[term] = write_big(allocate(words_for(term.magnitude().size())), term);
  check_depth();
  if (counts(term.symbol())) {
    if (const Word below = data(term[0]); can_count_on(below)) return known_[term] = below + kOne;
  }
  Word* node = allocate(words_for(term.arity()));
  node[0] = header_of(term.symbol()) | kGround;
  std::ranges::transform(term.arguments(), node + 1, [this](Term argument) { return data(argument); });
  return known_[term] = tagged(node, Tag::Data);
}

Word write_big(Word* node, Term integer) {
  node[0] = header(Kind::Big, integer.is_negative() ? 1 : 0, integer.magnitude().size());
  std::ranges::copy(integer.magnitude(), node + 1);
  return tagged(node, Tag::Big);
}

}  // namespace valley
