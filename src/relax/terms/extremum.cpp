#include "relax/terms/extremum.h"

namespace infimum::relax {

double Extremum::value(std::span<const double> point) const {
  return sign_ * std::max(sign_ * point[operand(0)], sign_ * point[operand(1)]);
}

void Extremum::propagate(Domain& domain) const {
  const Interval x = oriented(domain[operand(0)]);
  const Interval y = oriented(domain[operand(1)]);
  const Interval difference = oriented(domain[operand(2)]);
  const bool x_wins = difference.lower >= 0 || y.upper < oriented(domain[result()]).lower;
  const bool y_wins = difference.upper <= 0 || x.upper < oriented(domain[result()]).lower;
  if (!domain.restrict(result(), oriented(x_wins ? x : y_wins ? y : max(x, y)))) return;
  const Interval top = oriented(domain[result()]);
  domain.restrict(operand(0), oriented(x_wins ? top : Interval::at_most(top.upper)));
  domain.restrict(operand(1), oriented(y_wins ? top : Interval::at_most(top.upper)));
  domain.restrict(operand(2), oriented({x_wins ? 0 : -kInfinity, y_wins ? 0 : kInfinity}));
}

bool Extremum::estimate(Side side, const Box& box, std::span<double> anchor, Cut& cut) const {
  if (sign_of(side) == sign_) {
    cut.add(result(), sign_);
    cut.add(operand(sign_ * anchor[0] >= sign_ * anchor[1] ? 0 : 1), -sign_);
    cut.lower = 0;
    return true;
  }
  // max(x, y) = y + max(d, 0), and the secant of max(d, 0) has some slope s in [0, 1].
  const Interval d = hull(oriented(box[operand(2)]), 0.0);
  if (d == Interval::entire()) return false;
  const double s = d.upper == 0 ? 0 : d.upper == kInfinity ? 1 : d.upper / d.width();
  const double intercept = std::max(multiply_up(-s, d.lower), multiply_up(add_up(1, -s), d.upper));
  cut.add(result(), -sign_);
  cut.add(operand(1), sign_);
  cut.add(operand(2), sign_ * s);
  cut.lower = -intercept;
  cut.require(operand(2), oriented(d));
  return true;
}

bool Extremum::is_convex(Side side, const Box& box) const {
  return sign_of(side) == sign_ || box[operand(2)].lower >= 0 || box[operand(2)].upper <= 0;
}

}  // namespace infimum::relax
