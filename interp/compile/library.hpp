// The code of a program. Each function is compiled when it is first called.
#pragma once

#include <deque>
#include <vector>

#include "interp/compile/bytecode.hpp"
#include "interp/compile/constants.hpp"
#include "interp/compile/functions.hpp"

namespace valley {

class Library {
 public:
  Library(const Program& program, Handlers handlers);

  Functions functions;
  Constants constants;

  const Program& program() const { return functions.program(); }
  /// The code at each Entry, or null where there is none yet. It moves when room is made, as `compile` does.
  const Word* const* entries() const { return entries_.data(); }
  const Word* compile(Entry entry);
  /// Call after adding to `functions`, before any of the new ones can run.
  void make_room() { entries_.resize(entry_of(static_cast<FunctionId>(functions.size()), Mode::Evaluate), nullptr); }
  FunctionId target_of(SymbolId closure) const { return targets_[index_of(closure)]; }
  /// Whether any code so far takes part in races.
  bool has_races() const { return has_races_; }

 private:
  Handlers handlers_;
  std::vector<const Word*> entries_;
  std::vector<FunctionId> targets_;
  std::deque<Bytecode> bytecode_;
  bool has_races_ = false;
};

}  // namespace valley
