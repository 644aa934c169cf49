// Runs the valley binary as a user does, for the tests of the command line and of whole programs.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace valley::test {

using Arguments = std::vector<std::string>;

struct Finished {
  /// The exit status, or 128 plus the signal that ended the process.
  int status = 0;
  std::string out;
  std::string err;
  long peak_mib = 0;
};

/// A running valley, with the usual 8 MiB stack.
class Process {
 public:
  enum class Wiring {
    Pipes,
    /// A pseudo-terminal serves all three streams, and `out` receives all that it shows.
    Terminal,
  };

  /// `environment` holds NAME=value settings, added to the test's own.
  explicit Process(const Arguments& arguments, Wiring wiring = Wiring::Pipes, const Arguments& environment = {});
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  void type(std::string_view text);
  /// Reads standard output until `text` comes, after whatever was awaited before. False if the output ends first.
  bool await(std::string_view text);
  void signal(int number) const;
  /// Stops reading standard output, as `head` does.
  void close_output();
  /// Ends the input, if it is a pipe, and waits for the process to end.
  Finished finish();

  const std::string& out() const { return result_.out; }

 private:
  void exchange();

  Wiring wiring_;
  pid_t pid_ = -1;
  int in_ = -1;
  int out_ = -1;
  int err_ = -1;
  std::string unsent_;
  std::size_t awaited_ = 0;
  Finished result_;
};

/// The path of the valley that was built with the tests.
std::string binary();

Finished run_valley(const Arguments& arguments, std::string_view input = {});

/// A temporary folder, removed with all that it holds.
class Folder {
 public:
  Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder();

  const std::filesystem::path& path() const { return path_; }
  /// Gives the path of the file.
  std::string write(const std::string& name, std::string_view text) const;

 private:
  std::filesystem::path path_;
};

std::string read_file(const std::filesystem::path& path);

}  // namespace valley::test
