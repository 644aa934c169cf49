// From the heap back to terms. It has a stack of its own, so a result may be as deep as memory allows.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "interp/machine/state.hpp"

namespace valley {

/// Nothing may run or be collected while a Reader is in use.
class Reader {
 public:
  /// Logic variables are numbered from `first_variable`, in the order in which they are met.
  Reader(State& state, TermStore& terms, std::uint32_t first_variable)
      : state_(state), terms_(terms), next_variable_(first_variable) {}

  /// A thunk is read as the call that it stands for. The value holds no frozen frame.
  Term read(Word value);

 private:
  /// A node whose fields are being read. Their terms are on top of `finished_`.
  struct Open {
    Word value;
    std::uint32_t next_field;
    /// Whether the node is worth remembering: the spine of a list is not.
    bool may_be_shared;
  };

  void begin(Word value, bool may_be_shared);
  void end();
  Term atom(Word value);
  Term numeral(SymbolId zero, Word count);
  Term call(SymbolId function, std::span<const Term> arguments);
  Term expand(Term body, std::span<const Term> arguments);

  State& state_;
  TermStore& terms_;
  std::uint32_t next_variable_;
  std::vector<Open> open_;
  std::vector<Term> finished_;
  std::unordered_map<Word, Term> known_;
  /// By the zero of a type, its first numerals.
  std::unordered_map<SymbolId, std::vector<Term>> numerals_;
};

}  // namespace valley
