// Standard input as a console, when it is a pipe or a file.

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <stdexcept>
#include <system_error>

#include "interp/cli/console.hpp"
#include "lang/syntax/sources.hpp"

namespace valley::cli {
namespace {

class Pipe : public Console {
 public:
  bool is_terminal() const override { return false; }

  std::optional<std::string> read_line(Prompt /*prompt*/) override {
    while (!has_line()) fill();
    std::optional<std::string> line = first_line();
    if (line) start_ = std::min(start_ + line->size() + 1, buffer_.size());
    if (line && line->ends_with('\r')) line->pop_back();
    return line;
  }

  /// It must not wait: the program at the other end may be waiting for a result.
  std::optional<std::string> peek_line() override {
    pollfd input{STDIN_FILENO, POLLIN, 0};
    while (!has_line() && poll(&input, 1, 0) > 0) fill();
    return has_line() ? first_line() : std::nullopt;
  }

 private:
  bool has_line() const { return ended_ || start_ < whole_; }

  std::optional<std::string> first_line() const {
    if (start_ == buffer_.size()) return std::nullopt;
    return buffer_.substr(start_, buffer_.find('\n', start_) - start_);
  }

  void fill() {
    buffer_.erase(0, start_);
    start_ = whole_ = 0;
    if (buffer_.size() > kLargestFile) throw std::runtime_error("a line of standard input is longer than 1 GiB");
    std::array<char, 1U << 16U> chunk;
    const ssize_t count = read(STDIN_FILENO, chunk.data(), chunk.size());
    if (count < 0) throw std::system_error(errno, std::generic_category(), "cannot read standard input");
    ended_ = count == 0;
    const std::string_view text(chunk.data(), static_cast<std::size_t>(count));
    if (const std::size_t last = text.rfind('\n'); last != std::string_view::npos) whole_ = buffer_.size() + last + 1;
    buffer_ += text;
  }

  std::string buffer_;
  std::size_t start_ = 0;
  /// Where the buffer's last whole line ends.
  std::size_t whole_ = 0;
  bool ended_ = false;
};

}  // namespace

std::unique_ptr<Console> open_pipe() { return std::make_unique<Pipe>(); }

}  // namespace valley::cli
