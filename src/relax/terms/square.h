// result = u^2, where u = scale * x + offset. The commonest function of one variable, and the cheapest:
// (u - a)(u - b) has a known sign for a tangent (a = b), for neighbouring integers, and for the ends of the
// box.
#pragma once

#include "relax/terms/term.h"

namespace infimum::relax {

class Square final : public Term {
 public:
  /// The scale must be nonzero, and exact to within a few roundoffs. `integer` is of x.
  Square(int x, int result, bool integer, Interval scale = 1.0, Interval offset = 0.0)
      : Term({x, result}), integer_(integer), scale_(scale), offset_(offset) {}

  /// True for x^2 itself.
  bool is_plain() const { return scale_ == Interval(1.0) && offset_ == Interval(0.0); }

  Interval scale() const { return scale_; }
  Interval offset() const { return offset_; }

  double value(std::span<const double> point) const override;
  void propagate(Domain& domain) const override;
  bool estimate(Side side, const Box& box, std::span<double> anchor, Cut& cut) const override;
  bool is_convex(Side side, const Box& /*box*/) const override { return side == Side::under; }
  Interval slope(int /*k*/, const Box& box) const override { return 2 * scale_ * inner(box[operand(0)]); }

 private:
  Interval inner(Interval x) const { return is_plain() ? x : scale_ * x + offset_; }

  bool integer_;
  Interval scale_;
  Interval offset_;
};

}  // namespace infimum::relax
