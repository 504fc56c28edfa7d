// The goal of a search in log space. Points are mapped back and judged on the user's own model, and the gaps
// are those of the user's objective.
#pragma once

#include <infimum/result.h>

#include "local/solver.h"
#include "methods/products/log_space.h"
#include "search/search.h"

namespace infimum::products {

class LogGoal final : public Goal {
 public:
  /// All must outlive the goal.
  LogGoal(const Problem& original, const LogSpace& space, const Session& session);

  /// The point may have further coordinates after those of the log space.
  double judge(std::span<const double> point) override;
  double cutoff(double best) const override;
  double objective(double value) const override;
  double bound(double value) const override;

  /// True once the best point has run off toward zero or infinity, which have no logarithms. That ends the
  /// search, and its outcome means nothing.
  bool has_run_off() const { return has_run_off_; }

  /// The outcome of a search for this goal, in the user's terms.
  Result result(Outcome outcome) const;

 private:
  /// Encloses the objective to minimize at this value.
  Interval objective_range(double value) const;
  /// Sets `point_`. False if a value overflows, or an integer is not whole.
  bool map_back(std::span<const double> point);

  const Problem& original_;
  const LogSpace& space_;
  const Deadline& deadline_;
  Gaps gaps_;
  double feasibility_;
  PointCheck log_check_;
  LocalSolver polisher_;
  Box box_;
  std::vector<double> point_;
  bool has_run_off_ = false;
  double best_ = kInfinity;
  std::vector<double> best_point_;  ///< In the user's variables.
};

}  // namespace infimum::products
