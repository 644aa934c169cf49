#include "interp/induct/tester.hpp"

#include <algorithm>
#include <array>

#include "lang/term/deep_stack.hpp"
#include "lang/term/integer.hpp"

namespace valley::induct {
namespace {

constexpr std::uint32_t kPatience = 600;
/// Small values meet conditions and each other, and large ones tell terms apart.
constexpr auto kScales = std::to_array<std::uint32_t>({2, 3, 4, 1, 3, 5, 2, 4});
/// Most values fail a condition, so a conditional law needs more tests.
constexpr std::size_t kMostTests = 1000;
/// Types that each hold the next several times would branch without end.
constexpr std::size_t kMostBuilders = 5000;
constexpr auto kStages = std::to_array<std::size_t>({3, 16, Tester::kTests});

class Sampler {
 public:
  Sampler(Theory& theory, std::uint64_t seed) : theory_(theory), state_(seed) {}

  Term value(SortId sort, std::uint32_t scale) { return value(sort, below(scale + 1), scale); }

 private:
  std::uint32_t below(std::size_t bound) {
    return static_cast<std::uint32_t>(((state_ = mixed(state_, 1)) >> 8U) % bound);
  }

  /// It has `length` builders that lead back to its sort, if that can be.
  Term value(SortId id, std::uint32_t length, std::uint32_t scale) {
    check_depth();
    const Sort& sort = theory_.sorts[id];
    if (sort.builders.empty()) return literal(id, scale);
    if (++builders_ > kMostBuilders) return sort.least;
    const auto count_back = [&](SymbolId builder) {
      return static_cast<std::uint32_t>(std::ranges::count_if(
          theory_[builder].parameters, [&](SortId field) { return theory_.leads_back(field, id); }));
    };
    std::vector<SymbolId> choices;
    std::ranges::copy_if(sort.builders, std::back_inserter(choices), [&](SymbolId builder) {
      return theory_.has_least_fields(builder) && (!sort.is_recursive || (count_back(builder) > 0) == (length > 0));
    });
    if (choices.empty()) return sort.least;
    // The last of the closures is the only one that looks at its argument.
    const SymbolId builder =
        sort.kind == Sort::Kind::Function && below(2) == 0 ? choices.back() : choices[below(choices.size())];
    std::uint32_t ways_back = count_back(builder);
    std::uint32_t left = length - (ways_back > 0 ? 1 : 0);
    std::vector<Term> fields;
    for (const SortId field : theory_[builder].parameters) {
      if (!theory_.leads_back(field, id)) {
        const bool is_nested = sort.is_recursive && !theory_.sorts[field].parts.empty() &&
                               theory_.sorts[field].parts != std::vector{field};
        fields.push_back(value(field, is_nested ? (scale + 1) / 2 : scale));
        continue;
      }
      const std::uint32_t share = --ways_back == 0 ? left : below(left + 1);
      left -= share;
      fields.push_back(value(field, share, scale));
    }
    return theory_.terms.apply(builder, fields);
  }

  Term literal(SortId sort, std::uint32_t scale) {
    if (sort == kCharSort) {
      const std::size_t count = theory_.characters.size();
      return theory_.terms.character(
          theory_.characters[below(below(4) == 0 ? count : std::min<std::size_t>(scale + 1, count))]);
    }
    const Term written =
        theory_.literals.empty() || below(6) > 0 ? Term() : theory_.literals[below(theory_.literals.size())];
    if (written && theory_.sort_of(written) == sort)
      return integer_term(theory_.terms, integer_value(written) + (static_cast<int>(below(3)) - 1));
    const std::uint32_t number = below(scale + 1);
    return theory_.terms.integer(sort == kIntSort && below(6) == 0 ? -1 - std::int64_t{number / 2} : number);
  }

  Theory& theory_;
  std::uint64_t state_;
  std::size_t builders_ = 0;
};

}  // namespace

Term random_value(Theory& theory, SortId sort, std::uint64_t seed, std::uint32_t scale) {
  return theory.sorts[sort].least ? Sampler(theory, seed).value(sort, scale) : Term();
}

Tester::Tester(Theory& theory, Meter& meter) : theory_(theory), meter_(meter), interpreter_(theory, meter, kPatience) {}

Term Tester::value_of_variable(Term variable, std::size_t test) {
  std::vector<Term>& samples = samples_[variable];
  while (samples.size() <= test) {
    const auto next = static_cast<std::uint32_t>(samples.size());
    samples.push_back(random_value(theory_, theory_.sort_of(variable), mixed(mixed(0, variable.variable()), next),
                                   kScales[next % kScales.size()]));
    meter_.charge(20);
  }
  return samples[test];
}

const std::vector<Term>& Tester::column(Term term, std::size_t count) {
  std::vector<Term>& values = columns_[term];
  meter_.charge();
  if (values.size() >= count) return values;
  check_depth();
  meter_.hold((count - values.size()) * sizeof(Term));
  std::vector<const std::vector<Term>*> below;
  for (const Term argument : term.arguments()) below.push_back(&column(argument, count));
  std::vector<Term> arguments(term.arity());
  for (std::size_t test = values.size(); test < count; ++test) {
    for (std::size_t i = 0; i < arguments.size(); ++i) arguments[i] = (*below[i])[test];
    values.push_back(term.is_literal()    ? term
                     : term.is_variable() ? value_of_variable(term, test)
                                          : interpreter_.apply(term.symbol(), arguments));
  }
  return values;
}

Tester::Outcome Tester::outcome(Equality sides, std::size_t count) {
  const std::vector<Term>& left = column(sides.left, count);
  const std::vector<Term>& right = column(sides.right, count);
  meter_.charge(1 + count / 32);
  Outcome outcome;
  for (std::size_t test = 0; test < count; ++test) {
    if (left[test] && right[test]) (left[test] == right[test] ? outcome.holds : outcome.fails).set(test);
  }
  return outcome;
}

bool Tester::refutes(const Law& law) {
  return std::ranges::any_of(kStages, [&](std::size_t count) {
    Tests failed = outcome({law.left, law.right}, count).fails;
    for (std::size_t i = 0; i < law.conditions.size() && failed.any(); ++i)
      failed &= outcome(law.conditions[i], count).holds;
    return failed.any();
  });
}

bool Tester::passes(const Law& law) {
  const auto [known, is_new] = passed_.emplace(theory_.key_of(law), false);
  if (!is_new) return known->second;
  if (refutes(law)) return false;
  Tests met = outcome({law.left, law.right}).holds;
  for (const Equality& condition : law.conditions) met &= outcome(condition).holds;
  if (met.none()) return false;
  if (law.conditions.empty()) return known->second = true;

  Binding values(law.variables.size());
  const auto agrees = [&](Equality sides, bool if_unknown) {
    const Term left = interpreter_.evaluate(sides.left, values);
    const Term right = interpreter_.evaluate(sides.right, values);
    return left && right ? left == right : if_unknown;
  };
  for (std::size_t test = kTests, relevant = met.count(); test < kMostTests && relevant < kTests / 2; ++test) {
    std::ranges::transform(law.variables, values.begin(),
                           [&](Term variable) { return value_of_variable(variable, test); });
    if (!std::ranges::all_of(law.conditions, [&](Equality condition) { return agrees(condition, false); })) continue;
    if (!agrees({law.left, law.right}, true)) return false;
    ++relevant;
  }
  return known->second = true;
}

}  // namespace valley::induct
