#include "relax/terms/power.h"

#include "interval/elementary.h"
#include "operators/unary.h"

namespace infimum::relax {

void Power::propagate(Domain& domain) const {
  const Interval exponent = domain[operand(1)];
  if (integers_in(exponent).is_empty()) domain.restrict(operand(0), Interval::at_least(0));
  if (!domain.restrict(result(), pow(domain[operand(0)], exponent))) return;
  if (!exponent.is_point() || exponent.lower == 0) return;
  domain.restrict(operand(0),
                  Unary{Function::power, exponent.lower}.preimage(domain[result()], domain[operand(0)]));
}

bool Power::estimate(Side side, const Box& box, std::span<double> anchor, Cut& cut) const {
  const double sign = sign_of(side);
  std::array<double, 2> corner{};
  Interval offset = 0.0;
  cut.add(result(), sign);
  for (int k = 0; k < 2; ++k) {
    const Interval range = box[operand(k)];
    const Interval slopes = range.is_point() ? Interval(0.0) : sign * slope(k, box);
    if (!range.is_bounded() || !slopes.is_bounded()) return false;
    const bool low = anchor[k] <= range.middle();
    corner.at(k) = low ? range.lower : range.upper;
    const double least = low ? slopes.lower : slopes.upper;
    cut.add(operand(k), -least);
    cut.require(operand(k), range);
    offset += least * Interval(corner.at(k));
  }
  const Interval there = pow(Interval(corner[0]), corner[1]);
  if (there.is_empty()) return false;
  cut.lower = (sign * there - offset).lower;
  return true;
}

Interval Power::slope(int k, const Box& box) const {
  const Interval x = box[operand(0)];
  const Interval y = box[operand(1)];
  if (k == 0 && y.is_point()) return Unary{Function::power, y.lower}.jet(x).slope;
  if (!is_defined_on(box)) return Interval::entire();
  return k == 0 ? y * pow(x, y - 1.0) : log(x) * pow(x, y);
}

}  // namespace infimum::relax
