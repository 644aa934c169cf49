// What native code asks of the machine. It has put its registers into the State and its slots into the frame.
//
// Native frames cannot be unwound, so a service catches what is thrown, and leaves native code in good order.
#pragma once

#include <array>
#include <exception>

#include "interp/machine/state.hpp"

namespace valley {

/// Where native code goes on, and with which value. It is returned in two registers.
struct Resumption {
  Code code;
  Word value;
};

/// The pieces of native code that all functions share. What each takes in registers is in stubs.cpp.
struct Stubs {
  Code start = nullptr;
  Code halt = nullptr;
  Code give = nullptr;
  Code receive = nullptr;
  Code follow = nullptr;
  std::array<Code, kModes> force{};
  std::array<Code, kModes> enter{};
  std::array<Code, kModes> apply{};

  Code perform = nullptr;
  Code fail = nullptr;
  Code poll = nullptr;
  Code link = nullptr;
  Code cross_barrier = nullptr;
};

struct Services {
  State& state;
  Stubs stubs;
  /// Why native code was left.
  Next outcome;
  std::exception_ptr thrown;

  static Resumption proceed(Services& self, Next next) noexcept;
  static Resumption perform(Services& self, const Operation& operation) noexcept;
  static Resumption fail(Services& self) noexcept;
  /// The function at `entry` was called with no fuel left, or before it was compiled.
  static Resumption poll(Services& self, Entry entry) noexcept;
  static Resumption link(Services& self, Entry entry) noexcept;
  static Resumption cross_barrier(Services& self, const Site& site, Word value) noexcept;
  static Resumption force(Services& self, Word value, Mode mode) noexcept;
  static Resumption run_routine(Services& self, Routine::Body body, Mode mode) noexcept;
  /// The current frame is an update frame.
  static Resumption update(Services& self, Word value, bool in_search) noexcept;
};

}  // namespace valley
