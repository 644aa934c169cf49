// `check`: from a finding about one property to a verdict.
#pragma once

#include "interp/api/valley.hpp"
#include "interp/check/finding.hpp"

namespace valley::api {

Verdict verdict_of(check::Finding finding);

}  // namespace valley::api
