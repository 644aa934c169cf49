// The code of a program. Each function is compiled when it is first called.
#pragma once

#include <deque>
#include <vector>

#include "interp/compile/constants.hpp"
#include "interp/compile/functions.hpp"
#include "interp/compile/layout.hpp"

namespace valley {

class Library {
 public:
  explicit Library(const Program& program);

  Functions functions;
  Constants constants;
  /// The code at each Entry, or null where there is none yet. It moves when room is made, as `lay_out` does.
  Code* entries = nullptr;

  const Program& program() const { return functions.program(); }
  /// All of compiling but the last step.
  Layout lay_out(Entry entry);
  /// Call after adding to `functions`, before any of the new ones can run.
  void make_room();
  /// The function that a closure calls. The table never moves.
  const FunctionId& target_of(SymbolId closure) const { return targets_[index_of(closure)]; }
  /// How many times a function has been laid out.
  std::uint64_t compiled() const { return compiled_; }
  /// Whether any code so far takes part in races.
  bool has_races() const { return has_races_; }

 private:
  std::vector<Code> entries_;
  std::vector<FunctionId> targets_;
  std::deque<Operation> operations_;
  std::uint64_t compiled_ = 0;
  bool has_races_ = false;
};

}  // namespace valley
