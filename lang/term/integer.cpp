#include "lang/term/integer.hpp"

#include <type_traits>

namespace valley {

static_assert(std::is_same_v<mp_limb_t, std::uint64_t>, "a term's magnitude is GMP's limbs");

mpz_class integer_value(Term integer) {
  const auto length = static_cast<mp_size_t>(integer.magnitude().size());
  mpz_t view;
  return mpz_class(mpz_roinit_n(view, integer.magnitude().data(), integer.is_negative() ? -length : length));
}

Term integer_term(TermStore& terms, const mpz_class& value) {
  return terms.integer(value < 0, {mpz_limbs_read(value.get_mpz_t()), mpz_size(value.get_mpz_t())});
}

}  // namespace valley
