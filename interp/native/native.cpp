#include "interp/native/native.hpp"

#include <exception>
#include <new>
#include <utility>

#include "interp/machine/tier.hpp"
#include "interp/native/function_writer.hpp"
#include "interp/native/stubs.hpp"

namespace valley {
namespace {

/// Code is written through one mapping and run through another, so that no address is ever writable and executable.
asmjit::JitAllocator::CreateParams with_two_mappings() {
  asmjit::JitAllocator::CreateParams parameters;
  parameters.options = asmjit::JitAllocatorOptions::kUseDualMapping;
  return parameters;
}

class NativeTier final : public Tier {
 public:
  explicit NativeTier(State& state) : runtime_(&parameters_), services_{state, {}, {}, nullptr} {
    write_stubs(runtime_, services_);
  }

  Code translate(Layout layout, Entry entry) override {
    return FunctionWriter(runtime_, services_, layout, entry).run();
  }

  Next run(Next first) override {
    const Resumption start = Services::proceed(services_, first);
    reinterpret_cast<void (*)(Code, Word)>(address_of(services_.stubs.start))(start.code, start.value);
    if (services_.thrown) std::rethrow_exception(std::exchange(services_.thrown, nullptr));
    return services_.outcome;
  }

 private:
  asmjit::JitAllocator::CreateParams parameters_ = with_two_mappings();
  asmjit::JitRuntime runtime_;
  Services services_;
};

}  // namespace

std::unique_ptr<StreamingEvaluator> make_native_machine(const Program& program, const MachineSettings& settings) {
  return make_machine(program, settings, [](State& state) -> std::unique_ptr<Tier> {
    try {
      return std::make_unique<NativeTier>(state);
    } catch (const std::bad_alloc&) {
      return nullptr;
    }
  });
}

}  // namespace valley
