// What can be said of a lifted objective without an LP. If it takes only whole values, apart from its offset,
// then bounds round up to the next, and cutoffs down.
#pragma once

#include "interval/elementary.h"
#include "relax/lifting/lifted.h"
#include "relax/propagator.h"

namespace infimum::relax {

class Objective {
 public:
  explicit Objective(const Lifted& lifted)
      : lifted_(lifted),
        whole_(lifted.exact_costs && lifted.offset.is_point() &&
               std::ranges::all_of(lifted.costs, [&](lp::Entry cost) {
                 return lifted.integer[cost.column] != 0 && is_whole(cost.value);
               })) {}

  double least_on(const Box& box) const {
    return add_down(least_activity(lifted_.costs, box), lifted_.offset.lower);
  }
  double at(std::span<const double> point) const {
    return activity(lifted_.costs, point) + lifted_.offset.middle();
  }

  /// The best lower bound that follows from this one.
  double rounded_up(double bound) const {
    if (!whole_ || std::isinf(bound)) return bound;
    return std::max(bound, add_down(std::ceil(add_down(bound, -lifted_.offset.lower)), lifted_.offset.lower));
  }

  /// At least every value that is below the cutoff.
  double highest_below(double cutoff) const {
    if (!whole_ || !(std::abs(cutoff) + std::abs(lifted_.offset.lower) < 0x1p52)) return cutoff;
    return std::min(cutoff,
                    add_up(std::ceil(add_up(cutoff, -lifted_.offset.lower)) - 1, lifted_.offset.lower));
  }

  /// A bound from which `rounded_up` reaches the cutoff.
  double enough_for(double cutoff) const {
    constexpr double kClearOfRounding = 1e-3;
    return std::min(cutoff, highest_below(cutoff) + kClearOfRounding);
  }

 private:
  const Lifted& lifted_;
  bool whole_;
};

}  // namespace infimum::relax
