// How readers complain.
//
// A reader works item by item. The first fault of an item is thrown with `fail`, and `Report::attempt` records it,
// so that reading goes on with the next item and one run tells of several faults.
#pragma once

#include <cstddef>
#include <exception>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "lang/syntax/diagnostic.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley {

using Notes = std::vector<std::string>;

struct SourceError : std::exception {
  explicit SourceError(Diagnostic fault) : diagnostic(std::move(fault)) {}
  const char* what() const noexcept override { return diagnostic.message.c_str(); }

  Diagnostic diagnostic;
};

/// Throws SourceError.
[[noreturn]] void fail(Span span, std::string message, Notes notes = {});

class Report {
 public:
  void error(Span span, std::string message, Notes notes = {});
  void warn(Span span, std::string message, Notes notes = {});

  /// Runs `work` on the item at `span`, and tells whether it ended without a fault.
  template <typename Work>
  bool attempt(Span span, const Work& work) {
    if (is_full()) return false;
    try {
      work();
      return true;
    } catch (const SourceError& fault) {
      error(fault.diagnostic.span, fault.diagnostic.message, fault.diagnostic.notes);
    } catch (const TooDeep& fault) {
      error(span, fault.what());
    }
    return false;
  }

  std::size_t errors() const { return errors_; }
  /// Once there are more errors than anyone would read, nothing more is attempted.
  bool is_full() const { return errors_ >= kMost; }
  /// In the order of the text.
  std::vector<Diagnostic> take();

 private:
  static constexpr std::size_t kMost = 25;

  std::vector<Diagnostic> diagnostics_;
  std::size_t errors_ = 0;
  std::size_t warnings_ = 0;
};

/// In backquotes, and cut short if it is long or spans lines.
std::string quote(std::string_view text);
/// `1 argument`, `2 arguments`, `no arguments`.
std::string count_of(std::size_t count, std::string_view noun);

/// Finds the name that a wrong one was most likely meant to be.
class Speller {
 public:
  explicit Speller(std::string_view wrong) : wrong_(wrong) {}

  void consider(std::string_view candidate);
  /// `did you mean ...?`, or nothing when no candidate was close.
  Notes suggestion() const;

 private:
  std::string_view wrong_;
  std::string best_;
  std::size_t best_distance_ = 0;
};

}  // namespace valley
