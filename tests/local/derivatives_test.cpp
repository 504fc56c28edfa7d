#include "model/derivatives.h"

#include <array>
#include <random>

#include <gtest/gtest.h>

namespace infimum {
namespace {

constexpr int kVariables = 4;
using Vector = std::array<double, kVariables>;

/// Random operations on earlier nodes. All values stay positive and moderate, so all are defined.
std::vector<NodeId> random_roots(Graph& graph, std::mt19937& random) {
  std::vector<NodeId> nodes{graph.constant(1.5)};
  for (int j = 0; j < kVariables; ++j) nodes.push_back(graph.variable(j));
  const auto any = [&] { return nodes[random() % nodes.size()]; };
  constexpr std::array kBinary = {Op::product, Op::quotient, Op::power, Op::min, Op::max};
  for (int k = 0; k < 10; ++k) {
    const std::array operands = {any(), any(), any()};
    const std::array choices = {
        graph.add(graph.scale(0.3, operands[0]), operands[1]), graph.apply(Function::atan, operands[0]),
        graph.apply(Unary{Function::power, 0.7}, operands[0]), graph.log_sum_exp(operands),
        graph.apply(kBinary[random() % kBinary.size()], operands[0], operands[1])};
    nodes.push_back(choices[std::min<std::size_t>(random() % 8, 4)]);
  }
  return {nodes.end() - 3, nodes.end()};
}

TEST(Derivatives, AgreeWithDifferences) {
  constexpr double kStep = 1e-6;
  const std::array weights = {0.7, -1.3, 2.0};
  for (int seed = 0; seed < 300; ++seed) {
    std::mt19937 random(seed);
    Graph graph;
    const std::vector<NodeId> roots = random_roots(graph, random);
    Evaluator<double> values(graph, roots);
    Derivatives derivatives(graph, roots, kVariables);
    const auto value_and_gradient = [&](Vector x, int moved, double step) {
      x[moved] += step;
      values.evaluate(x);
      derivatives.differentiate(values);
      std::pair<double, Vector> sum{};
      for (int root = 0; root < roots.size(); ++root) {
        sum.first += weights[root] * values[roots[root]];
        const SparseVector gradient = derivatives.gradient(root);
        for (int k = 0; k < gradient.size(); ++k)
          sum.second[gradient.indices[k]] += weights[root] * gradient.values[k];
      }
      return sum;
    };
    Vector x{};
    for (double& value : x) value = std::uniform_real_distribution(0.7, 1.3)(random);
    const Vector gradient = value_and_gradient(x, 0, 0).second;
    Hessian hessian;
    hessian.arrange(derivatives, std::array{0, 1, 2, 3});
    const auto entries = hessian.evaluate(derivatives, weights);
    std::array<Vector, kVariables> matrix{};
    for (int k = 0; k < entries.size(); ++k)
      matrix[hessian.cells()[k].row][hessian.cells()[k].column] += entries[k];

    for (int i = 0; i < kVariables; ++i) {
      const auto above = value_and_gradient(x, i, kStep);
      const auto below = value_and_gradient(x, i, -kStep);
      EXPECT_NEAR(gradient[i], (above.first - below.first) / (2 * kStep), 1e-6 * (1 + std::abs(gradient[i])))
          << seed;
      for (int j = 0; j <= i; ++j) {
        EXPECT_NEAR(matrix[i][j], (above.second[j] - below.second[j]) / (2 * kStep),
                    1e-6 * (1 + std::abs(matrix[i][j])))
            << seed;
      }
    }
  }
}

}  // namespace
}  // namespace infimum
