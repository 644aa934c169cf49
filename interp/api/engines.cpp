#include "interp/api/engines.hpp"

#include <utility>

#include "interp/machine/machine.hpp"
#include "interp/machine/warming.hpp"
#include "interp/native/native.hpp"
#include "interp/rewrite/rewriter.hpp"

namespace valley::api {

EngineChoice Engines::choose(const Statement& statement, const Options& options) {
  if (options.engine == Engine::Reference) return {Engine::Reference, "as asked"};
  if (options.trace == true) return {Engine::Reference, "a trace needs it"};
  if (auto reason = needs_axioms(program_, statement)) {
    return {options.engine.value_or(Engine::Auto), std::move(*reason), true};
  }
  if (auto reason = needs_rewriter(program_, statement)) return {Engine::Reference, std::move(*reason)};
  if (options.engine == Engine::Bytecode) return {Engine::Bytecode, "as asked"};
  if (options.engine != Engine::Native) return {Engine::Auto, "by the length of the run", false, &has_warmed_up_};
  if (!has_native()) return {Engine::Bytecode, "there is no native code here"};
  return {Engine::Native, "as asked"};
}

bool Engines::has_native() {
  if (!native_) native_ = make_native_machine(program_);
  return *native_ != nullptr;
}

Evaluator& Engines::get(const EngineChoice& choice) {
  if (!choice.is_modulo) return get(choice.engine);
  beside_ = choice.engine;
  if (!modulo_) modulo_ = make_rewriter_beside(program_, [this]() -> Evaluator& { return get(beside_); });
  return *modulo_;
}

Evaluator& Engines::get(Engine engine) {
  if (engine == Engine::Reference) {
    if (!rewriter_) rewriter_ = make_rewriter(program_);
    return *rewriter_;
  }
  if (engine == Engine::Native && has_native()) return **native_;
  if (engine == Engine::Auto) {
    const auto faster = [this] {
      has_warmed_up_ = has_native();
      return native_->get();
    };
    if (!warming_) warming_ = make_warming_machine(program_, faster);
    return *warming_;
  }
  if (!machine_) machine_ = make_machine(program_);
  return *machine_;
}

Evaluator& Engines::traced(Tracer tracer) {
  traced_ = make_rewriter(program_, std::move(tracer));
  return *traced_;
}

void Engines::discard() {
  warming_.reset();
  has_warmed_up_ = false;
  machine_.reset();
  native_.reset();
  rewriter_.reset();
  traced_.reset();
  modulo_.reset();
}

}  // namespace valley::api
