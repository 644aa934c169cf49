// `fuzzer PARSER [libFuzzer's arguments]`
#include <fmt/core.h>
#include <pthread.h>

#include <algorithm>
#include <csignal>
#include <cstdint>

#include "lang/term/deep_stack.hpp"
#include "tests/fuzz/harness.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's.
extern "C" int LLVMFuzzerRunDriver(int* count, char*** words, int (*run)(const std::uint8_t*, std::size_t));

namespace valley::fuzz {
namespace {

/// libFuzzer's callback takes no context.
thread_local const Harness* chosen = nullptr;

int run_input(const std::uint8_t* bytes, std::size_t size) {
  try {
    chosen->run({reinterpret_cast<const char*>(bytes), size});
  } catch (const std::exception& fault) {
    fmt::print(stderr, "fault: {}\n", fault.what());
    std::abort();
  }
  return 0;
}

void mask_alarm(int how) {
  sigset_t alarm;
  sigemptyset(&alarm);
  sigaddset(&alarm, SIGALRM);
  pthread_sigmask(how, &alarm, nullptr);
}

/// One deep stack serves all inputs, since the sanitizer makes each new one dear. libFuzzer notices an input that takes
/// too long only if its alarm reaches the thread that runs it.
int drive(const Harness& harness, int count, char** words) {
  int status = 0;
  mask_alarm(SIG_BLOCK);
  on_deep_stack([&] {
    mask_alarm(SIG_UNBLOCK);
    chosen = &harness;
    status = LLVMFuzzerRunDriver(&count, &words, run_input);
  });
  return status;
}

}  // namespace
}  // namespace valley::fuzz

int main(int count, char** words) {
  const auto all = valley::fuzz::harnesses();
  const auto harness =
      std::ranges::find(all, std::string_view(count > 1 ? words[1] : ""), &valley::fuzz::Harness::name);
  if (harness == all.end()) {
    fmt::print(stderr, "usage: fuzzer PARSER [OPTION ...] [FOLDER or FILE ...]\n");
    return 2;
  }
  words[1] = words[0];
  return valley::fuzz::drive(*harness, count - 1, words + 1);
}
