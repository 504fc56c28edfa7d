// Arithmetic rounded down or up, without touching the rounding mode.
//
// Each operation is done to nearest, then nudged outward unless it is known to be exact. Exact results must
// stay exact: some optima are provable only if 1 - 1 and 0 * y are 0. Infinities stand for "no bound", so
// 0 * infinity is 0.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

namespace infimum {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kLargest = std::numeric_limits<double>::max();
inline constexpr double kSmallest = std::numeric_limits<double>::min();
/// The largest relative error of one operation rounded to nearest.
inline constexpr double kRoundoff = 0x1p-53;

/// At most the predecessor of x, after Rump, Zimmermann, Boldo and Melquiond (2009). The absolute part is the
/// least normal number, because subnormal ones are slow.
inline double nudge_down(double x) {
  x = std::min(x, kLargest);
  return x - (std::abs(x) * 0x1.0000000000001p-53 + kSmallest);
}
inline double nudge_up(double x) { return -nudge_down(-x); }

/// a + b - sum exactly, where sum is a + b rounded (Knuth's TwoSum). NaN if the sum is not finite.
inline double sum_error(double a, double b, double sum) {
  const double b_part = sum - a;
  return (a - (sum - b_part)) + (b - b_part);
}

/// True only if `product`, the rounded a * b, is exact. It counts significant bits, so it needs no FMA.
inline bool is_exact_product(double a, double b, double product) {
  constexpr std::uint64_t kHiddenBit = std::uint64_t{1} << 52;
  const int zeros_a = std::countr_zero(std::bit_cast<std::uint64_t>(a) | kHiddenBit);
  const int zeros_b = std::countr_zero(std::bit_cast<std::uint64_t>(b) | kHiddenBit);
  const bool fits = zeros_a + zeros_b >= 53 || zeros_a == 52 || zeros_b == 52;
  return fits && std::abs(product) > kSmallest && std::abs(product) <= kLargest;
}

inline double add_down(double a, double b) {
  const double sum = a + b;
  return sum_error(a, b, sum) >= 0 ? sum : nudge_down(sum);
}
inline double add_up(double a, double b) { return -add_down(-a, -b); }

inline double multiply_down(double a, double b) {
  if (a == 0 || b == 0) return 0;
  const double product = a * b;
  if (is_exact_product(a, b, product)) return product;
  // An underflow must not change the sign.
  return (a > 0) == (b > 0) ? std::max(nudge_down(product), 0.0) : nudge_down(product);
}
inline double multiply_up(double a, double b) { return -multiply_down(-a, b); }

/// Requires b != 0, and that a and b are not both infinite.
inline double divide_down(double a, double b) {
  if (a == 0 || std::isinf(b)) return 0;
  const double quotient = a / b;
  if (quotient * b == a && is_exact_product(quotient, b, a)) return quotient;
  return (a > 0) == (b > 0) ? std::max(nudge_down(quotient), 0.0) : nudge_down(quotient);
}
inline double divide_up(double a, double b) { return -divide_down(-a, b); }

}  // namespace infimum
