// What every test of wrong usage expects.
#pragma once

#include <gmock/gmock.h>

#include "tests/interp/cli/process.hpp"

namespace valley::test {

inline void expect_refusal(const Arguments& arguments, const std::string& reason, const std::string& input = "") {
  const Finished run = run_valley(arguments, input);
  EXPECT_EQ(run.status, 2) << reason;
  EXPECT_EQ(run.out, "");
  EXPECT_THAT(run.err, testing::HasSubstr(reason));
}

}  // namespace valley::test
