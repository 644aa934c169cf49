// The equations that built-in functions obey on literals.
#pragma once

#include "lang/term/signature.hpp"

namespace valley::prover {

/// Of an arithmetic operation on two integers. No term for a division by zero.
Term calculate(Builtin operation, Term left, Term right, TermStore& terms);

/// The value of an arithmetic operation or a comparison on two literals. Otherwise no term.
Term compute(Term call, const Signature& signature, TermStore& terms);

}  // namespace valley::prover
