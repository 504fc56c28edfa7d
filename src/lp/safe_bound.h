// A proven bound from any multipliers y (Neumaier and Shcherbina, 2004). With r = c - A'y,
//
//   c'x = y'(Ax) + r'x >= sum_i min(y_i * sides_i) + sum_j min(r_j * box_j).
//
// The sums are done in plain floating point beside a running bound on their error (Higham, 2002,
// section 3.3), which is several times faster than intervals and as tight.
//
// The r_j of a basic column is 0 give or take that error, which a far or missing bound magnifies. Then y is
// shifted through the basis until r_j safely has the sign that picks the near bound (Jansson, 2004).
#pragma once

#include <span>
#include <vector>

#include "interval/elementary.h"
#include "lp/engine.h"
#include "lp/problem.h"

namespace infimum::lp {

/// Safe bounds hold for every program whose coefficients, sides and costs are within this relative distance
/// of the stored ones. That covers the rounding of decimal data and of a few folded products.
inline constexpr double kDataError = 0x1p-48;

/// For a row's constant, before it moves to the sides. Decimal data may cancel: x + 1000.1 <= 1000.8 must
/// allow 0.7.
inline Interval with_data_error(Interval constant) {
  return is_whole(constant.lower) ? constant : constant * Interval(1 - kDataError, 1 + kDataError);
}

/// Every feasible x has c'x >= value - leak * (the sum of |x_j| over the columns without both bounds).
/// So `value` is a proven bound if `leak` is 0, and a bound by ordinary tolerances if `leak` is tiny.
struct SafeBound {
  double value = -kInfinity;
  double leak = 0;
};

class Prover {
 public:
  Prover(const Problem& problem, Effort& effort) : problem_(problem), effort_(effort) {}

  SafeBound bound(const Solution& solution, Engine& engine);
  SafeBound infeasibility(const Solution& solution, Engine& engine);

  std::span<const Interval> reduced_costs() const { return proof_.reduced_costs; }
  std::span<const Multiplier> multipliers() const { return proof_.multipliers; }

 private:
  /// A sum of products of which one factor is data.
  struct Sum {
    double value = 0;
    double error = 0;  ///< In units of the roundoff.

    void add(double factor, double data);
    Interval enclosure() const;
  };

  struct Proof {
    SafeBound bound;
    double size = 0;  ///< Of the terms that the rows add to the bound.
    std::vector<Interval> reduced_costs;
    std::vector<Multiplier> multipliers;
  };

  SafeBound prove(bool with_costs, std::span<const double> point, Engine& engine);
  void evaluate(bool with_costs, Proof& proof);
  bool shift_duals(std::span<const double> point, Engine& engine);

  const Problem& problem_;
  Effort& effort_;
  Proof proof_;
  Proof repaired_;
  std::vector<double> duals_;
  std::vector<Sum> sums_;
  std::vector<Entry> shifts_;
  std::vector<Multiplier> inverse_row_;
};

}  // namespace infimum::lp
