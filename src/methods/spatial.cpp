#include "methods/spatial.h"

#include "relax/spatial_bounder.h"
#include "search/search.h"

namespace infimum {

Plan plan_spatial(const Problem& problem, const Options& /*options*/) {
  if (!problem.for_alls.empty())
    return Plan::refused(problem.for_alls[0].constraint.name + " is a for-all constraint");
  return {"spatial", {}, [&problem](Session& session) { return solve_spatial(problem, session); }, {}};
}

Kit make_spatial_kit(const Job& job, const Recipe& /*recipe*/) {
  return {{},
          std::make_unique<ProblemGoal>(job.problem, Gaps::from(job.options, {}), job.options.feas_tol),
          relax::make_spatial_bounder(job.problem, {.deadline = &job.deadline})};
}

Result solve_spatial(const Problem& problem, Session& session) {
  const Recipe recipe{kSpatialRecipe};
  const Kit kit = make_spatial_kit({problem, session.options(), session.deadline()}, recipe);
  Result result =
      to_result(search(*kit.bounder, *kit.goal, SearchSettings::of(session, recipe)), *kit.goal, problem);
  result.method = "spatial";
  return result;
}

}  // namespace infimum
