// Orders as the user writes them: a family, and some letters from greatest to least with what is fixed of each.
//
//   lpo(i, (*), e)    rpo((+) mul, f rl)    kbo(i = 0, (*) = 2, e)    poly(f(x, y) = 2*x + y^2, e = 1)
//   apo(i, e, (*), (+))
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "interp/order/order.hpp"

namespace valley::order {

struct Given {
  Letter letter = kLeast;
  std::uint32_t arity = 0;
  std::optional<Status> status;
  std::optional<std::uint32_t> weight;
  std::optional<Interpretation> interpretation;
  Theory theory = Theory::Free;
};

struct Specification {
  Family family = Family::Lpo;
  std::vector<Given> letters;
  std::uint64_t least_value = 1;
};

/// Gives the letter of a name with its arity and theory, or throws BadOrder.
using LetterFinder = std::function<Given(std::string_view name)>;

/// Throws BadOrder unless some admissible order meets what `text` says.
Specification parse_order(std::string_view text, const LetterFinder& find);

/// Text that `parse_order` reads back. It leaves out the letters whose name is empty.
std::string show_order(const Parameters& parameters, std::span<const std::string> names);

}  // namespace valley::order
