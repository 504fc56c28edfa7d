#pragma once

#include <span>
#include <string_view>

#include "operators/unary.h"

namespace infimum {

/// What is known of one function f. `p` is the exponent, which only a power has.
struct Rules {
  Function function;
  std::string_view name;
  /// The closure of where f is defined.
  Interval domain;
  double (*value)(double x, double p);
  Interval (*range)(Interval x, double p);
  /// f' and f'' beside the value y = f(x), which most are cheaper from.
  Jet<double> (*jet)(double x, double y, double p);
  Jet<Interval> (*jet_range)(Interval x, Interval y, double p);
  /// The hull of the points of x whose value is in y. Neither is empty.
  Interval (*preimage)(Interval y, Interval x, double p);
};

/// In the order of `Function`.
std::span<const Rules> all_rules();

}  // namespace infimum
