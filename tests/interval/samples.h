// Random numbers and intervals that favour the places where rounding goes wrong.
#pragma once

#include <array>
#include <ostream>
#include <random>

#include "interval/elementary.h"

namespace infimum {

inline std::ostream& operator<<(std::ostream& out, Interval x) {
  return out << std::hexfloat << '[' << x.lower << ", " << x.upper << ']' << std::defaultfloat;
}

class Samples {
 public:
  explicit Samples(unsigned seed) : engine_(seed) {}

  double uniform(double low, double high) { return std::uniform_real_distribution(low, high)(engine_); }
  int below(int count) { return static_cast<int>(engine_() % count); }

  /// Finite.
  double number() {
    constexpr std::array kSpecial{0.0,       0.5,    1.0,      2.0,    3.0,   0x1p53, 0x1p-1074,
                                  kSmallest, 1e-160, kLargest, 1e+160, 710.0, 745.0};
    const double sign = below(2) == 0 ? 1 : -1;
    switch (below(6)) {
      case 0:
        return sign * kSpecial[below(kSpecial.size())];
      case 1:
        return sign * std::nextafter(kSpecial[below(kSpecial.size())], below(2) * kLargest);
      case 2:
        return sign * std::ldexp(uniform(1, 2), below(2097) - 1074);
      case 3:
        return sign * below(40) * 0.5 * kPi.lower;
      default:
        return sign * std::ldexp(uniform(0, 1), below(6));
    }
  }

  /// A point, a narrow or a wide interval, or one without an end.
  Interval interval() {
    const double a = number();
    switch (below(8)) {
      case 0:
        return a;
      case 1:
        return Interval::at_least(a);
      case 2:
        return Interval::at_most(a);
      case 3:
        return {a, a + uniform(0, 1)};
      default:
        return hull(a, number());
    }
  }

  /// A finite point of x, often an end.
  double inside(Interval x) {
    x = intersect(x, {-kLargest, kLargest});
    const double share = uniform(0, 1);
    const std::array choices{x.lower, x.upper, number(), (1 - share) * x.lower + share * x.upper};
    return x.clamp(choices[below(choices.size())]);
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace infimum
