// Runs the inquiry on a claim about a text, for some rounds and with no limit on time.
#pragma once

#include <fmt/format.h>

#include <memory>
#include <stdexcept>
#include <string>

#include "interp/induct/inquiry.hpp"
#include "interp/machine/machine.hpp"
#include "lang/formats/load.hpp"

namespace valley::induct {

using State = Inquiry::State;

struct Finding {
  State state = State::Open;
  std::string text;
};

inline std::unique_ptr<Program> loaded(const std::string& text, const std::string& name = "test.vly") {
  const Input input{name, text};
  Loaded result = load({&input, 1});
  if (!result.program) throw std::runtime_error(render(result.diagnostics.at(0), result.sources) + text);
  return std::move(result.program);
}

inline Finding inquire(const Program& program, const Statement& claim, int rounds) {
  Budget budget;
  Inquiry inquiry(
      program, claim, {}, [](const Program& extended) { return make_machine(extended); }, budget);
  State state = inquiry.start();
  for (int round = 0; round < rounds && state == State::Open; ++round) state = inquiry.advance();
  return {state, fmt::format("{}\n", fmt::join(inquiry.explain(), "\n"))};
}

inline Finding inquire(const std::string& definitions, const std::string& claim, int rounds = 3) {
  const auto program = loaded(definitions + "\nprove " + claim);
  return inquire(*program, program->statements.back(), rounds);
}

inline const std::string kNumbers = R"(
data Nat = 0 | s(Nat)
0 + y -> y
s(x) + y -> s(x + y)
0 * y -> 0
s(x) * y -> y + x * y
le(0, y) -> true
le(s(x), 0) -> false
le(s(x), s(y)) -> le(x, y)
)";

inline const std::string kLists = R"(
rev([]) -> []
rev(x : xs) -> rev(xs) ++ [x]
len([]) -> 0
len(x : xs) -> 1 + len(xs)
count(x, []) -> 0
count(x, y : ys) -> if x == y then 1 + count(x, ys) else count(x, ys)
insert(x, []) -> [x]
insert(x, y : ys) -> if x <= y then x : y : ys else y : insert(x, ys)
isort([]) -> []
isort(x : xs) -> insert(x, isort(xs))
sorted([]) -> true
sorted([x]) -> true
sorted(x : y : ys) -> x <= y && sorted(y : ys)
copies(n, x) -> if n <= 0 then [] else x : copies(n - 1, x)
)";

}  // namespace valley::induct
