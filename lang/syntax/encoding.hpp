// Text files as people save them.
#pragma once

#include <string>
#include <string_view>

namespace valley {

/// UTF-8 with `\n` at the ends of lines. UTF-16 and UTF-32 are told by a byte-order mark or by their zero bytes.
/// In any other file, a byte that is not part of a UTF-8 character is read as Windows-1252, which extends Latin-1.
std::string decode(std::string bytes);

/// Whether there is such a byte. No file tells its code page, so that reading is a guess.
bool has_code_page(std::string_view bytes);

}  // namespace valley
