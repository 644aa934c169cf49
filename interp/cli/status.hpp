// The exit statuses. Scripts rely on them.
#pragma once

#include "interp/api/valley.hpp"

namespace valley::cli {

inline constexpr int kAllWell = 0;
inline constexpr int kFailed = 1;
inline constexpr int kCouldNotRun = 2;
inline constexpr int kMetLimit = 3;
/// These two are what a shell reports for SIGINT and SIGPIPE.
inline constexpr int kInterrupted = 130;
inline constexpr int kOutputClosed = 141;

constexpr int status_of(api::Outcome outcome) {
  switch (outcome) {
    case api::Outcome::Success: return kAllWell;
    case api::Outcome::Failure: return kFailed;
    case api::Outcome::Refused: return kCouldNotRun;
    case api::Outcome::LimitReached: return kMetLimit;
    case api::Outcome::Interrupted: break;
  }
  return kInterrupted;
}

}  // namespace valley::cli
