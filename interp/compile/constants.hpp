// Values that are known before anything runs. They live outside the heap, so the collector never visits them.
#pragma once

#include <memory_resource>
#include <optional>
#include <unordered_map>
#include <vector>

#include "interp/compile/ir.hpp"
#include "lang/program/program.hpp"

namespace valley {

class Constants {
 public:
  explicit Constants(const Program& program);

  /// The value of a ground term without calls. The term must live as long as this does.
  Word data(Term term);
  /// The value of a literal, a numeral or a constructor without arguments, if it fits a word.
  std::optional<Word> immediate(Term term) const;
  /// The header of the nodes that a constructor or closure builds.
  Word header_of(SymbolId symbol) const;
  /// What the head normal forms that start with the symbol look like.
  Shape shape_of(SymbolId symbol) const;
  /// Whether the symbol is a successor that counts in a Constant.
  bool counts(SymbolId symbol) const { return counts_[index_of(symbol)]; }
  /// An unknown about which no test can be decided.
  Word opaque() const { return opaque_; }

 private:
  Word* allocate(std::size_t words);

  const Program& program_;
  std::pmr::monotonic_buffer_resource nodes_;
  std::unordered_map<Term, Word> known_;
  std::vector<bool> counts_;
  Word opaque_;
};

/// Fills a node of `words_for(integer.magnitude().size())` words.
Word write_big(Word* node, Term integer);

}  // namespace valley
