// The three local methods from the middle of the box, on each continuous model in the folder that
// INFIMUM_MODELS names, or else on the examples of products.
#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <vector>

#include <benchmark/benchmark.h>
#include <infimum/read.h>

#include "local/interior.h"
#include "local/ipopt.h"
#include "local/polish.h"
#include "local/slsqp.h"
#include "local/solver.h"
#include "model/access.h"

namespace infimum::local {
namespace {

enum class Descent : std::uint8_t { interior_point, slsqp, ipopt };

constexpr Work kBudget = 100'000'000;

std::vector<Model> continuous_models() {
  const char* folder = std::getenv("INFIMUM_MODELS");
  std::vector<Model> models;
  for (const auto& file : std::filesystem::directory_iterator(
           folder != nullptr ? folder : INFIMUM_SOURCE_DIR "/examples/products")) {
    if (file.path().extension() != ".nl" && file.path().extension() != ".mod") continue;
    Model model = read(file.path());
    if (std::ranges::none_of(Access::problem(model).variables, &Problem::Variable::integer))
      models.push_back(std::move(model));
  }
  return models;
}

/// Each method gets the same reduction before it and the same polishing after it.
bool reaches_feasibility(const Problem& problem, Descent descent) {
  const Box box = problem.box();
  std::vector<double> point(box.size());
  std::ranges::transform(box, point.begin(), &Interval::middle);
  Functions functions(problem);
  Subproblem subproblem(functions);
  if (functions.enter(point, box).violation == kInfinity || !subproblem.reduce(point, box)) return false;
  const Deadline deadline;
  const Allowance allowance{&functions, kBudget, &deadline};
  std::vector<double> x;
  std::vector<double> multipliers(subproblem.rows());
  subproblem.start(x);
  InteriorPoint interior(subproblem);
  if (descent == Descent::interior_point && interior.arrange(kBudget)) interior.descend(x, allowance);
  if (descent == Descent::slsqp && !x.empty()) descend_by_slsqp(subproblem, x, allowance);
  if (descent == Descent::ipopt) descend_by_ipopt(subproblem, x, multipliers, true, allowance);
  std::ranges::copy(subproblem.expand(x), point.begin());
  return Polisher(functions).polish(point, box, deadline).violation <= kPolishedViolation;
}

void local_solves(benchmark::State& state, Descent descent) {
  const std::vector<Model> models = continuous_models();
  const auto is_solved = [descent](const Model& model) {
    return reaches_feasibility(Access::problem(model), descent);
  };
  while (state.KeepRunning())
    state.counters["feasible"] = static_cast<double>(std::ranges::count_if(models, is_solved));
  state.counters["models"] = static_cast<double>(models.size());
}

BENCHMARK_CAPTURE(local_solves, interior_point, Descent::interior_point)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(local_solves, slsqp, Descent::slsqp)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(local_solves, ipopt, Descent::ipopt)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace infimum::local
