#include "methods/semi_infinite/plan.h"

#include <fmt/core.h>
#include <infimum/error.h>

#include "methods/semi_infinite/nested_bounder.h"
#include "methods/semi_infinite/restriction.h"
#include "methods/semi_infinite/taylor_bounder.h"

namespace infimum {
namespace semi_infinite {
namespace {

constexpr Gaps kDefaultGaps{1e-4, 1e-4};

Outcome solve_by_exchange(const Problem& ordinary, Gaps gaps, ProvenGoal& goal, Examiner& examiner,
                          Searches& searches) {
  Exchange exchange(ordinary, gaps, examiner, searches);
  const std::unique_ptr<Bounder> bounder =
      TaylorBounder::suits(exchange) ? std::unique_ptr<Bounder>(std::make_unique<TaylorBounder>(exchange))
                                     : std::make_unique<NestedBounder>(exchange);
  SearchSettings settings{.deadline = &searches.deadline(), .memory_limit = searches.options().memory_limit};
  settings.relay = [&](const Progress& progress) { searches.report(progress.objective, progress.bound); };
  Outcome outcome = search(*bounder, goal, settings);
  // An inner search that reaches a limit leaves the outer one no choice but to give up its nodes.
  if (outcome.status == Status::stalled && searches.stop()) {
    outcome.status = *searches.stop();
    outcome.message.clear();
  }
  return outcome;
}

Result solve(const Problem& problem, Session& session) {
  const Options& options = session.options();
  const Gaps gaps = Gaps::from(options, kDefaultGaps);
  Problem ordinary = ordinary_part(problem);
  // The searches take an empty point for none, so a statement about indices alone gets a variable that is
  // fixed.
  if (ordinary.variables.empty()) ordinary.add_variable({{}, 0.0});
  Searches searches(session, problem.sense);
  Examiner examiner(problem, searches);
  ProvenGoal goal(ordinary, gaps, options.feas_tol, examiner);
  const auto method = options.method == Method::restriction ? solve_by_restriction : solve_by_exchange;
  Result result = to_result(method(ordinary, gaps, goal, examiner, searches), goal, problem);
  result.nodes = searches.nodes();
  result.iterations = searches.iterations();
  if (!result.objective) return result;
  result.x.resize(problem.variables.size());
  result.for_all = examiner.worst_cases();
  return result;
}

}  // namespace
}  // namespace semi_infinite

Plan plan_semi_infinite(const Problem& problem, const Options& options) {
  if (problem.for_alls.empty()) return Plan::refused("it has no for-all constraint");
  if (const auto obstacle = semi_infinite::obstacle_in(problem)) throw Error(*obstacle);
  const std::size_t count = problem.for_alls.size();
  return {options.method == Method::restriction ? "restriction" : "exchange",
          {fmt::format("Found {} for-all constraint{}, to be proven with no tolerance.", count,
                       count == 1 ? "" : "s")},
          [&problem](Session& session) { return semi_infinite::solve(problem, session); },
          {}};
}

}  // namespace infimum
