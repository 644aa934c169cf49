#include "interp/api/engines.hpp"

#include <utility>

#include "interp/machine/machine.hpp"
#include "interp/rewrite/rewriter.hpp"

namespace valley::api {

EngineChoice choose_engine(const valley::Program& program, const Statement& statement, const Options& options) {
  if (options.engine == Engine::Reference) return {Engine::Reference, "as asked"};
  if (options.trace == true) return {Engine::Reference, "a trace needs it"};
  if (auto reason = needs_rewriter(program, statement)) return {Engine::Reference, std::move(*reason)};
  return {Engine::Bytecode, options.engine == Engine::Bytecode ? "as asked" : "the default"};
}

Evaluator& Engines::get(Engine engine) {
  if (engine == Engine::Reference) {
    if (!rewriter_) rewriter_ = make_rewriter(program_);
    return *rewriter_;
  }
  if (!machine_) machine_ = make_machine(program_);
  return *machine_;
}

Evaluator& Engines::traced(Tracer tracer) {
  traced_ = make_rewriter(program_, std::move(tracer));
  return *traced_;
}

void Engines::discard() {
  machine_.reset();
  rewriter_.reset();
  traced_.reset();
}

}  // namespace valley::api
