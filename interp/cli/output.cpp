#include "interp/cli/output.hpp"

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "interp/cli/status.hpp"

namespace valley::cli {
namespace {

constexpr std::chrono::milliseconds kFlushInterval{20};

[[noreturn]] void give_up() {
  // A reader that has had enough, such as `head`, is no error.
  if (errno == EPIPE) std::_Exit(kOutputClosed);
  std::fprintf(stderr, "valley: error: cannot write the results: %s\n", std::strerror(errno));
  std::_Exit(kCouldNotRun);
}

bool has_reader_left() {
  pollfd output{STDOUT_FILENO, 0, 0};
  return poll(&output, 1, 0) > 0 && (output.revents & POLLERR) != 0;
}

}  // namespace

void prepare_output() {
  // The write then fails, and can be answered like any other that does.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

void write_out(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) give_up();
}

void flush_out() {
  if (std::fflush(stdout) != 0) give_up();
}

void write_error(std::string_view text) {
  flush_out();
  if (std::fwrite(text.data(), 1, text.size(), stderr) != text.size() && errno == EPIPE) give_up();
}

Flusher::Flusher(const std::atomic<bool>& is_result_due)
    : thread_([this, &is_result_due] {
        std::unique_lock lock(mutex_);
        while (!wake_.wait_for(lock, kFlushInterval, [this] { return done_; })) {
          flush_out();
          if (is_result_due && has_reader_left()) std::_Exit(kOutputClosed);
        }
      }) {}

Flusher::~Flusher() {
  {
    const std::lock_guard lock(mutex_);
    done_ = true;
  }
  wake_.notify_one();
  thread_.join();
  flush_out();
}

}  // namespace valley::cli
