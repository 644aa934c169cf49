// Shares the time among runs under different settings.
//
// A few regular runs go on for good, each with a share of the work, so the whole is as fair as they are. Beside them
// a tournament tries ever new orders (successive halving; Li and others, "Hyperband", 2018). Each gets a short trial.
// Of every three that have had the same work, the one with the smallest clauses goes on with three times as much.
// So a run that diverges is soon dropped.
//
// Work is counted and not timed, and threads meet after each slice, so the outcome depends only on their number.
#pragma once

#include <memory>
#include <unordered_set>
#include <vector>

#include "interp/complete/order_source.hpp"
#include "interp/complete/prover.hpp"
#include "interp/complete/saturation.hpp"

namespace valley::prover {

class Portfolio {
 public:
  using Run = std::unique_ptr<Saturation>;

  Portfolio(const Theory& theory, OrderSource& orders, const Request& request, std::size_t threads)
      : theory_(theory), orders_(orders), request_(request), threads_(threads) {}

  /// The first one gets a head start.
  void add_regular(Settings settings, double share);
  /// The entrants take these settings in turn, but for the order.
  void add_tournament(std::vector<Settings> settings, double share);

  /// Goes on until a run ends, and hands it over. Null if none has when the total `work` is reached.
  /// Throws LimitReached.
  Run next_ended(std::uint64_t work);

  std::uint64_t work() const;
  /// One that has come far, to show when a limit is reached. It may be null.
  const Saturation* leader() const;

 private:
  struct Regular {
    Run run;
    double share;
  };

  struct Entrant {
    Run run;
    std::size_t round = 0;
  };

  struct Round {
    Run best;
    std::size_t entrants = 0;
  };

  Run start(Settings settings);
  void advance();
  void play_tournament(std::uint64_t work);
  void rank_entrant();
  void drop(Run run);
  Run take_ended();
  void account();
  std::vector<Saturation*> live() const;

  const Theory& theory_;
  OrderSource& orders_;
  const Request& request_;
  std::size_t threads_;

  std::vector<Regular> regulars_;
  std::vector<Settings> entrant_settings_;
  double tournament_share_ = 0;
  std::uint64_t tournament_work_ = 0;
  Entrant playing_;
  std::vector<Round> rounds_;
  /// Of the clauses that entrants had after their trial.
  std::unordered_set<std::uint64_t> digests_;

  std::uint64_t regular_work_ = 0;
  /// Of the runs that are gone.
  std::uint64_t past_inferences_ = 0;
  double reported_at_ = 0;
};

}  // namespace valley::prover
