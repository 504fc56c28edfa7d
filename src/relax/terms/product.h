// Products and quotients, relaxed by McCormick's (1976) inequalities: at a corner (a, b) of the box,
// (x - a)(y - b) has a known sign, and is linear in x, y and xy.
#pragma once

#include "relax/terms/term.h"

namespace infimum::relax {

class Product final : public Term {
 public:
  Product(int x, int y, int result) : Term({x, y, result}) {}

  double value(std::span<const double> point) const override { return point[operand(0)] * point[operand(1)]; }
  void propagate(Domain& domain) const override;
  bool estimate(Side side, const Box& box, std::span<double> anchor, Cut& cut) const override;
  bool is_convex(Side side, const Box& box) const override;
  Interval slope(int k, const Box& box) const override { return box[operand(1 - k)]; }
};

/// result = x / y, relaxed as x = result * y.
class Quotient final : public Term {
 public:
  Quotient(int x, int y, int result) : Term({x, y, result}) {}

  double value(std::span<const double> point) const override { return point[operand(0)] / point[operand(1)]; }
  void propagate(Domain& domain) const override;
  bool estimate(Side side, const Box& box, std::span<double> anchor, Cut& cut) const override;
  std::span<const int> branching_columns() const override { return columns().subspan(1); }
  std::optional<double> break_point(const Box& box) const override;
  Interval slope(int k, const Box& box) const override;
  bool is_defined_on(const Box& box) const override { return !box[operand(1)].contains(0.0); }
};

}  // namespace infimum::relax
