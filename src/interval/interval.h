// Closed intervals of reals, with arithmetic that encloses the exact result.
//
// An operation encloses its values at the points where it is defined, so 1 / [0, 1] is [1, infinity] and
// 1 / [0, 0] is empty. Operands must not be empty. Written here because Boost's intervals switch the rounding
// mode and trust libm to obey it, and MPFI is multiprecision.
#pragma once

#include <algorithm>
#include <cmath>
#include <tuple>
#include <vector>

#include "interval/rounding.h"

namespace infimum {

struct Interval {
  double lower = 0;
  double upper = 0;

  constexpr Interval() = default;
  constexpr Interval(double point) : lower(point), upper(point) {}
  constexpr Interval(double low, double high) : lower(low), upper(high) {}

  static constexpr Interval entire() { return {-kInfinity, kInfinity}; }
  static constexpr Interval none() { return {kInfinity, -kInfinity}; }
  static constexpr Interval at_least(double low) { return {low, kInfinity}; }
  static constexpr Interval at_most(double high) { return {-kInfinity, high}; }

  bool is_empty() const { return !(lower <= upper); }
  bool is_point() const { return lower == upper; }
  bool is_bounded() const { return lower > -kInfinity && upper < kInfinity; }
  bool contains(double x) const { return lower <= x && x <= upper; }
  bool contains(Interval other) const { return lower <= other.lower && other.upper <= upper; }

  /// Rounded to nearest: for heuristics, not for proofs.
  double width() const { return upper - lower; }
  /// The largest absolute value inside.
  double magnitude() const { return std::max(-lower, upper); }
  double clamp(double x) const { return std::min(std::max(x, lower), upper); }
  /// A finite point inside: the centre, or the point nearest 0 if there is no centre.
  double middle() const { return clamp(is_bounded() ? 0.5 * lower + 0.5 * upper : 0); }
  /// How far x lies outside.
  double distance(double x) const { return std::max({lower - x, x - upper, 0.0}); }

  friend bool operator==(Interval, Interval) = default;
  static auto fields(auto& self) { return std::tie(self.lower, self.upper); }
};

using Box = std::vector<Interval>;

inline Interval intersect(Interval a, Interval b) {
  return {std::max(a.lower, b.lower), std::min(a.upper, b.upper)};
}

/// The least interval that holds both. Either may be empty.
inline Interval hull(Interval a, Interval b) {
  if (a.is_empty()) return b;
  if (b.is_empty()) return a;
  return {std::min(a.lower, b.lower), std::max(a.upper, b.upper)};
}

/// The hull of the integers inside.
inline Interval integers_in(Interval a) { return {std::ceil(a.lower), std::floor(a.upper)}; }

inline Interval operator-(Interval a) { return {-a.upper, -a.lower}; }
inline Interval operator+(Interval a, Interval b) {
  return {add_down(a.lower, b.lower), add_up(a.upper, b.upper)};
}
inline Interval operator-(Interval a, Interval b) { return a + -b; }

inline Interval operator*(double a, Interval b) {
  return a >= 0 ? Interval{multiply_down(a, b.lower), multiply_up(a, b.upper)}
                : Interval{multiply_down(a, b.upper), multiply_up(a, b.lower)};
}
inline Interval operator*(Interval a, double b) { return b * a; }
Interval operator*(Interval a, Interval b);
Interval operator/(Interval a, Interval b);

inline Interval& operator+=(Interval& a, Interval b) { return a = a + b; }
inline Interval& operator-=(Interval& a, Interval b) { return a = a - b; }
inline Interval& operator*=(Interval& a, Interval b) { return a = a * b; }

/// The hull of the x in `within` for which x * y lies in `product` for some y in `factor`.
Interval solve_product(Interval product, Interval factor, Interval within);

inline Interval abs(Interval a) { return {std::max({a.lower, -a.upper, 0.0}), a.magnitude()}; }
inline Interval min(Interval a, Interval b) {
  return {std::min(a.lower, b.lower), std::min(a.upper, b.upper)};
}
inline Interval max(Interval a, Interval b) {
  return {std::max(a.lower, b.lower), std::max(a.upper, b.upper)};
}

inline Interval square(Interval a) {
  const Interval size = abs(a);
  return {multiply_down(size.lower, size.lower), multiply_up(size.upper, size.upper)};
}

}  // namespace infimum
