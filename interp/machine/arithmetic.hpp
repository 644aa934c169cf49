// Integers of any size. The bytecode loop handles those that fit a word, and GMP the rest.
#pragma once

#include "interp/machine/state.hpp"

namespace valley {

/// The Arithmetic instruction, where its operands or its result are not small numbers.
Next perform_arithmetic(State& state, const Operation& operation);

/// Both are numbers, and no divisor is zero.
Word calculate(State& state, Primitive primitive, Word left, Word right);
/// Negative, zero or positive.
int compare_numbers(Word left, Word right);

/// Division that rounds down, of numbers that fit a word.
constexpr std::int64_t floor_divide(std::int64_t dividend, std::int64_t divisor) {
  const std::int64_t rest = dividend % divisor;
  return dividend / divisor - (rest != 0 && (rest ^ divisor) < 0 ? 1 : 0);
}
constexpr std::int64_t floor_modulo(std::int64_t dividend, std::int64_t divisor) {
  const std::int64_t rest = dividend % divisor;
  return rest != 0 && (rest ^ divisor) < 0 ? rest + divisor : rest;
}

}  // namespace valley
