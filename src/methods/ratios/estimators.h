// Affine functions that lie below a sum of ratios on the part of a box that is in the polytope.
#pragma once

#include <span>
#include <vector>

#include "methods/ratios/ratio_program.h"

namespace infimum::ratios {

/// offset + slopes . x.
struct Underestimator {
  std::vector<double> slopes;
  double offset = 0;
  /// For each variable, a measure of what its width costs. Empty if the estimator has none.
  std::vector<double> blame;
};

class Estimator {
 public:
  virtual ~Estimator() = default;
  /// False if no point of the box is in the polytope.
  virtual bool estimate(std::span<const Interval> box, Underestimator& result) = 0;
};

/// The relaxation of Jiao, Feng, Shen and Guo (2008), whose error is of first order in the width of the box.
/// With m <= 0 a lower bound on the numerator over the polytope, and d in [l, u] on the box,
///
///   n / d = (n - m) / d + m / d >= (n - m) / u + m / l.
class FirstOrderEstimator final : public Estimator {
 public:
  /// The sum's weights must be points. `floors` has the numerators' lower bounds.
  FirstOrderEstimator(const RatioProgram& program, RatioSum sum, std::vector<double> floors);
  bool estimate(std::span<const Interval> box, Underestimator& result) override;

 private:
  const RatioProgram& program_;
  RatioSum sum_;
  std::vector<double> floors_;
  std::vector<Interval> slopes_;
};

/// An expansion about the centre of the box. For a step from there, let W be a ratio's change to first order
/// and Z its denominator's relative change; both are linear. Then, exactly,
///
///   n / d = t + W - W * Z + W * Z^2 / (1 + Z).
///
/// The terms W * Z are summed into one quadratic form before it is bounded. Among many ratios they mostly
/// cancel, which bounding each ratio by itself would miss.
class TaylorEstimator final : public Estimator {
 public:
  TaylorEstimator(const RatioProgram& program, const RatioSum& sum);
  bool estimate(std::span<const Interval> box, Underestimator& result) override;

 private:
  /// An affine function on the box: its value at the centre, and how far it may stray from that.
  struct Local {
    double value;
    double reach;  ///< By a step.
    double error;  ///< By rounding, and by the doubt in its constant.
  };

  Local localize(std::size_t function) const;
  bool add_ratio(std::size_t k, Underestimator& result);
  void add_quadratic_form(Underestimator& result);

  int columns_;
  double roundoffs_;  ///< Bounds the relative error of any of the sums.
  std::vector<double>
      weights_;  ///< A row each: the numerator and denominator of each ratio, then the linear term.
  std::vector<Interval> constants_;
  std::vector<Interval> denominator_ranges_;

  std::vector<double> centre_;
  std::vector<double> radii_;
  std::vector<double> form_;
  double size_ = 0;  ///< The sum of the sizes of all terms.
};

}  // namespace infimum::ratios
