#include "interp/compile/library.hpp"

#include <algorithm>

#include "interp/compile/lower.hpp"

namespace valley {

Library::Library(const Program& program, Handlers handlers)
    : functions(program), constants(program), handlers_(handlers) {
  for (std::uint32_t id = 0; id < program.signature.size(); ++id) {
    targets_.push_back(index_of(program.signature[SymbolId{id}].target));
  }
  make_room();
}

const Word* Library::compile(Entry entry) {
  Bytecode& bytecode = bytecode_.emplace_back();
  assemble(lower(functions, constants, function_of(entry), mode_of(entry)), handlers_, bytecode);
  make_room();
  const auto races = [](const Operation& operation) { return operation.again[0].postponed != nullptr; };
  has_races_ = has_races_ || std::ranges::any_of(bytecode.operations, races);
  return entries_[entry] = bytecode.code.data();
}

}  // namespace valley
