#include "methods/data_rounding.h"

#include <algorithm>

#include "interval/elementary.h"
#include "relax/spatial_bounder.h"
#include "search/search.h"

namespace infimum {
namespace {

/// Where rounding is the only obstacle, the feasible set is tiny, and propagation finds it.
constexpr std::int64_t kNodesToFindAPoint = 20;

double widened(double end, double direction) {
  return is_whole(end) ? end : end + direction * lp::kDataError * std::abs(end);
}

/// Moves points into the bounds before it judges them.
class ClampingGoal final : public ProblemGoal {
 public:
  ClampingGoal(const Problem& problem, const Options& options)
      : ProblemGoal(problem, Gaps::from(options, {}), options.feas_tol), box_(problem.box()) {}

  std::vector<double> clamped(std::span<const double> point) const {
    std::vector<double> inside(point.size());
    for (std::size_t j = 0; j < point.size(); ++j) inside[j] = box_[j].clamp(point[j]);
    return inside;
  }
  double judge(std::span<const double> point) override { return ProblemGoal::judge(clamped(point)); }

 private:
  Box box_;
};

}  // namespace

std::optional<Result> solve_with_rounded_bounds(const Problem& problem, Session& session) {
  const auto is_rounded = [](const Problem::Variable& variable) {
    return !variable.integer && !(is_whole(variable.bounds.lower) && is_whole(variable.bounds.upper));
  };
  if (!problem.for_alls.empty() || std::ranges::none_of(problem.variables, is_rounded)) return std::nullopt;
  Problem wider = problem;
  for (Problem::Variable& variable : wider.variables) {
    if (is_rounded(variable))
      variable.bounds = {widened(variable.bounds.lower, -1), widened(variable.bounds.upper, 1)};
  }
  ClampingGoal goal(problem, session.options());
  const auto run = [&](const SearchSettings& settings) {
    return search(*relax::make_spatial_bounder(wider), goal, settings);
  };
  const Outcome first = run({.deadline = &session.deadline(), .node_limit = kNodesToFindAPoint});
  if (first.best == kInfinity) return std::nullopt;

  SearchSettings settings = SearchSettings::of(session);
  settings.start = first.point;
  Outcome outcome = first.status == Status::node_limit ? run(settings) : first;
  outcome.point = goal.clamped(outcome.point);
  Result result = to_result(outcome, goal, problem);
  result.method = "spatial";
  return result;
}

}  // namespace infimum
