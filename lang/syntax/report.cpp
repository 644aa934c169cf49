#include "lang/syntax/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "lang/syntax/unicode.hpp"

namespace valley {
namespace {

constexpr std::size_t kLongName = 60;

char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

/// Damerau's distance, without regard to case: insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> old(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (lower(a[i - 1]) == lower(b[j - 1]) ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row[b.size()];
}

}  // namespace

void fail(Span span, std::string message, Notes notes) {
  throw SourceError({Severity::Error, span, std::move(message), std::move(notes)});
}

void Report::error(Span span, std::string message, Notes notes) {
  if (is_full()) return;
  ++errors_;
  diagnostics_.push_back({Severity::Error, span, std::move(message), std::move(notes)});
}

void Report::warn(Span span, std::string message, Notes notes) {
  if (++warnings_ <= kMost) diagnostics_.push_back({Severity::Warning, span, std::move(message), std::move(notes)});
}

std::vector<Diagnostic> Report::take() {
  std::ranges::stable_sort(diagnostics_, {},
                           [](const Diagnostic& one) { return std::pair(one.span.file, one.span.begin); });
  if (is_full()) diagnostics_.back().notes.push_back(fmt::format("reading stopped after {} errors", kMost));
  return std::move(diagnostics_);
}

std::string quote(std::string_view text) {
  std::string shown;
  CodePoint next;
  while (shown.size() < kLongName && (next = first_code_point(text)).length > 0 && !is_control(next.value)) {
    shown += text.substr(0, next.length);
    text.remove_prefix(next.length);
  }
  return fmt::format("`{}{}`", shown, text.empty() ? "" : "...");
}

std::string count_of(std::size_t count, std::string_view noun) {
  return count == 0 ? fmt::format("no {}s", noun) : fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

void Speller::consider(std::string_view candidate) {
  const std::size_t tolerance = std::min<std::size_t>(count_code_points(wrong_) / 3, 3);
  const auto [shorter, longer] = std::minmax({wrong_.size(), candidate.size()});
  if (candidate == wrong_ || longer > kLongName || longer - shorter > tolerance) return;
  const std::size_t distance = edit_distance(wrong_, candidate);
  // The first letter is seldom the wrong one. Other ties go by the alphabet, so that no hash table's order shows.
  const auto rank = [&](std::size_t edits, std::string_view name) {
    return std::tuple(edits, name.substr(0, 1) != wrong_.substr(0, 1), name);
  };
  if (distance <= tolerance && (best_.empty() || rank(distance, candidate) < rank(best_distance_, best_))) {
    best_ = candidate;
    best_distance_ = distance;
  }
}

Notes Speller::suggestion() const {
  if (best_.empty()) return {};
  return {fmt::format("did you mean {}?", quote(best_))};
}

}  // namespace valley
