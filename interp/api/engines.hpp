// Which engine runs a statement, and the engines themselves, kept so that compiled code serves the next one.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "interp/machine/streaming.hpp"
#include "interp/rewrite/trace.hpp"

namespace valley::api {

struct EngineChoice {
  /// Auto is bytecode until `has_warmed_up`, and native code from then on.
  Engine engine = Engine::Bytecode;
  std::string reason;
  /// The statement runs modulo C or AC on the rewriter, and `engine` only takes the calls that need no such axiom.
  bool is_modulo = false;
  const bool* has_warmed_up = nullptr;

  const char* name() const {
    if (is_modulo) return "modulo";
    if (engine == Engine::Auto) return *has_warmed_up ? "native" : "bytecode";
    return engine == Engine::Reference ? "reference" : engine == Engine::Native ? "native" : "bytecode";
  }
};

class Engines {
 public:
  explicit Engines(const valley::Program& program) : program_(program) {}

  /// What only the rewriter can do goes to the rewriter, whatever was asked for: the results must not depend on it.
  EngineChoice choose(const Statement& statement, const Options& options);
  Evaluator& get(Engine engine);
  Evaluator& get(const EngineChoice& choice);
  /// A rewriter for one statement.
  Evaluator& traced(Tracer tracer);
  /// An engine is fit to go on after LimitReached, but after no other exception.
  void discard();

 private:
  bool has_native();

  const valley::Program& program_;
  std::unique_ptr<Evaluator> machine_;
  /// Unset until it is asked for, and null if there is none.
  std::optional<std::unique_ptr<StreamingEvaluator>> native_;
  std::unique_ptr<Evaluator> warming_;
  bool has_warmed_up_ = false;
  std::unique_ptr<Evaluator> rewriter_;
  std::unique_ptr<Evaluator> traced_;
  std::unique_ptr<Evaluator> modulo_;
  /// The machine that `modulo_` is to use. None is made until it asks.
  Engine beside_ = Engine::Native;
};

}  // namespace valley::api
