#include "interp/compile/library.hpp"

#include <algorithm>

#include "interp/compile/lower.hpp"

namespace valley {

Library::Library(const Program& program) : functions(program), constants(program) {
  for (std::uint32_t id = 0; id < program.signature.size(); ++id) {
    targets_.push_back(index_of(program.signature[SymbolId{id}].target));
  }
  make_room();
}

Layout Library::lay_out(Entry entry) {
  Layout layout(lower(functions, constants, function_of(entry), mode_of(entry)), operations_);
  make_room();
  ++compiled_;
  has_races_ = has_races_ || std::ranges::any_of(layout.instructions(), &Instruction::races);
  return layout;
}

void Library::make_room() {
  entries_.resize(entry_of(static_cast<FunctionId>(functions.size()), Mode::Evaluate), nullptr);
  entries = entries_.data();
}

}  // namespace valley
