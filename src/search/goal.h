// What a search is after. The search minimizes a *value*; the goal says what a point's value is, and how near
// the bound must come. A method that searches in other terms, such as logarithms, brings its own.
#pragma once

#include <span>

#include <infimum/options.h>

#include "model/evaluator.h"

namespace infimum {

class Goal {
 public:
  virtual ~Goal() = default;

  /// The value of a point that a bounder offers; infinity unless it is feasible. No effort need be spent on
  /// one that cannot be below `best`.
  virtual double judge(std::span<const double> point, double best) = 0;
  /// For the point that has just been judged the best: the same in the user's variables, then whatever else
  /// the result will need. It travels with the point, so a goal need remember nothing.
  virtual std::vector<double> answer(const std::vector<double>& point) { return point; }
  /// Values from here up are of no interest once `best` is known, which may be infinity. It must not rise as
  /// `best` falls. Minus infinity ends the search.
  virtual double cutoff(double best) const = 0;

  /// The user's objective at a point of this value.
  virtual double objective(double value) const { return value; }
  /// The user's bound for this bound on the value.
  virtual double bound(double value) const { return objective(value); }
};

/// An objective of this size counts as unbounded.
inline constexpr double kUnboundedObjective = 1e20;

struct Gaps {
  static constexpr double kDefault = 1e-6;
  /// A cutoff spares the rest of the gap for rounding.
  static constexpr double kShareUsed = 0.99;

  double relative = kDefault;
  double absolute = kDefault;

  /// The user's, with the given defaults.
  static Gaps from(const Options& options, Gaps defaults) {
    return {options.rel_gap.value_or(defaults.relative), options.abs_gap.value_or(defaults.absolute)};
  }

  /// A lower bound that closes the gap to `best`.
  double cutoff(double best) const;

  static auto fields(auto& self) { return std::tie(self.relative, self.absolute); }
};

/// The optimum of a problem's objective under its ordinary constraints. The value is the objective, negated
/// if it is to be maximized.
class ProblemGoal : public Goal {
 public:
  ProblemGoal(const Problem& problem, Gaps gaps, double feasibility)
      : check_(problem), sign_(problem.sign()), gaps_(gaps), feasibility_(feasibility) {}

  double judge(std::span<const double> point, double best) override;
  double cutoff(double best) const override { return gaps_.cutoff(best); }
  double objective(double value) const override { return sign_ * value + 0.0; }

 private:
  PointCheck check_;
  double sign_;
  Gaps gaps_;
  double feasibility_;
};

}  // namespace infimum
