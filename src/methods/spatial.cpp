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
  const auto bounder = relax::make_spatial_bounder(problem);
  Result result = to_result(search(*bounder, goal, SearchSettings::of(session)), goal, problem);
  result.method = "spatial";
  return result;
}

std::vector<std::string> unbounded_variables(const Problem& problem) {
  const Box box = relax::propagated_bounds(problem);
  std::vector<std::string> names;
  for (std::size_t j = 0; j < box.size(); ++j) {
    if (!box[j].is_empty() && !box[j].is_bounded()) names.push_back(problem.variables[j].name);
  }
  return names;
}

}  // namespace infimum
