// result = x^y, where both vary and x may not be positive. (A positive base is lifted as exp(y log x).) The
// cuts come from the mean value theorem at a corner of the box.
#pragma once

#include "relax/terms/term.h"

namespace infimum::relax {

class Power final : public Term {
 public:
  Power(int base, int exponent, int result) : Term({base, exponent, result}) {}

  double value(std::span<const double> point) const override {
    return std::pow(point[operand(0)], point[operand(1)]);
  }
  void propagate(Domain& domain) const override;
  bool estimate(Side side, const Box& box, std::span<double> anchor, Cut& cut) const override;
  /// A true enclosure.
  Interval slope(int k, const Box& box) const override;
  bool is_defined_on(const Box& box) const override { return box[operand(0)].lower > 0; }
  Work cost() const override { return 8 * kPlainCost; }
};

}  // namespace infimum::relax
