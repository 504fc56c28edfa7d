#include "methods/products/plan.h"

#include <algorithm>

#include <fmt/core.h>

#include "methods/products/convex_root.h"
#include "methods/products/curvature.h"
#include "methods/products/dominance.h"
#include "methods/products/log_goal.h"
#include "methods/products/positivity.h"
#include "methods/products/ranges.h"
#include "methods/products/reverse_convex.h"
#include "methods/products/splitting.h"
#include "methods/spatial.h"
#include "relax/spatial_bounder.h"

namespace infimum {
namespace products {
namespace {

/// Logarithms must divide the number of nonconvex parts by this much to pay, on MINLPLib's signomial
/// instances: for the search over dominant terms, and for the general one.
constexpr int kGainForDominance = 2;
constexpr int kGainForGeneral = 5;
/// A missing bound costs more in logarithms, where even 0 is infinitely far.
constexpr int kGainWithoutBounds = 12;
/// Logarithms beyond these are of values that an LP's tolerances, or the usual absolute gap, would swallow.
constexpr double kLargestPlainLog = 35;
constexpr double kLeastPlainLogObjective = -14;
/// The LP of the search over dominant terms is dense.
constexpr std::size_t kMostDominanceVariables = 300;
/// With fewer factors, McCormick's relaxation of the product does as well as logarithms.
constexpr std::size_t kFewestFactors = 3;

/// A problem in log space, with the form that a special bounder needs if it has it.
struct Candidate {
  LogSpace space;
  std::optional<ProductForm> form = std::nullopt;
};

bool is_bounded(const Problem& problem) { return std::ranges::all_of(problem.box(), &Interval::is_bounded); }

/// The form's box is bounded, by propagation if need be.
void adopt_box(LogSpace& space, const ProductForm& form) {
  for (std::size_t j = 0; j < form.box.size(); ++j) space.problem.variables[j].bounds = form.box[j];
}

Outcome search_logs(const Candidate& candidate, LogGoal& goal, Session& session) {
  const LogSpace& space = candidate.space;
  const SearchSettings settings = SearchSettings::of(session);
  if (candidate.form) {
    const auto dominance = [&] { return make_dominance_bounder(space, *candidate.form); };
    return search(*make_convex_bounder(space.problem, dominance), goal, settings);
  }
  const Problem split = split_sums(space.problem);
  const bool may_run_off = std::ranges::count(space.logged, 1) > 0 && !is_bounded(split);
  if (!is_convex(split) && !may_run_off) {
    return search(*relax::make_spatial_bounder(split, {.deadline = &session.deadline()}), goal, settings);
  }
  return search(*make_convex_bounder(split, [&] { return relax::make_spatial_bounder(split); }), goal,
                settings);
}

/// Zero and infinity have no logarithms, so a model that tends to either is left to the general method.
Result run_automatic(const Problem& problem, const Candidate& candidate, Session& session) {
  LogGoal goal(problem, candidate.space, session);
  Outcome outcome = search_logs(candidate, goal, session);
  const bool has_no_bound = outcome.status == Status::stalled && outcome.bound == -kInfinity;
  if (!goal.has_run_off() && !has_no_bound) return goal.result(std::move(outcome));
  session.note("The model has no optimum in logarithms, so it is solved as it stands.");
  return solve_spatial(problem, session);
}

Plan automatic_plan(const Problem& problem, Candidate candidate, std::string finding) {
  const auto shared = std::make_shared<const Candidate>(std::move(candidate));
  return {"log-space",
          {std::move(finding)},
          [&problem, shared](Session& session) { return run_automatic(problem, *shared, session); },
          {}};
}

bool has_extreme_values(const LogSpace& space) {
  const Problem& logs = space.problem;
  const std::vector<Interval> ranges = node_ranges(logs);
  const auto is_huge = [](Interval range) {
    return range.is_bounded() && range.magnitude() > kLargestPlainLog;
  };
  if (space.objective) {
    const Interval size = space.objective->direction * ranges[logs.objective];
    if (is_huge(size) || (size.lower > -kInfinity && size.lower < kLeastPlainLogObjective)) return true;
  }
  return std::ranges::any_of(reachable(logs.graph, logs.roots()), [&](NodeId id) {
    return logs.graph.op(id) == Op::log_sum_exp && is_huge(ranges[id]);
  });
}

/// True if some sum is multiplied or raised to a power. Without one, the general bounder often finds the
/// monomials convex as they stand, which is better for integers than their logarithms are.
bool has_compound_factor(const Problem& problem) {
  const Graph& graph = problem.graph;
  const auto is_sum = [&](NodeId id) { return graph.op(id) == Op::linear && graph.operands(id).size() > 1; };
  return std::ranges::any_of(reachable(graph, problem.roots()), [&](NodeId id) {
    return graph.op(id) != Op::linear && std::ranges::any_of(graph.operands(id), is_sum);
  });
}

/// With every positive variable in logarithms, integers too.
std::optional<Plan> plan_all_in_logs(const Problem& problem, const std::vector<char>& positive,
                                     std::span<const Interval> ranges) {
  Candidate candidate{to_log_space(problem, positive, ranges)};
  const LogSpace& space = candidate.space;
  const int nonconvex = count_nonconvex(space.problem);
  if (nonconvex == 0 && space.integers.empty()) {
    return automatic_plan(
        problem, std::move(candidate),
        "The model is a geometric program: it is convex in the logarithms of its variables.");
  }
  const int before = count_nonconvex(problem);
  const bool gains =
      kGainForDominance * nonconvex <= before && (space.integers.empty() || has_compound_factor(problem));
  if (positive.size() > kMostDominanceVariables || !(gains || has_extreme_values(space))) return std::nullopt;
  auto form = product_form(space.problem);
  if (!std::holds_alternative<ProductForm>(form)) return std::nullopt;
  candidate.form = std::get<ProductForm>(std::move(form));
  adopt_box(candidate.space, *candidate.form);
  return automatic_plan(problem, std::move(candidate),
                        "The objective and the constraints are products of powers of posynomials.");
}

/// With the positive continuous variables in logarithms, for the general bounder.
std::optional<Plan> plan_some_in_logs(const Problem& problem, std::vector<char> logged,
                                      std::span<const Interval> ranges) {
  for (std::size_t j = 0; j < logged.size(); ++j) {
    if (problem.variables[j].integer) logged[j] = 0;
  }
  const auto count = std::ranges::count(logged, 1);
  if (count == 0) return std::nullopt;
  Candidate candidate{to_log_space(problem, std::move(logged), ranges)};
  const int nonconvex = count_nonconvex(candidate.space.problem);
  const int gain = is_bounded(candidate.space.problem) ? kGainForGeneral : kGainWithoutBounds;
  const int before = count_nonconvex(problem);
  const bool gains =
      gain * nonconvex <= before && (count == std::ssize(problem.variables) || has_compound_factor(problem));
  if (!gains && !(nonconvex <= before && has_extreme_values(candidate.space))) return std::nullopt;
  return automatic_plan(
      problem, std::move(candidate),
      fmt::format("The model has signomials, which are simpler in the logarithms of {} of its variables.",
                  count));
}

/// With only the objective in logarithms, so that the general bounder splits the ranges of its factors.
std::optional<Plan> plan_factors(const Problem& problem, std::vector<Interval> ranges) {
  const std::vector<NodeId> factors = objective_factors(problem);
  if (factors.empty()) return std::nullopt;
  const bool has_many = factors.size() >= kFewestFactors;
  if (has_many) narrow_affine_ranges(problem, factors, ranges);
  if (std::ranges::any_of(factors, [&](NodeId id) { return ranges[id].contains(0.0); })) return std::nullopt;
  Candidate candidate{to_log_space(problem, std::vector<char>(problem.variables.size()), ranges)};
  if (!candidate.space.objective || !(has_many || has_extreme_values(candidate.space))) return std::nullopt;
  return automatic_plan(problem, std::move(candidate),
                        "The objective is a product of factors that keep their signs.");
}

bool has_product_or_power(const Problem& problem) {
  const Graph& graph = problem.graph;
  for (NodeId id = 0; id < graph.size(); ++id) {
    const Op op = graph.op(id);
    const auto is = [&](Function function) {
      return op == Op::unary && graph.unary(id).function == function;
    };
    if (op == Op::product || op == Op::quotient || is(Function::power) || is(Function::sqrt)) return true;
  }
  return false;
}

Plan plan_automatic(const Problem& problem) {
  if (!has_product_or_power(problem)) return Plan::refused("it has no products or powers");
  const std::vector<char> positive = positive_variables(problem);
  const std::vector<Interval> ranges = node_ranges(problem);
  const auto count = std::ranges::count(positive, 1);
  std::optional<Plan> plan;
  if (count == std::ssize(positive)) plan = plan_all_in_logs(problem, positive, ranges);
  if (!plan && 2 * count >= std::ssize(positive)) plan = plan_some_in_logs(problem, positive, ranges);
  if (!plan) plan = plan_factors(problem, ranges);
  return plan ? std::move(*plan) : Plan::refused("logarithms would not make it simpler");
}

Plan plan_reverse_convex(const Problem& problem) {
  std::vector<char> positive = positive_variables(problem);
  for (std::size_t j = 0; j < positive.size(); ++j) {
    const Problem::Variable& variable = problem.variables[j];
    if (variable.integer) return Plan::refused(variable.name + " is an integer");
    if (positive[j] == 0) return Plan::refused(variable.name + " is not known to be positive");
  }
  auto space = std::make_shared<LogSpace>(to_log_space(problem, std::move(positive), node_ranges(problem)));
  auto found = product_form(space->problem);
  if (const auto* obstacle = std::get_if<std::string>(&found)) return Plan::refused(*obstacle);
  const auto form = std::make_shared<const ProductForm>(std::get<ProductForm>(std::move(found)));
  if (std::string obstacle = reverse_convex_obstacle(space->problem, *form); !obstacle.empty())
    return Plan::refused(std::move(obstacle));
  adopt_box(*space, *form);
  const auto solve = [&problem, space, form](Session& session) {
    LogGoal goal(problem, *space, session);
    const auto bounder = make_reverse_convex_bounder(space->problem, *form, session.options());
    Result result = goal.result(search(*bounder, goal, SearchSettings::of(session)));
    result.iterations = result.nodes / 2;  // The paper counts the boxes that it splits.
    return result;
  };
  return {"reverse-convex",
          {"The model has products of powers of posynomials, and at most one reverse convex constraint."},
          solve,
          {}};
}

}  // namespace
}  // namespace products

Plan plan_products(const Problem& problem, const Options& options) {
  if (!problem.for_alls.empty())
    return Plan::refused(problem.for_alls[0].constraint.name + " is a for-all constraint");
  const Box box = problem.box();
  if (const auto empty = std::ranges::find_if(box, &Interval::is_empty); empty != box.end()) {
    return Plan::refused(problem.variables[empty - box.begin()].name + " has no value within its bounds");
  }
  return options.method == Method::reverse_convex ? products::plan_reverse_convex(problem)
                                                  : products::plan_automatic(problem);
}

}  // namespace infimum
