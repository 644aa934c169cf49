#include "interp/order/theories.hpp"

#include <iterator>

#include "lang/term/deep_stack.hpp"

namespace valley::order {

void Theories::set(Letter letter, valley::Theory theory) {
  if (theory == valley::Theory::Free) return;
  if (letter >= std::ssize(theories_)) theories_.resize(static_cast<std::size_t>(letter) + 1);
  theories_[letter] = theory;
}

bool Theories::are_free(std::span<const Cell> cells) const {
  return is_empty() || std::ranges::all_of(cells, [&](Cell cell) { return is_free(cell.head); });
}

std::vector<Flat> Theories::operands(Flat term) const {
  std::vector<Flat> found;
  if (is_ac(term.head())) {
    for_each_leaf(term, term.head(), [&](Flat leaf) { found.push_back(leaf); });
  } else {
    for (const Flat argument : term.arguments()) found.push_back(argument);
  }
  return found;
}

Cells Theories::canonical(std::span<const Cell> row) const {
  if (is_empty()) return {row.begin(), row.end()};
  Cells out;
  out.reserve(row.size());
  for (const Flat term : Row(row.data(), row.data() + row.size())) write_canonical(term, out);
  return out;
}

void Theories::write_canonical(Flat term, Cells& out) const {
  if (term.size() > 1) check_depth();
  if (is_free(term.head())) {
    out.push_back(*term.begin());
    for (const Flat argument : term.arguments()) write_canonical(argument, out);
    return;
  }
  std::vector<Flat> sorted = operands(term);
  Cells parts;
  parts.reserve(term.size());
  for (Flat& operand : sorted) {
    const std::size_t start = parts.size();
    write_canonical(operand, parts);
    operand = Flat(&parts[start]);
  }
  std::ranges::sort(sorted, sorts_before);
  write_nest(term.head(), sorted, std::back_inserter(out));
}

}  // namespace valley::order
