// Valley's built-in functions as equations of Maude, over a sort Term that contains Int.
//
// They are not Maude's own operators, which differ: there `_quo_` rounds toward zero, `_+_` is AC, and `_==_` is false
// of a stuck call. A character is `char(code)`, and a function value is a constructor that `apply` takes apart.
#pragma once

#include <string>

#include "lang/formats/first_order.hpp"

namespace valley {

bool is_comparison(Builtin builtin);

/// The helpers, and the equations of the built-ins among the system's symbols. Those must include `true` and `false`.
std::string maude_builtins(const Program& program, const FirstOrder& system);

}  // namespace valley
