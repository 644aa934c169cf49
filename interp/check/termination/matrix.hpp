// The parameters of one symbol in a matrix interpretation: f(x, y) = X x + Y y + c, for vectors x, y and c.
#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

#include "interp/check/termination/ordering.hpp"

namespace valley::check {

template <typename Entry>
struct Affine {
  /// By row, and then by column. A row has a column for each component of each argument, and last the constant.
  std::vector<std::vector<Entry>> rows;
  std::size_t dimension = 1;

  std::size_t arity() const { return (rows[0].size() - 1) / dimension; }
  const Entry& at(std::size_t row, std::size_t argument, std::size_t column) const {
    return rows[row][argument * dimension + column];
  }
  const Entry& constant(std::size_t row) const { return rows[row].back(); }
};

/// `draw` gives the entry of a row, and is told whether it is for the constant. A root needs only one row.
template <typename Entry, typename Draw>
Affine<Entry> draw_affine(const Alphabet& alphabet, SymbolId symbol, std::size_t dimension, const Draw& draw) {
  Affine<Entry> affine{std::vector<std::vector<Entry>>(alphabet.roots.contains(symbol) ? 1 : dimension), dimension};
  for (std::vector<Entry>& row : affine.rows) {
    for (std::size_t column = 0; column < alphabet.system[symbol].arity * dimension; ++column)
      row.push_back(draw(false));
    row.push_back(draw(true));
  }
  return affine;
}

/// "[1 0; 0 1] x + [0; 1]". Parts whose entries all show as `nothing` are left out.
template <typename Entry, typename Show>
std::string show_matrices(const Affine<Entry>& affine, std::string_view nothing, const Show& show) {
  std::vector<std::string> parts;
  for (std::size_t argument = 0; argument <= affine.arity(); ++argument) {
    const bool is_constant = argument == affine.arity();
    std::string text;
    bool matters = is_constant && parts.empty();
    for (std::size_t row = 0; row < affine.rows.size(); ++row) {
      for (std::size_t column = 0; column < (is_constant ? 1 : affine.dimension); ++column) {
        const std::string entry = show(affine.at(row, argument, column));
        matters = matters || entry != nothing;
        text += (column > 0 ? " " : row > 0 ? "; " : "[") + entry;
      }
    }
    if (matters) parts.push_back(text + (is_constant ? "]" : "] " + parameter_name(argument, affine.arity())));
  }
  return fmt::format("{}", fmt::join(parts, " + "));
}

}  // namespace valley::check
