// What can be said of a lifted objective without an LP. If it moves only in equal steps, as a sum of integers
// with decimal costs does, then bounds round up to the next step, and cutoffs down.
#pragma once

#include "relax/lifting/lifted.h"
#include "relax/propagator.h"

namespace infimum::relax {

class Objective {
 public:
  /// `root` holds every point of interest.
  Objective(const Lifted& lifted, const Box& root);

  double least_on(const Box& box) const {
    return add_down(least_activity(lifted_.costs, box), lifted_.offset.lower);
  }
  double at(std::span<const double> point) const {
    return activity(lifted_.costs, point) + lifted_.offset.middle();
  }

  /// The best lower bound that follows from this one.
  double rounded_up(double bound) const;
  /// At least every value that is below the cutoff.
  double highest_below(double cutoff) const;
  /// A bound from which `rounded_up` reaches the cutoff.
  double enough_for(double cutoff) const;

 private:
  const Lifted& lifted_;
  /// Every value is in base + a whole number of steps. A step of 0 says that nothing is known.
  Interval base_;
  double step_ = 0;
};

}  // namespace infimum::relax
