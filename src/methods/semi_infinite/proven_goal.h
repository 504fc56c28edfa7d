// The optimum under all constraints: a point counts only once the for-all constraints are proven at it.
#pragma once

#include "methods/semi_infinite/examiner.h"

namespace infimum::semi_infinite {

class ProvenGoal final : public ProblemGoal {
 public:
  ProvenGoal(const Problem& ordinary, Gaps gaps, double feasibility, Examiner& examiner)
      : ProblemGoal(ordinary, gaps, feasibility), examiner_(&examiner) {}

  double judge(std::span<const double> point, double best) override;
  /// After the point come, for each constraint, its margin, the number of its worst index values, and those.
  std::vector<double> answer(const std::vector<double>& point) override;

 private:
  Examiner* examiner_;
};

/// For the best point of a search with that goal.
std::vector<WorstCase> worst_cases_at(const Incumbent& best, const Problem& problem);

}  // namespace infimum::semi_infinite
