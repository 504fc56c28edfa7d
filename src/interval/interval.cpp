#include "interval/interval.h"

namespace infimum {
namespace {

/// a / b for b >= 0, not [0, 0].
Interval divide_by_positive(Interval a, Interval b) {
  const auto least = [b](double numerator) {
    if (numerator >= 0) return divide_down(numerator, b.upper);
    return b.lower == 0 ? -kInfinity : divide_down(numerator, b.lower);
  };
  return {least(a.lower), -least(-a.upper)};
}

Interval over_positive_part(Interval a, Interval b) {
  return b.upper > 0 ? divide_by_positive(a, {std::max(b.lower, 0.0), b.upper}) : Interval::none();
}

}  // namespace

Interval operator*(Interval a, Interval b) {
  if (a.lower >= 0) {
    return {multiply_down(b.lower >= 0 ? a.lower : a.upper, b.lower),
            multiply_up(b.upper >= 0 ? a.upper : a.lower, b.upper)};
  }
  if (a.upper <= 0) {
    return {multiply_down(b.upper >= 0 ? a.lower : a.upper, b.upper),
            multiply_up(b.lower >= 0 ? a.upper : a.lower, b.lower)};
  }
  return {std::min(multiply_down(a.lower, b.upper), multiply_down(a.upper, b.lower)),
          std::max(multiply_up(a.lower, b.lower), multiply_up(a.upper, b.upper))};
}

Interval operator/(Interval a, Interval b) {
  if (b.lower > 0) return divide_by_positive(a, b);
  return hull(over_positive_part(a, b), over_positive_part(-a, -b));
}

Interval solve_product(Interval product, Interval factor, Interval within) {
  if (factor.lower > 0) return intersect(divide_by_positive(product, factor), within);
  if (product.contains(0.0) && factor.contains(0.0)) return within;
  return hull(intersect(over_positive_part(product, factor), within),
              intersect(over_positive_part(-product, -factor), within));
}

}  // namespace infimum
