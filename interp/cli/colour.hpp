// Colour, for a terminal that can show it and a user who has not set NO_COLOR.
#pragma once

#include <string>
#include <string_view>

namespace valley::cli {

/// Each is a terminal's code for it.
enum class Colour : unsigned char { Faint = 2, Red = 31, Green = 32, Yellow = 33, Blue = 34, Magenta = 35 };

/// Whether the descriptor is a terminal that obeys control sequences.
bool is_screen(int descriptor);

class Painter {
 public:
  /// For text that will be written to this descriptor.
  explicit Painter(int descriptor);

  std::string operator()(Colour colour, std::string_view text) const;
  /// The same, with the marks by which readline tells that the codes take no room.
  std::string prompt(Colour colour, std::string_view text) const;

 private:
  bool is_on_;
};

}  // namespace valley::cli
