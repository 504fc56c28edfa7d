#pragma once

#include <span>
#include <vector>

#include "model/evaluator.h"

namespace infimum::report {

/// Evaluates one for-all constraint. It holds a value for each index, at first the worst case's if known.
class IndexProbe {
 public:
  IndexProbe(const Problem& problem, const Problem::ForAll& for_all, const Result& result);

  bool knows_worst_case() const { return knows_worst_case_; }
  /// By place among the constraint's own indices.
  double& index(int place) { return indices_[for_all_->indices[place]]; }

  /// The rest speak of the last evaluation.
  void evaluate(std::span<const double> point) { values_.evaluate(point, indices_); }
  Interval range(int place) const;
  bool is_admissible() const;
  double slack() const;

  /// True if the constraint fails by more than the tolerance, at the held indices or on a grid of them.
  bool fails_on_grid(std::span<const double> point, double tolerance);
  Work grid_cost() const;

 private:
  bool fails_from(int place, std::span<const double> point, double tolerance);

  const Problem* problem_;
  const Problem::ForAll* for_all_;
  Evaluator<double> values_;
  std::vector<double> indices_;
  int steps_;
  bool knows_worst_case_ = false;
};

/// The constraint's body, its conditions and the ends of its indices.
std::vector<NodeId> roots_of(const Problem& problem, const Problem::ForAll& for_all);

}  // namespace infimum::report
