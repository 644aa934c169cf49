// Runs a Valley program, and compares what it does with what its comments demand. docs/development.md lists the
// kinds of comment. Of a Markdown page, each ```valley block is run as a program of its own.
//
//   run_program FILE [FLAG ...]      the flags go to valley

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <regex>
#include <sstream>
#include <string>
#include <vector>

#include "tests/interp/cli/process.hpp"

namespace valley::test {
namespace {

using Lines = std::vector<std::string>;
using Fault = std::optional<std::string>;

#ifdef __SANITIZE_ADDRESS__
constexpr bool kMemoryIsMeaningful = false;
#else
constexpr bool kMemoryIsMeaningful = true;
#endif

Lines lines_of(const std::string& text) {
  Lines lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

std::string trimmed(const std::string& text) {
  const std::size_t first = text.find_first_not_of(" \t\r");
  return first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(" \t\r") + 1 - first);
}

bool contains(const std::string& text, std::string_view part) { return text.find(part) != std::string::npos; }

/// What follows `mark` on the lines that start with it.
Lines marked(const Lines& program, std::string_view mark) {
  Lines found;
  for (const std::string& line : program) {
    if (line.starts_with(mark)) found.push_back(trimmed(line.substr(mark.size())));
  }
  return found;
}

struct Wanted {
  std::string text;
  bool is_pattern = false;

  bool accepts(const std::string& line) const {
    return is_pattern ? std::regex_match(line, std::regex(text)) : line == text;
  }
};

/// The result lines that are due, in groups. Within a group any order will do.
std::vector<std::vector<Wanted>> wanted_results(const Lines& program) {
  std::vector<std::vector<Wanted>> groups;
  bool group_is_open = false;
  for (const std::string& line : program) {
    const bool any_order = line.starts_with("#=*");
    if (any_order || line.starts_with("#=>") || line.starts_with("#=~")) {
      if (!(any_order && group_is_open)) groups.emplace_back();
      const std::string text = trimmed(line.substr(3));
      const bool has_tilde = any_order && text.starts_with('~');
      groups.back().push_back({text.substr(has_tilde ? 1 : 0), has_tilde || line[2] == '~'});
    }
    group_is_open = any_order;
  }
  return groups;
}

Fault check_results(const Lines& program, const Finished& run) {
  Lines results = lines_of(run.out);
  std::erase_if(results, [](const std::string& line) { return line.empty() || line[0] == ' '; });
  auto next = results.begin();
  for (const std::vector<Wanted>& group : wanted_results(program)) {
    const auto end = next + std::min(std::ssize(group), results.end() - next);
    for (const Wanted& wanted : group) {
      const auto found = std::find_if(next, end, [&](const std::string& line) { return wanted.accepts(line); });
      if (found == end) return fmt::format("wanted `{}`, got `{}`", wanted.text, next == end ? "" : *next);
      std::iter_swap(next++, found);
    }
  }
  if (next != results.end()) return fmt::format("`{}` was not expected", *next);
  return std::nullopt;
}

Fault check_mentions(const Lines& program, const Finished& run) {
  for (const std::string& part : marked(program, "#=+")) {
    if (!contains(run.out, part)) return fmt::format("standard output lacks `{}`", part);
  }
  const Lines complaints = marked(program, "#!>");
  for (const std::string& part : complaints) {
    if (!contains(run.err, part)) return fmt::format("standard error lacks `{}`", part);
  }
  if (complaints.empty() && (contains(run.err, "error:") || contains(run.err, "warning:"))) {
    return "no diagnostic was expected";
  }
  return std::nullopt;
}

Fault check(const Lines& program, const Finished& run) {
  const Lines status = marked(program, "#status:");
  if (run.status != (status.empty() ? 0 : std::stoi(status[0]))) return fmt::format("exit status {}", run.status);
  for (const std::string& cap : marked(program, "#memory:")) {
    if (kMemoryIsMeaningful && run.peak_mib > std::stol(cap)) return fmt::format("it took {} MiB", run.peak_mib);
  }
  const Fault fault = check_results(program, run);
  return fault ? fault : check_mentions(program, run);
}

bool passes(const std::string& path, const std::string& title, Arguments flags) {
  // A busy machine must not fail a test, so the only time limits are those that a program sets.
  flags.insert(flags.begin(), {"run", path, "--timeout", "none"});
  const Finished run = run_valley(flags);
  const Fault fault = check(lines_of(read_file(path)), run);
  if (fault) fmt::print("{}: {}\n--- output\n{:.4000}--- errors\n{:.4000}\n", title, *fault, run.out, run.err);
  return !fault;
}

bool examples_pass(const std::string& page, const Arguments& flags) {
  const Folder folder;
  const Lines lines = lines_of(read_file(page));
  bool all_pass = true;
  for (std::size_t at = 0; at < lines.size(); ++at) {
    if (trimmed(lines[at]) != "```valley") continue;
    const std::string title = fmt::format("{}:{}", page, at + 1);
    const std::size_t margin = lines[at].find('`');
    std::string program;
    while (++at < lines.size() && trimmed(lines[at]) != "```") {
      program += lines[at].substr(std::min(margin, lines[at].size())) + '\n';
    }
    all_pass &= passes(folder.write("example.vly", program), title, flags);
  }
  return all_pass;
}

}  // namespace
}  // namespace valley::test

int main(int count, char** words) {
  if (count < 2) {
    fmt::print(stderr, "usage: run_program FILE [FLAG ...]\n");
    return 2;
  }
  const std::string path = words[1];
  const valley::test::Arguments flags(words + 2, words + count);
  const bool passed =
      path.ends_with(".md") ? valley::test::examples_pass(path, flags) : valley::test::passes(path, path, flags);
  return passed ? 0 : 1;
}
