// The harnesses on their seeds, which include each input that once found a fault.
#include <gtest/gtest.h>

#include <filesystem>

#include "lang/syntax/sources.hpp"
#include "lang/term/deep_stack.hpp"
#include "tests/fuzz/harness.hpp"

namespace valley::fuzz {
namespace {

/// A seed must be accepted, unless its name starts with `refused`.
void run_seeds(const Harness& harness) {
  for (const auto& seed : std::filesystem::directory_iterator(std::filesystem::path(VALLEY_SEEDS) / harness.name)) {
    SCOPED_TRACE(seed.path());
    std::error_code error;
    const std::string input = read_file(seed.path(), error);
    EXPECT_EQ(harness.run(input), !seed.path().filename().string().starts_with("refused"));
    // A file that is cut short is the commonest bad input.
    for (std::size_t length = 0; length < input.size(); length += 7)
      EXPECT_NO_THROW(harness.run(input.substr(0, length)));
  }
}

TEST(Fuzzing, EachParserKeepsItsPromisesOnItsSeeds) {
  on_deep_stack([] {
    for (const Harness& harness : harnesses()) run_seeds(harness);
  });
}

}  // namespace
}  // namespace valley::fuzz
