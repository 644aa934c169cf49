#include "lang/term/deep_stack.hpp"

#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>

namespace valley {
namespace {

constexpr std::size_t kDeepStackBytes = std::size_t{4} << 30U;
constexpr std::size_t kSmallestDeepStack = std::size_t{16} << 20U;
/// Room for the frames between two checks, and for unwinding.
constexpr std::size_t kMargin = std::size_t{256} << 10U;

// Facts about the calling thread's own stack.
thread_local std::uintptr_t stack_floor = 0;
thread_local bool stack_is_deep = false;

std::uintptr_t find_stack_floor() {
  pthread_attr_t attributes;
  void* lowest = nullptr;
  std::size_t size = 0;
  if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
    pthread_attr_getstack(&attributes, &lowest, &size);
    pthread_attr_destroy(&attributes);
  }
  return reinterpret_cast<std::uintptr_t>(lowest) + (size > 4 * kMargin ? kMargin : size / 4) + 1;
}

/// The stack counts against the limits of the process, used or not, so it leaves most of them to the heap.
std::size_t largest_stack() {
  std::size_t size = kDeepStackBytes;
  for (const int resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0) size = std::min<std::size_t>(size, limit.rlim_cur / 8);
  }
  return size / kMargin * kMargin;
}

struct Job {
  const std::function<void()>& work;
  std::exception_ptr thrown;
};

void* run_job(void* argument) {
  auto& job = *static_cast<Job*>(argument);
  stack_is_deep = true;
  try {
    job.work();
  } catch (...) {
    job.thrown = std::current_exception();
  }
  return nullptr;
}

/// False when the system refuses a stack of that size.
bool run_on_new_stack(Job& job, std::size_t size) {
  void* stack = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (stack == MAP_FAILED) return false;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstack(&attributes, stack, size);
  pthread_t thread{};
  const bool started = pthread_create(&thread, &attributes, run_job, &job) == 0;
  if (started) pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
  munmap(stack, size);
  return started;
}

}  // namespace

void on_deep_stack(const std::function<void()>& work) {
  for (std::size_t size = stack_is_deep ? 0 : largest_stack(); size >= kSmallestDeepStack; size /= 8) {
    Job job{work, nullptr};
    if (!run_on_new_stack(job, size)) continue;
    if (job.thrown) std::rethrow_exception(job.thrown);
    return;
  }
  work();
}

void check_depth() {
  if (stack_floor == 0) stack_floor = find_stack_floor();
  if (reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) < stack_floor) throw TooDeep();
}

}  // namespace valley
