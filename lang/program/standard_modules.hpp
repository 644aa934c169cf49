// The text of stdlib/, which the build copies into the binary.
#pragma once

#include <span>
#include <string_view>

namespace valley {

struct StandardModule {
  std::string_view name;
  std::string_view text;
};

std::span<const StandardModule> standard_modules();

}  // namespace valley
