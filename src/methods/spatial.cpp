#include "methods/spatial.h"

#include "relax/spatial_bounder.h"
#include "search/search.h"

namespace infimum {

Plan plan_spatial(const Problem& problem, const Options& /*options*/) {
  if (!problem.for_alls.empty())
    return Plan::refused(problem.for_alls[0].constraint.name + " is a for-all constraint");
  return {"spatial", {}, [&problem](Session& session) { return solve_spatial(problem, session); }, {}};
}

Result solve_spatial(const Problem& problem, Session& session) {
  ProblemGoal goal(problem, Gaps::from(session.options(), {}), session.options().feas_tol);
  const auto bounder = relax::make_spatial_bounder(problem, {.deadline = &session.deadline()});
  Result result = to_result(search(*bounder, goal, SearchSettings::of(session)), goal, problem);
  result.method = "spatial";
  return result;
}

}  // namespace infimum
