// Text on its way to a Sink, gathered into large pieces.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "lang/program/show.hpp"

namespace valley {

class Output {
 public:
  /// The sink gets pieces of `piece` bytes, or of as many as the buffer holds.
  explicit Output(const Sink& sink, std::size_t piece = SIZE_MAX)
      : sink_(sink), piece_(std::min(piece, buffer_.size())) {}

  void write(char c) {
    if (used_ == piece_) flush();
    buffer_[used_++] = c;
  }

  void write(std::string_view text) {
    while (text.size() > piece_ - used_) {
      const std::size_t fits = piece_ - used_;
      append(text.substr(0, fits));
      text.remove_prefix(fits);
      flush();
    }
    append(text);
  }

  /// Long runs are made by doubling what is in the buffer.
  void repeat(std::string_view text, std::uint64_t times) {
    while (times > 0) {
      const std::size_t start = used_;
      const bool fits = text.size() <= piece_ - used_;
      write(text);
      --times;
      for (std::uint64_t run = 1; fits && times > 0;) {
        const std::uint64_t more = std::min({run, times, std::uint64_t{(piece_ - used_) / text.size()}});
        if (more == 0) break;
        append({&buffer_[start], more * text.size()});
        run += more;
        times -= more;
      }
    }
  }

  void flush() {
    if (used_ > 0) sink_({buffer_.data(), used_});
    used_ = 0;
  }

 private:
  void append(std::string_view text) {
    std::copy(text.begin(), text.end(), buffer_.begin() + used_);
    used_ += text.size();
  }

  std::array<char, std::size_t{1} << 16U> buffer_;
  const Sink& sink_;
  std::size_t piece_;
  std::size_t used_ = 0;
};

}  // namespace valley
