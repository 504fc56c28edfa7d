// Nodes a second of the general solver, on one thread, everything a solve does included.
#include <cmath>
#include <vector>

#include <benchmark/benchmark.h>
#include <infimum/infimum.h>

namespace infimum {
namespace {

constexpr int kNodeLimit = 2000;

/// Points in the unit square, as far apart as can be: small LPs and a tree that does not end.
Model spread_points(int count) {
  Model model;
  const Variable squared_distance = model.add_variable(0, 2);
  std::vector<Variable> x, y;
  for (int i = 0; i < count; ++i) {
    x.push_back(model.add_variable(0, 1));
    y.push_back(model.add_variable(0, 1));
    for (int j = 0; j < i; ++j)
      model.subject_to(pow(x[i] - x[j], 2) + pow(y[i] - y[j], 2) >= squared_distance);
  }
  model.maximize(squared_distance);
  return model;
}

/// A sum of waves that couple neighbouring variables: many local minima and no constraint.
Model waves(int count) {
  Model model;
  Expression total;
  Expression previous = model.add_variable(-5, 5);
  for (int i = 1; i < count; ++i) {
    const Variable next = model.add_variable(-5, 5);
    total += sin(previous * next + i) + 0.1 * pow(previous - std::cos(i) * next, 2);
    previous = next;
  }
  model.minimize(total);
  return model;
}

void nodes(benchmark::State& state, Model (*make)(int)) {
  const Model model = make(static_cast<int>(state.range(0)));
  Options options;
  options.method = Method::spatial;
  options.threads = 1;
  options.node_limit = kNodeLimit;
  std::int64_t total = 0;
  while (state.KeepRunning()) total += solve(model, options).nodes;
  state.counters["nodes"] = benchmark::Counter(static_cast<double>(total), benchmark::Counter::kIsRate);
}

/// The floor under any solve; bench/python.py sets Python's time beside it.
void solve_jiao_1(benchmark::State& state) {
  const Model model = read(INFIMUM_SOURCE_DIR "/examples/ratios/jiao_1.mod");
  while (state.KeepRunning()) benchmark::DoNotOptimize(solve(model));
}

BENCHMARK(solve_jiao_1);
BENCHMARK_CAPTURE(nodes, spread_points, spread_points)->Arg(6)->Arg(10)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(nodes, waves, waves)->Arg(4)->Arg(12)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace infimum
