// Flat terms over a small alphabet, written by hand or drawn at random.
#pragma once

#include <array>
#include <cstdint>
#include <random>
#include <string>
#include <string_view>

#include "interp/order/order.hpp"

namespace valley::order {

/// The letters by number. The first two are those that the prover keeps for itself.
inline constexpr std::string_view kLetters = "_!abfg*+h";
inline constexpr std::array<std::uint32_t, 9> kArities{0, 0, 0, 0, 1, 1, 2, 2, 3};
inline constexpr std::string_view kVariables = "xyzuvw";

/// From Polish notation: `*fxa` is f(x) * a. The text may hold several terms.
inline Cells polish(std::string_view text) {
  Cells cells(text.size());
  for (std::size_t i = text.size(); i-- > 0;) {
    const std::size_t letter = kLetters.find(text[i]);
    if (letter == std::string_view::npos) {
      cells[i] = variable_cell(static_cast<std::uint32_t>(kVariables.find(text[i])));
      continue;
    }
    cells[i] = {static_cast<Letter>(letter), 1};
    for (std::uint32_t n = 0; n < kArities[letter]; ++n) cells[i].size += cells[i + cells[i].size].size;
  }
  return cells;
}

inline std::string text_of(std::span<const Cell> cells) {
  std::string text;
  for (const Cell cell : cells) text += cell.is_variable() ? kVariables[cell.variable()] : kLetters[cell.head];
  return text;
}

/// In Polish notation, with the first `variables` variables.
inline std::string random_term(std::mt19937& random, int depth, std::uint32_t variables) {
  if (depth == 0 || random() % 5 == 0) {
    const std::size_t leaf = random() % (2 + 2 * variables);
    return {leaf < 2 ? kLetters[2 + leaf] : kVariables[leaf % variables]};
  }
  const std::size_t letter = 4 + random() % 9 / 2;
  std::string text{kLetters[letter]};
  for (std::uint32_t n = 0; n < kArities[letter]; ++n) text += random_term(random, depth - 1, variables);
  return text;
}

inline std::string substituted(std::string_view term, std::span<const std::string> images) {
  std::string text;
  for (const char c : term) text += kVariables.find(c) < images.size() ? images[kVariables.find(c)] : std::string{c};
  return text;
}

/// The order that a Ranking speaks of.
inline Parameters ranking_order(Parameters parameters) {
  if (parameters.family == Family::Kbo) return parameters;
  parameters.family = Family::Rpo;
  if (std::ranges::count(parameters.letters, Status::Multiset, &Traits::status) == 0) return parameters;
  for (Traits& letter : parameters.letters) letter.status = Status::LeftToRight;
  return parameters;
}

}  // namespace valley::order
