// A function of one variable, however many operations it is written with. Relaxing x^4 - 4x^3 or x/(1 + x) as
// a whole is far tighter than relaxing its parts.
#pragma once

#include <optional>
#include <vector>

#include "model/flatten.h"
#include "support/work.h"

namespace infimum::relax {

class Curve {
 public:
  /// The node `root` as a function of the node `base`, which all its paths to a variable pass through.
  Curve(const Graph& graph, Flattener& flattener, NodeId root, NodeId base);

  /// True for a single function, whose range and preimage are as tight as can be.
  bool is_simple() const { return simple_; }
  bool is_defined_on(Interval x) const;
  Work cost() const;

  /// function(scale * x + offset)
  struct Outer {
    Unary function;
    Interval scale = 1.0;
    Interval offset = 0.0;
  };
  /// If it is no more than that.
  std::optional<Outer> outer() const;

  /// As for `Unary`, but ranges may be too wide.
  double value(double x) const;
  Jet<double> jet(double x) const;
  Interval range(Interval x) const;
  Jet<Interval> jet(Interval x) const;
  Interval preimage(Interval y, Interval within) const;

 private:
  struct Part {
    int step;
    Interval weight;
  };

  /// Step 0 is the variable itself.
  struct Step {
    Op op = Op::variable;
    Unary function = {};
    int left = 0;
    int right = 0;
    Interval constant = 0.0;
    std::vector<Part> parts = {};
    /// Of a sum of powers of step `left`, lowest first. Horner's rule bounds it far out, where the sum of the
    /// powers is infinity minus infinity.
    std::vector<Interval> coefficients = {};
  };

  void find_polynomial(Step& sum) const;
  template <class Number>
  Number value_of(const Step& step, const std::vector<Number>& values) const;
  template <class Number>
  Jet<Number> jet_of(const Step& step, const std::vector<Jet<Number>>& jets) const;
  bool narrow_operands(const Step& step, Interval y) const;

  std::vector<Step> steps_;
  bool simple_ = true;
  mutable std::vector<double> values_;
  mutable std::vector<Interval> ranges_;
  mutable std::vector<Jet<double>> jets_;
  mutable std::vector<Jet<Interval>> jet_ranges_;
};

}  // namespace infimum::relax
