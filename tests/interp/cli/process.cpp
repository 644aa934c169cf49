#include "tests/interp/cli/process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <pty.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <climits>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace valley::test {
namespace {

/// Only so that a test that hangs ends, with what it saw.
constexpr int kPatienceMilliseconds = 300'000;

void close_once(int& descriptor) {
  if (descriptor >= 0) close(descriptor);
  descriptor = -1;
}

std::array<int, 2> make_pipe() {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw std::runtime_error("cannot make a pipe");
  return ends;
}

[[noreturn]] void become_valley(Arguments arguments, Arguments environment) {
  // A test that is killed for taking too long leaves nothing running.
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  rlimit stack{};
  getrlimit(RLIMIT_STACK, &stack);
  stack.rlim_cur = std::min<rlim_t>(stack.rlim_max, 8U << 20U);
  setrlimit(RLIMIT_STACK, &stack);
  std::signal(SIGPIPE, SIG_DFL);
  std::signal(SIGINT, SIG_DFL);
  for (std::string& setting : environment) putenv(setting.data());

  arguments.insert(arguments.begin(), binary());
  std::vector<char*> words;
  for (std::string& argument : arguments) words.push_back(argument.data());
  words.push_back(nullptr);
  execv(words[0], words.data());
  _exit(127);
}

void read_some(const pollfd& polled, int& descriptor, std::string& text) {
  if (polled.revents == 0) return;
  std::array<char, 1U << 16U> buffer;
  const ssize_t count = read(descriptor, buffer.data(), buffer.size());
  if (count > 0) {
    text.append(buffer.data(), static_cast<std::size_t>(count));
  } else {
    close_once(descriptor);
  }
}

}  // namespace

Process::Process(const Arguments& arguments, Wiring wiring, const Arguments& environment) : wiring_(wiring) {
  std::signal(SIGPIPE, SIG_IGN);
  if (wiring == Wiring::Terminal) {
    const winsize size{.ws_row = 50, .ws_col = 200};
    pid_ = forkpty(&out_, nullptr, nullptr, &size);
    if (pid_ == 0) become_valley(arguments, environment);
    in_ = dup(out_);
  } else {
    const auto in = make_pipe(), out = make_pipe(), err = make_pipe();
    pid_ = fork();
    if (pid_ == 0) {
      dup2(in[0], STDIN_FILENO);
      dup2(out[1], STDOUT_FILENO);
      dup2(err[1], STDERR_FILENO);
      become_valley(arguments, environment);
    }
    for (const int theirs : {in[0], out[1], err[1]}) close(theirs);
    in_ = in[1];
    out_ = out[0];
    err_ = err[0];
  }
  if (pid_ < 0) throw std::runtime_error("cannot start valley");
}

Process::~Process() {
  for (int* descriptor : {&in_, &out_, &err_}) close_once(*descriptor);
  if (pid_ <= 0) return;
  kill(pid_, SIGKILL);
  waitpid(pid_, nullptr, 0);
}

void Process::type(std::string_view text) {
  unsent_ += text;
  while (!unsent_.empty()) exchange();
}

bool Process::await(std::string_view text) {
  while (result_.out.find(text, awaited_) == std::string::npos) {
    if (out_ < 0) return false;
    exchange();
  }
  awaited_ = result_.out.find(text, awaited_) + text.size();
  return true;
}

void Process::signal(int number) const { kill(pid_, number); }

void Process::close_output() { close_once(out_); }

Finished Process::finish() {
  if (wiring_ == Wiring::Pipes) close_once(in_);
  while (out_ >= 0 || err_ >= 0) exchange();
  int status = 0;
  rusage usage{};
  wait4(pid_, &status, 0, &usage);
  pid_ = -1;
  result_.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  result_.peak_mib = usage.ru_maxrss / 1024;
  return result_;
}

/// Writes and reads whatever is ready, so that neither side blocks on a full pipe.
void Process::exchange() {
  std::array<pollfd, 3> polled{{{unsent_.empty() ? -1 : in_, POLLOUT, 0}, {out_, POLLIN, 0}, {err_, POLLIN, 0}}};
  if (poll(polled.data(), polled.size(), kPatienceMilliseconds) == 0) {
    throw std::runtime_error("valley hangs after printing:\n" + result_.out.substr(0, 4000) + result_.err);
  }
  if (polled[0].revents != 0) {
    const ssize_t count = write(in_, unsent_.data(), std::min<std::size_t>(unsent_.size(), PIPE_BUF));
    unsent_.erase(0, count < 0 ? std::string::npos : static_cast<std::size_t>(count));
  }
  read_some(polled[1], out_, result_.out);
  read_some(polled[2], err_, result_.err);
}

std::string binary() { return VALLEY_BINARY; }

Finished run_valley(const Arguments& arguments, std::string_view input) {
  Process process(arguments);
  process.type(input);
  return process.finish();
}

Folder::Folder() {
  std::string name = std::filesystem::temp_directory_path() / "valley-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make a temporary folder");
  path_ = name;
}

Folder::~Folder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string Folder::write(const std::string& name, std::string_view text) const {
  const std::filesystem::path file = path_ / name;
  std::filesystem::create_directories(file.parent_path());
  std::ofstream(file, std::ios::binary) << text;
  return file;
}

std::string read_file(const std::filesystem::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream text;
  text << file.rdbuf();
  return text.str();
}

}  // namespace valley::test
