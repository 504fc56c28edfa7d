// Judges the points of a ratio program on the problem that it came from.
#pragma once

#include <vector>

#include "local/solver.h"
#include "methods/ratios/ratio_program.h"
#include "search/goal.h"

namespace infimum::ratios {

class RatioGoal final : public Goal {
 public:
  RatioGoal(const Problem& problem, const RatioProgram& program, const Options& options);

  /// The point may have one more entry than the program has columns: the s of Charnes and Cooper.
  double judge(std::span<const double> point) override;
  double cutoff(double best) const override { return goal_.cutoff(best); }
  double objective(double value) const override { return goal_.objective(value); }

  /// The point in the problem's variables that `judge` goes by.
  std::vector<double> original(std::span<const double> point);

 private:
  double violation(std::span<const double> point) const;

  const RatioProgram& program_;
  Box box_;
  ProblemGoal goal_;
  LocalSolver local_;
};

}  // namespace infimum::ratios
