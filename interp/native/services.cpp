#include "interp/native/services.hpp"

#include "interp/machine/node.hpp"
#include "interp/machine/perform.hpp"
#include "interp/machine/poll.hpp"
#include "interp/machine/preempt.hpp"
#include "interp/machine/search.hpp"
#include "interp/machine/tier.hpp"

namespace valley {
namespace {

Resumption resumption_of(Services& self, Next next) {
  State& state = self.state;
  if (next.kind == Next::Kind::Fail) next = backtrack(state);
  switch (next.kind) {
    case Next::Kind::Jump: return {reinterpret_cast<Code>(next.word), 0};
    case Next::Kind::Return: return {self.stubs.give, next.word};
    case Next::Kind::Force: return {self.stubs.force[static_cast<std::size_t>(next.mode)], next.word};
    case Next::Kind::Enter:
      // A native function counts its own step.
      ++state.fuel;
      [[fallthrough]];
    case Next::Kind::Call: return {code_of(state, static_cast<Entry>(next.word)), 0};
    default: self.outcome = next; return {self.stubs.halt, 0};
  }
}

Resumption serve(Services& self, const auto& work) noexcept {
  try {
    return resumption_of(self, work(self.state));
  } catch (...) {
    self.thrown = std::current_exception();
    return {self.stubs.halt, 0};
  }
}

}  // namespace

Resumption Services::proceed(Services& self, Next next) noexcept {
  return serve(self, [&](State& /*machine*/) { return next; });
}

Resumption Services::perform(Services& self, const Operation& operation) noexcept {
  return serve(self, [&](State& machine) { return valley::perform(machine, operation); });
}

Resumption Services::fail(Services& self) noexcept { return serve(self, backtrack); }

Resumption Services::poll(Services& self, Entry entry) noexcept {
  return serve(self, [&](State& machine) { return valley::poll(machine, {Next::Kind::Enter, Mode::Evaluate, entry}); });
}

Resumption Services::link(Services& self, Entry entry) noexcept { return proceed(self, Next::call(entry)); }

Resumption Services::cross_barrier(Services& self, const Site& site, Word value) noexcept {
  return serve(self, [&](State& machine) { return return_across_barrier(machine, site, value); });
}

Resumption Services::force(Services& self, Word value, Mode mode) noexcept {
  return serve(self, [&](State& machine) { return force_slowly(machine, value, mode); });
}

Resumption Services::run_routine(Services& self, Routine::Body body, Mode mode) noexcept {
  return serve(self, [&](State& machine) { return body(machine, mode); });
}

Resumption Services::update(Services& self, Word value, bool in_search) noexcept {
  return serve(self, [&](State& machine) {
    finish_update(machine, value, in_search);
    return Next::give(value);
  });
}

}  // namespace valley
