// What the handlers of the bytecode loop do with their operands. These take the loop's own `fp` and `hp`, not the
// State's, so that those can stay in registers.
#pragma once

#include "interp/machine/node.hpp"

namespace valley {

inline Word& slot(Word* fp, Word offset) { return *reinterpret_cast<Word*>(reinterpret_cast<char*>(fp) + offset); }
inline Word fetch(Word* fp, Operand operand) { return is_register(operand) ? slot(fp, operand) : operand; }
inline const Word* code_at(Word address) { return reinterpret_cast<const Word*>(address); }
inline const Operation& operation_at(Word address) { return *reinterpret_cast<const Operation*>(address); }
inline std::int64_t as_signed(Word word) { return static_cast<std::int64_t>(word); }

inline bool are_small(Word left, Word right) { return (((left ^ 1U) | (right ^ 1U)) & 7U) == 0; }
inline bool has_head(Word value, Word head) {
  return tag_of(value) == Tag::Data && id_of(*node_of(value)) == id_of(head);
}

/// What a Case compares with its keys.
inline Word key_of(Word value) {
  return is_immediate(value) || tag_of(value) == Tag::Big ? value : constant(symbol_at(value));
}

template <typename... Fields>
Word build(Word*& hp, Tag tag, Word head, Fields... fields) {
  Word* node = hp;
  *hp++ = head;
  ((*hp++ = fields), ...);
  return tagged(node, tag);
}

inline Word build_from(Word*& hp, Tag tag, Word head, Word* fp, const Word* operands) {
  Word* node = hp;
  node[0] = head;
  for (std::size_t place = 0; place < fields_of(head); ++place) node[1 + place] = fetch(fp, operands[place]);
  hp += words_for(fields_of(head));
  return tagged(node, tag);
}

inline Word successor(Word*& hp, Word head, Word value) {
  return can_count_on(value) ? value + kOne : build(hp, Tag::Data, head, value);
}

template <typename... Arguments>
void pass(Word* frame, Arguments... arguments) {
  ((*frame++ = arguments), ...);
}

/// The arguments may come from the slots that they go to, so they pass through the free part of the nursery.
inline void pass_from(Word* frame, Word* fp, const Word* operands, std::size_t count, Word* spare) {
  for (std::size_t place = 0; place < count; ++place) spare[place] = fetch(fp, operands[place]);
  for (std::size_t place = 0; place < count; ++place) frame[place] = spare[place];
}

inline Word* wait_at(Word* fp, const Site& site) {
  fp[site.size - 1] = reinterpret_cast<Word>(&site);
  return fp + site.size;
}

}  // namespace valley
