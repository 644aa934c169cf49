// What the writers share.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <unordered_map>

#include "lang/program/program.hpp"
#include "lang/syntax/report.hpp"

namespace valley {

struct Writing {
  const Program& program;
  const Sources& sources;
  std::span<const std::string> comment;
  Report report{};
  std::string text{};

  /// Each line of the comment after `opening`.
  void write_comment(std::string_view opening);
};

/// Each appends to the text, and reports or throws what cannot be written.
void write_valley(Writing& writing);
void write_trs(Writing& writing);
void write_ari(Writing& writing);
void write_tptp(Writing& writing);
void write_maude(Writing& writing);

/// Hands out names, each once.
class Namer {
 public:
  /// None of `outer`'s names is handed out either.
  explicit Namer(const Namer* outer = nullptr) : outer_(outer) {}

  bool is_taken(const std::string& name) const {
    return uses_.contains(name) || (outer_ != nullptr && outer_->is_taken(name));
  }
  /// `wanted`, or else that with a number after it.
  std::string take(const std::string& wanted);

 private:
  const Namer* outer_;
  std::unordered_map<std::string, std::size_t> uses_;
};

/// Letters, digits and `_` that recall `name`, starting with a letter: `+` is `plus`, and `0` is `n0`.
std::string spelt_out(std::string_view name);

}  // namespace valley
