#include "relax/terms/product.h"

namespace infimum::relax {
namespace {

struct Factor {
  int column;
  double& anchor;
};

/// Bounds product = x * y by the better of the two corners for this side.
bool mccormick(Side side, Factor x, Factor y, int product, const Box& box, Cut& cut) {
  const double sign = sign_of(side);
  const Interval xs = box[x.column];
  const Interval ys = box[y.column];
  const auto corner = [&](bool x_low) {
    return std::pair(x_low ? xs.lower : xs.upper, x_low == (side == Side::under) ? ys.lower : ys.upper);
  };
  const auto error = [&](bool x_low) {
    const auto [a, b] = corner(x_low);
    return std::isfinite(a * b) ? std::abs((xs.clamp(x.anchor) - a) * (ys.clamp(y.anchor) - b)) : kInfinity;
  };
  const bool x_low = error(true) <= error(false);
  const auto [a, b] = corner(x_low);
  if (!std::isfinite(a * b)) return false;
  const bool y_low = x_low == (side == Side::under);
  cut.add(product, sign);
  cut.add(x.column, -sign * b);
  cut.add(y.column, -sign * a);
  cut.lower = multiply_down(-sign * a, b);
  cut.require(x.column, x_low ? Interval::at_least(a) : Interval::at_most(a));
  cut.require(y.column, y_low ? Interval::at_least(b) : Interval::at_most(b));
  x.anchor = x_low ? -kLargest : kLargest;
  y.anchor = y_low ? -kLargest : kLargest;
  return true;
}

void propagate_product(int x, int y, int product, Domain& domain) {
  const Interval range = domain[x] * domain[y];
  if (!domain.restrict(product, range) || domain[product].contains(range)) return;
  domain.restrict(x, solve_product(domain[product], domain[y], domain[x]));
  domain.restrict(y, solve_product(domain[product], domain[x], domain[y]));
}

}  // namespace

void Product::propagate(Domain& domain) const { propagate_product(operand(0), operand(1), result(), domain); }

bool Product::estimate(Side side, const Box& box, std::span<double> anchor, Cut& cut) const {
  return mccormick(side, {operand(0), anchor[0]}, {operand(1), anchor[1]}, result(), box, cut);
}

bool Product::is_convex(Side /*side*/, const Box& box) const {
  return box[operand(0)].is_point() || box[operand(1)].is_point();
}

void Quotient::propagate(Domain& domain) const {
  if (!domain.restrict(result(), domain[operand(0)] / domain[operand(1)])) return;
  propagate_product(result(), operand(1), operand(0), domain);
}

bool Quotient::estimate(Side side, const Box& box, std::span<double> anchor, Cut& cut) const {
  // For y > 0, the result is too low where result * y falls short of x.
  const bool positive = box[operand(1)].clamp(anchor[1]) > 0 || box[operand(1)].lower >= 0;
  return mccormick(positive ? opposite(side) : side, {result(), anchor[2]}, {operand(1), anchor[1]},
                   operand(0), box, cut);
}

std::optional<double> Quotient::break_point(const Box& box) const {
  return is_defined_on(box) ? std::nullopt : std::optional(0.0);
}

Interval Quotient::slope(int k, const Box& box) const {
  if (!is_defined_on(box)) return Interval::entire();
  return (k == 0 ? Interval(1.0) : -box[result()]) / box[operand(1)];
}

}  // namespace infimum::relax
