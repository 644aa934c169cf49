// What a fuzzer does with one input, for each parser.
//
// Beyond not crashing, a reader must give a program or an error, each at a place that exists. What loads must print,
// and what is written of it in another format must load again. A form feed parts a file from the statements given after
// it.
#pragma once

#include <span>
#include <string_view>

namespace valley::fuzz {

struct Harness {
  /// Also that of its folder of seeds.
  std::string_view name;
  /// Tells whether the input was accepted. Throws when the parser breaks a promise.
  bool (*run)(std::string_view input);
};

std::span<const Harness> harnesses();

}  // namespace valley::fuzz
