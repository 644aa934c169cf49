// Integer terms as GMP numbers. Apart from term.hpp, so that few files pay for GMP's header.
#pragma once

#include <gmpxx.h>

#include "lang/term/term.hpp"

namespace valley {

mpz_class integer_value(Term integer);
Term integer_term(TermStore& terms, const mpz_class& value);

}  // namespace valley
