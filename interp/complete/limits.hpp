// A limit is no error to the prover: it gives the verdict `unknown`.
#pragma once

#include <functional>
#include <new>
#include <optional>

#include "lang/program/budget.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::prover {

/// Runs `work` on a deep stack, and tells which limit ended it, if one did.
inline std::optional<Limit> limit_met_by(const std::function<void()>& work) {
  try {
    on_deep_stack(work);
  } catch (const LimitReached& reached) {
    return reached.limit;
  } catch (const TooDeep&) {
    return Limit::Memory;
  } catch (const std::bad_alloc&) {
    return Limit::Memory;
  }
  return std::nullopt;
}

}  // namespace valley::prover
