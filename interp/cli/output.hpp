// Standard output and standard error.
//
// A result must show as soon as it is found, though the next statement may run for an hour. But a file can also have
// thousands of instant results, and a system call for each would cost more than computing them. So results are
// buffered, and a thread flushes the buffer many times a second.
//
// When the output cannot be written, nothing that is still to be computed can be seen, and the process ends.
#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <string_view>
#include <thread>

namespace valley::cli {

/// Call it first of all.
void prepare_output();

void write_out(std::string_view text);
void flush_out();
/// Flushes standard output first, so that the two keep their order on one screen.
void write_error(std::string_view text);

/// Keeps standard output flushed for as long as it lives.
class Flusher {
 public:
  /// While `is_result_due` is set, a reader that goes away ends the process at once, and not at the next write.
  explicit Flusher(const std::atomic<bool>& is_result_due);
  ~Flusher();

 private:
  std::mutex mutex_;
  std::condition_variable wake_;
  bool done_ = false;
  std::thread thread_;
};

}  // namespace valley::cli
