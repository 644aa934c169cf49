// Compiled arithmetic against GMP, at the edges of what fits a word.

#include <fmt/format.h>
#include <gmpxx.h>
#include <gtest/gtest.h>

#include <random>
#include <string>
#include <vector>

#include "interp/machine/machine.hpp"
#include "interp/native/native.hpp"
#include "tests/interp/rewrite/script.hpp"

namespace valley {
namespace {

std::vector<mpz_class> edge_numbers() {
  std::vector<mpz_class> numbers{0, 3, 7, 10, 641, 1000003};
  std::mt19937_64 random(1);
  for (const unsigned bits : {1U, 2U, 27U, 28U, 31U, 32U, 59U, 60U}) {
    const mpz_class power = mpz_class(1) << bits;
    numbers.insert(numbers.end(), {power - 1, power, power + 1, mpz_class(random() >> (64 - bits))});
  }
  const std::vector<mpz_class> positive = numbers;
  for (const mpz_class& number : positive) numbers.emplace_back(-number);
  return numbers;
}

std::string results_of(const mpz_class& left, const mpz_class& right) {
  mpz_class quotient;
  mpz_class remainder;
  mpz_fdiv_qr(quotient.get_mpz_t(), remainder.get_mpz_t(), left.get_mpz_t(), right.get_mpz_t());
  return fmt::format("({}, {}, {}, {}, {}, {})", mpz_class(left + right).get_str(), mpz_class(left - right).get_str(),
                     mpz_class(left * right).get_str(), quotient.get_str(), remainder.get_str(), left < right);
}

TEST(Arithmetic, IsExactWithConstantAndVariableOperands) {
  const std::vector<mpz_class> numbers = edge_numbers();
  std::vector<std::string> texts;
  for (const mpz_class& number : numbers) texts.push_back(number.get_str());
  std::string text = fmt::format("numbers -> [{}]\n", fmt::join(texts, ", "));
  text += "all(n, d) -> (n + d, n - d, n * d, div(n, d), mod(n, d), n < d)\n";
  std::vector<std::string> expected;
  for (const mpz_class& right : numbers) {
    if (right == 0) continue;
    text += fmt::format(
        "eval map(\\n -> (n + ({0}), n - ({0}), n * ({0}), div(n, {0}), mod(n, {0}), n < ({0})), numbers)\n"
        "eval zipWith(all, numbers, iterate(\\d -> d, {0}))\n",
        right.get_str());
    std::vector<std::string> rows;
    for (const mpz_class& left : numbers) rows.push_back(results_of(left, right));
    expected.insert(expected.end(), 2, fmt::format("[{}]", fmt::join(rows, ", ")));
  }

  const Loaded loaded = test::load_text(text);
  const Program& program = *loaded.program;
  for (const auto& engine : {make_machine(program), make_native_machine(program)}) {
    for (std::size_t place = 0; engine && place < expected.size(); ++place) {
      ASSERT_EQ(test::run_statement(program, *engine, program.statements[place], 1'000'000),
                test::Lines{expected[place]});
    }
  }
}

}  // namespace
}  // namespace valley
