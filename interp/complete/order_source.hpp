// Proposes orders for a theory, one after another.
//
// It follows maximal completion (Klein and Hirokawa 2011; Sato and Winkler 2015). A pool holds the inputs and the
// smallest equations that any run has derived, whatever its order. The next order is asked to orient as many of
// them as it can, preferably in the direction that reduces most of the others. Chance makes the orders differ.
#pragma once

#include <optional>
#include <random>
#include <vector>

#include "interp/complete/saturation.hpp"
#include "interp/order/search.hpp"

namespace valley::prover {

class OrderSource {
 public:
  /// With a specification, each order meets it.
  OrderSource(const Theory& theory, std::optional<order::Specification> specification, const Budget& budget);

  /// One that orients the rules as they are written, and then the equations, as far as any does.
  order::Parameters as_written();
  /// The nearest to the alphabet's default that meets the specification.
  order::Parameters plain(order::Family family);
  order::Parameters next();
  void learn(const Saturation& run);

  std::size_t proposed() const { return proposed_; }
  std::uint64_t work() const { return meter_.work(); }

 private:
  order::Specification specification_for(order::Family family) const;
  order::Parameters likeliest(order::Family family) const;
  order::Parameters shuffled(order::Family family);
  void wish_for(const Clause& clause, bool is_reversed, std::vector<order::Wish>& wishes) const;
  std::vector<order::Wish> written_wishes() const;
  std::vector<order::Wish> pooled_wishes(std::size_t count, bool by_reach);
  std::size_t reach_of(Flat side, std::size_t count);

  const Theory& theory_;
  std::optional<order::Specification> specification_;
  order::Meter meter_;
  /// The first `inputs_` are inputs. The others are sorted by size.
  std::vector<Clause> pool_;
  std::size_t inputs_ = 0;
  std::size_t proposed_ = 0;
  std::minstd_rand random_;
  Matcher matcher_;
};

}  // namespace valley::prover
