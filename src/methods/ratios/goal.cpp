#include "methods/ratios/goal.h"

#include <algorithm>

namespace infimum::ratios {
namespace {

// A point this near the constraints on ratios is worth polishing; the search brings nearer ones soon enough.
constexpr double kPolishable = 1e-3;

}  // namespace

RatioGoal::RatioGoal(const Problem& problem, const RatioProgram& program, const Options& options)
    : program_(program),
      box_(problem.box()),
      goal_(problem, Gaps::from(options, {}), options.feas_tol),
      local_(problem) {}

double RatioGoal::judge(std::span<const double> point) {
  return violation(point) <= kPolishable ? goal_.judge(original(point)) : kInfinity;
}

std::vector<double> RatioGoal::original(std::span<const double> point) {
  const double scale = point.size() > box_.size() ? point.back() : 1;
  std::vector<double> x(box_.size());
  for (std::size_t j = 0; j < x.size(); ++j) x[j] = box_[j].clamp(point[j] / scale);
  const bool leans = violation(x) > 0;
  for (auto defined = program_.definitions.rbegin(); defined != program_.definitions.rend(); ++defined) {
    x[defined->column] = box_[defined->column].clamp(defined->value.value(x, program_.denominators));
  }
  if (leans) local_.polish(x, box_, Deadline());
  return x;
}

/// Of the constraints on ratios, which an LP's point need not meet.
double RatioGoal::violation(std::span<const double> point) const {
  double worst = 0;
  for (const RatioConstraint& constraint : program_.constraints) {
    worst = std::max(worst, constraint.sides.distance(constraint.body.value(point, program_.denominators)));
  }
  return worst;
}

}  // namespace infimum::ratios
