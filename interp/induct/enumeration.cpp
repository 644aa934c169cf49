#include "interp/induct/enumeration.hpp"

#include <algorithm>

#include "lang/term/deep_stack.hpp"
#include "lang/term/integer.hpp"

namespace valley::induct {
namespace {

constexpr std::uint64_t kLargestCounted = 1'000'000;

}  // namespace

std::size_t size_of_values(std::span<const Term> values, const Theory& theory) {
  check_depth();
  std::size_t size = 0;
  for (const Term value : values) {
    size += 1 + size_of_values(value.arguments(), theory);
    if (value.is_character())
      size +=
          static_cast<std::size_t>(std::ranges::find(theory.characters, value.character()) - theory.characters.begin());
    if (value.is_integer() && !value.magnitude().empty())
      size += value.magnitude().size() > 1 ? kLargestCounted : std::min(value.magnitude()[0], kLargestCounted);
  }
  return size;
}

bool Enumeration::for_tuples(std::span<const SortId> sorts, std::size_t size, std::uint64_t deadline, Visit visit) {
  deadline_ = deadline;
  Binding tuple;
  return extend(sorts, size, tuple, visit);
}

bool Enumeration::extend(std::span<const SortId> sorts, std::size_t size, Binding& tuple, Visit visit) {
  check_depth();
  meter_.charge(2);
  if (meter_.work() > deadline_) return false;
  if (sorts.empty()) return size > 0 || visit(tuple);
  for (std::size_t own = sorts.size() == 1 ? std::max<std::size_t>(size, 1) : 1; own + sorts.size() - 1 <= size;
       ++own) {
    const std::vector<Term>* values = values_of(sorts[0], own);
    if (values == nullptr) return false;
    for (const Term value : *values) {
      tuple.push_back(value);
      const bool goes_on = extend(sorts.subspan(1), size - own, tuple, visit);
      tuple.pop_back();
      if (!goes_on) return false;
    }
  }
  return true;
}

const std::vector<Term>* Enumeration::values_of(SortId sort, std::size_t size) {
  if (const auto known = values_.find({sort, size}); known != values_.end()) return &known->second;
  std::vector<Term> values;
  const auto number = static_cast<std::int64_t>(size - 1);
  if (sort == kCharSort) {
    if (size <= theory_.characters.size()) values = {theory_.terms.character(theory_.characters[size - 1])};
  } else if (theory_.sorts[sort].builders.empty()) {
    values = {theory_.terms.integer(number)};
    if (sort == kIntSort && number > 0) values.push_back(theory_.terms.integer(-number));
  }
  for (const SymbolId builder : theory_.sorts[sort].builders) {
    Binding fields;
    const auto build = [&](const Binding& all) {
      values.push_back(theory_.terms.apply(builder, all));
      meter_.charge(4);
      return true;
    };
    if (!extend(theory_[builder].parameters, size - 1, fields, build)) return nullptr;
  }
  return &(values_[{sort, size}] = std::move(values));
}

std::vector<Term> shrinkings_of(Term value, SortId sort, Theory& theory) {
  check_depth();
  std::vector<Term> smaller;
  const Term least = theory.sorts[sort].least;
  if (size_of_values({&least, 1}, theory) < size_of_values({&value, 1}, theory)) smaller.push_back(least);
  if (value.is_integer()) {
    const mpz_class number = integer_value(value);
    for (mpz_class step = number / 2; step != 0; step /= 2)
      smaller.push_back(integer_term(theory.terms, number - step));
  }
  std::vector<Term> fields(value.arguments().begin(), value.arguments().end());
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (theory.head(value).parameters[i] == sort) smaller.push_back(value[i]);
  }
  for (std::size_t i = 0; i < fields.size(); ++i) {
    for (const Term field : shrinkings_of(value[i], theory.head(value).parameters[i], theory)) {
      fields[i] = field;
      smaller.push_back(theory.terms.apply(value.symbol(), fields));
    }
    fields[i] = value[i];
  }
  return smaller;
}

}  // namespace valley::induct
