// One statement, from its options to its outcome.
#pragma once

#include <atomic>

#include "interp/api/engines.hpp"
#include "interp/api/knowledge.hpp"
#include "interp/api/settings.hpp"
#include "lang/syntax/diagnostic.hpp"

namespace valley::api {

/// What the statements of one run have in common.
struct Context {
  const valley::Program& program;
  const Sources& sources;
  /// Those of the program as it was loaded.
  Engines& engines;
  Knowledge& knowledge;
  Listener& listener;
  Options defaults;
  std::atomic<bool>* interrupt = nullptr;
  Insights insights;
};

Limits limits_of(const Statement& statement, const Options& options, const std::atomic<bool>* interrupt);
Ending ending_of(Limit limit);
Message message_of(const Diagnostic& diagnostic, const Sources& sources);

/// Whatever goes wrong with the statement is reported to the listener, and leaves the engines fit for the next.
Outcome execute(const Statement& statement, const Context& context);

/// Makes again the system that was taken over from another load, if any. Unless it succeeds, it has said why.
Outcome restore_completion(const Statement& statement, const Context& context);

}  // namespace valley::api
