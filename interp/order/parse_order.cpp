#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <tao/pegtl.hpp>
#include <utility>

#include "interp/order/bad_order.hpp"
#include "interp/order/families.hpp"
#include "interp/order/specification.hpp"

namespace valley::order {
namespace {

namespace peg = tao::pegtl;

// clang-format off
template <typename Rule> struct Token : peg::pad<Rule, peg::space> {};
template <char kSign> struct Sign : Token<peg::one<kSign>> {};
template <char kOpen, char kClose>
struct Quoted : peg::seq<peg::one<kOpen>, peg::plus<peg::not_one<kClose>>, peg::one<kClose>> {};

struct Number      : peg::plus<peg::digit> {};
struct Coefficient : Number {};
struct Power       : Number {};
struct Argument    : peg::identifier {};
struct Factor      : peg::sor<Token<Coefficient>, peg::seq<Token<Argument>, peg::opt<Sign<'^'>, Token<Power>>>> {};
struct NewMonomial : peg::success {};
struct Sum         : peg::list<peg::seq<NewMonomial, peg::list<Factor, Sign<'*'>>>, Sign<'+'>> {};

struct Bare        : peg::plus<peg::not_at<peg::space>, peg::not_one<',', '(', ')', '='>> {};
struct Name        : peg::sor<Quoted<'(', ')'>, Quoted<'`', '`'>, Bare> {};
struct Parameter   : peg::identifier {};
struct Profile     : peg::seq<Sign<'('>, peg::list<Token<Parameter>, Sign<','>>, Sign<')'>> {};
struct StatusName  : peg::identifier {};
struct Item        : peg::seq<Token<Name>, peg::opt<Profile>, peg::opt<Token<StatusName>>, peg::opt<Sign<'='>, Sum>> {};
struct FamilyName  : peg::identifier {};
struct Items       : peg::seq<Sign<'('>, peg::opt<peg::list<Item, Sign<','>>>, Sign<')'>> {};
struct Grammar     : peg::seq<Token<FamilyName>, peg::opt<Items>, peg::eof> {};
// clang-format on

constexpr std::uint64_t kLargestNumber = 1'000'000;
constexpr std::uint64_t kLargestPower = 16;

struct Written {
  std::string_view name;
  std::vector<std::string_view> parameters;
  std::string_view status;
  Interpretation value;
};

struct Text {
  std::string_view family;
  std::vector<Written> items;
};

template <typename... Parts>
[[noreturn]] void refuse(fmt::format_string<Parts...> reason, Parts&&... parts) {
  throw BadOrder(fmt::format(reason, std::forward<Parts>(parts)...));
}

std::uint64_t number_of(std::string_view digits, std::uint64_t largest) {
  std::uint64_t value = 0;
  const bool fits = std::from_chars(digits.data(), digits.data() + digits.size(), value).ec == std::errc();
  if (!fits || value > largest) refuse("{} is too large for an order: the most here is {}", digits, largest);
  return value;
}

void read(FamilyName /*rule*/, std::string_view word, Text& text) { text.family = word; }
void read(Name /*rule*/, std::string_view word, Text& text) { text.items.push_back({.name = word}); }
void read(Parameter /*rule*/, std::string_view word, Text& text) { text.items.back().parameters.push_back(word); }
void read(StatusName /*rule*/, std::string_view word, Text& text) { text.items.back().status = word; }
void read(NewMonomial /*rule*/, std::string_view /*word*/, Text& text) { text.items.back().value.emplace_back(); }

void read(Coefficient /*rule*/, std::string_view word, Text& text) {
  std::uint64_t& coefficient = text.items.back().value.back().coefficient;
  coefficient = number_of(std::to_string(coefficient * number_of(word, kLargestNumber)), kLargestNumber);
}

void read(Argument /*rule*/, std::string_view word, Text& text) {
  Written& item = text.items.back();
  const auto found = std::ranges::find(item.parameters, word);
  if (found == item.parameters.end()) refuse("`{}` is no argument of `{}` in the order", word, item.name);
  item.value.back().factors.push_back(static_cast<std::uint32_t>(found - item.parameters.begin()));
}

void read(Power /*rule*/, std::string_view word, Text& text) {
  std::vector<std::uint32_t>& factors = text.items.back().value.back().factors;
  const std::uint32_t base = factors.back();
  factors.pop_back();
  factors.insert(factors.end(), number_of(word, kLargestPower), base);
}

template <typename Rule>
struct Action : peg::nothing<Rule> {};

template <typename Rule>
requires requires(Text& text) { read(Rule(), std::string_view(), text); }
struct Action<Rule> {
  template <typename Input>
  static void apply(const Input& input, Text& text) {
    read(Rule(), input.string_view(), text);
  }
};

Family family_of(std::string_view name) {
  if (name == "lpo") return Family::Lpo;
  if (name == "rpo") return Family::Rpo;
  if (name == "kbo") return Family::Kbo;
  if (name == "poly") return Family::Poly;
  if (name == "apo") return Family::Apo;
  refuse("there is no order `{}`; there are lpo, rpo, kbo, apo and poly", name);
}

Status status_of(const Written& item, Family family) {
  if (family == Family::Lpo || family == Family::Poly) {
    refuse("`{}` follows `{}` in the order, but only `rpo`, `kbo` and `apo` take a status; is a comma missing?",
           item.status, item.name);
  }
  if (item.status == "lr") return Status::LeftToRight;
  if (item.status == "rl") return Status::RightToLeft;
  if (item.status != "mul") refuse("there is no status `{}`; there are lr, rl and mul", item.status);
  if (family == Family::Kbo) refuse("`kbo` takes the status lr or rl, but `{}` has mul", item.name);
  return Status::Multiset;
}

std::uint32_t weight_of(const Written& item, std::uint32_t arity, bool is_first) {
  if (!item.parameters.empty() || item.value.size() > 1) refuse("the weight of `{}` must be one number", item.name);
  const auto weight = static_cast<std::uint32_t>(item.value[0].coefficient);
  if (weight == 0 && arity == 0) refuse("the constant `{}` must weigh at least 1, as a variable does", item.name);
  if (weight == 0 && arity == 1 && !is_first) {
    refuse("`{}` has one argument and weighs 0, so it must be the greatest symbol", item.name);
  }
  return weight;
}

void check_parameters(Written item, std::uint32_t arity) {
  if (item.parameters.size() != arity) {
    refuse("`{}` takes {} argument{}, but its polynomial has {}", item.name, arity, arity == 1 ? "" : "s",
           item.parameters.size());
  }
  std::ranges::sort(item.parameters);
  if (const auto twice = std::ranges::adjacent_find(item.parameters); twice != item.parameters.end()) {
    refuse("two arguments of `{}` are called `{}`", item.name, *twice);
  }
}

void check_theory(const Written& item, Given& given, const Specification& so_far) {
  if (given.theory != Theory::Free && std::exchange(given.status, {}).value_or(Status::Multiset) != Status::Multiset) {
    refuse("`{}` is commutative, so its arguments can only be compared as a multiset", item.name);
  }
  const auto is_ac = [](const Given& each) { return each.theory == Theory::AssociativeCommutative; };
  if (so_far.family == Family::Apo && given.arity > 0 && !is_ac(given) && std::ranges::any_of(so_far.letters, is_ac)) {
    refuse("in `apo` only constants may follow the AC symbols, but `{}` follows one; `rpo` has no such condition",
           item.name);
  }
}

Given given_of(const Written& item, const Specification& so_far, const LetterFinder& find) {
  Given given = find(item.name);
  if (std::ranges::count(so_far.letters, given.letter, &Given::letter) > 0) {
    refuse("`{}` stands twice in the order, and cannot be greater than itself", item.name);
  }
  if (!item.status.empty()) given.status = status_of(item, so_far.family);
  check_theory(item, given, so_far);
  if (item.value.empty()) {
    if (!item.parameters.empty()) refuse("`{}` has arguments in the order, but no polynomial", item.name);
  } else if (so_far.family == Family::Kbo) {
    given.weight = weight_of(item, given.arity, so_far.letters.empty());
  } else if (so_far.family == Family::Poly) {
    check_parameters(item, given.arity);
    given.interpretation = item.value;
    if (!is_compatible(item.value, given.theory)) {
      refuse("the polynomial of `{}` must be {}commutative, as the symbol is", item.name,
             given.theory == Theory::Commutative ? "" : "associative and ");
    }
  } else {
    refuse("`{}` has a value in the order, but only `kbo` and `poly` take those", item.name);
  }
  return given;
}

/// The values start at that of the least constant.
std::uint64_t least_value(std::span<const Given> letters) {
  std::optional<std::uint64_t> least;
  for (const Given& given : letters) {
    if (given.arity > 0 || !given.interpretation) continue;
    std::uint64_t value = 0;
    for (const Monomial& monomial : *given.interpretation) value += monomial.coefficient;
    least = std::min(least.value_or(value), value);
  }
  return least.value_or(1);
}

}  // namespace

Specification parse_order(std::string_view text, const LetterFinder& find) {
  Text written;
  if (!peg::parse<Grammar, Action>(peg::memory_input(text.data(), text.size(), ""), written)) {
    refuse("cannot read the order `{}`; write it like `lpo(f, (+), c)`, `kbo(f = 2, c)` or `poly(f(x) = 2*x + 1)`",
           text);
  }
  Specification specification{.family = family_of(written.family)};
  for (const Written& item : written.items) specification.letters.push_back(given_of(item, specification, find));
  specification.least_value = least_value(specification.letters);
  for (std::size_t i = 0; i < written.items.size(); ++i) {
    const Given& given = specification.letters[i];
    if (given.interpretation && !is_monotone(*given.interpretation, given.arity, specification.least_value)) {
      refuse("the polynomial of `{}` must grow with each argument, for all values from {} up", written.items[i].name,
             specification.least_value);
    }
  }
  return specification;
}

}  // namespace valley::order
