#include "search/goal.h"

namespace infimum {

double Gaps::cutoff(double best) const {
  if (std::isinf(best)) return best;
  return add_up(best, -kShareUsed * std::max(absolute, relative * std::abs(best)));
}

double ProblemGoal::judge(std::span<const double> point, double /*best*/) {
  const Assessment assessment = check_.assess(point);
  return assessment.violation <= feasibility_ ? sign_ * assessment.objective : kInfinity;
}

}  // namespace infimum
