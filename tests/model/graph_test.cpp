#include <gtest/gtest.h>

#include "interval/samples.h"
#include "model/evaluator.h"
#include "model/flatten.h"

namespace infimum {
namespace {

template <class Number>
Number value_of(const Graph& graph, NodeId root, const std::vector<Number>& point) {
  Evaluator<Number> values(graph, std::array{root});
  values.evaluate(point);
  return values[root];
}

/// In two variables.
NodeId random_expression(Graph& graph, Samples& samples, int depth) {
  if (depth == 0) {
    return samples.below(4) == 0 ? graph.constant(samples.below(7) - 3) : graph.variable(samples.below(2));
  }
  const NodeId left = random_expression(graph, samples, depth - 1);
  const NodeId right = random_expression(graph, samples, samples.below(depth));
  constexpr std::array kBinary{Op::product, Op::quotient, Op::power, Op::min, Op::max};
  switch (samples.below(4)) {
    case 0:
      return graph.apply(static_cast<Function>(1 + samples.below(static_cast<int>(Function::atanh))), left);
    case 1:
      return graph.apply(kBinary[samples.below(kBinary.size())], left, right);
    case 2:
      return graph.log_sum_exp(std::array{left, right});
    default:
      return graph.add(graph.scale(samples.uniform(-2, 2), left, 1.0), right);
  }
}

TEST(Graph, EqualExpressionsAreOneNodeAlsoAfterGrowth) {
  Graph graph;
  const NodeId x = graph.variable(0);
  const NodeId y = graph.variable(1);
  const NodeId product = graph.apply(Op::product, x, y);
  for (int k = 2; k < 1000; ++k) graph.scale(k, x);
  EXPECT_EQ(graph.apply(Op::product, y, x), product);
  EXPECT_EQ(graph.constant(-0.0), graph.constant(0.0));
  EXPECT_NE(graph.apply(Op::quotient, x, y), graph.apply(Op::quotient, y, x));
  EXPECT_NE(graph.index(0), x);
  EXPECT_NE(graph.constant({1, 2}), graph.constant({1, 2}));
}

TEST(Graph, SimplifyingKeepsValuesAndDomains) {
  Graph graph;
  const NodeId x = graph.variable(0);
  const NodeId logarithm = graph.apply(Function::log, x);
  EXPECT_EQ(graph.scale(0, x), graph.constant(0.0));
  EXPECT_EQ(graph.apply(Op::power, x, graph.constant(1.0)), x);
  for (const NodeId partial : {graph.scale(0, logarithm), graph.apply(Unary{Function::power, 0}, logarithm),
                               graph.apply(Op::min, x, logarithm), graph.subtract(logarithm, logarithm),
                               graph.apply(Op::quotient, x, graph.constant(0.0))}) {
    EXPECT_TRUE(std::isnan(value_of<double>(graph, partial, {-1})));
    EXPECT_TRUE(value_of<Interval>(graph, partial, {-1.0}).is_empty());
  }
  const Interval third =
      graph.constant_of(graph.apply(Op::quotient, graph.constant(1.0), graph.constant(3.0)));
  EXPECT_LT(third.lower, third.upper);
}

TEST(Evaluator, BoxesEnclosePointsAndCopiesAgree) {
  Samples samples(1);
  int defined = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    Graph graph;
    const NodeId root = random_expression(graph, samples, 3);
    const std::vector point{samples.uniform(-2, 2), samples.uniform(0, 2)};
    const double value = value_of(graph, root, point);
    if (std::isnan(value)) continue;
    ++defined;
    const Box box{{point[0] - samples.uniform(0, 1), point[0]}, {point[1], point[1] + samples.uniform(0, 1)}};
    ASSERT_LE(value_of(graph, root, box).distance(value), 1e-12 * (1 + std::abs(value))) << trial;

    Graph copy;
    std::vector<NodeId> image(graph.size());
    for (const NodeId id : reachable(graph, std::array{root})) image[id] = copy_node(graph, id, image, copy);
    ASSERT_EQ(value_of(copy, image[root], point), value) << trial;
  }
  EXPECT_GT(defined, 1000);
}

TEST(Evaluator, LongRowsDoNotLoseSmallTerms) {
  Graph graph;
  const std::array nodes{graph.variable(0), graph.variable(1), graph.variable(2)};
  const NodeId first = graph.dense_rows(std::array{1.0, 2.0, 3.0, 1.0, 1.0, -1.0}, nodes);
  EXPECT_EQ(value_of<double>(graph, first, {1, 10, 100}), 321);
  EXPECT_EQ(value_of<double>(graph, first + 1, {1e20, 1, 1e20}), 1);
}

TEST(Flattener, SeesThroughSumsAndFactors) {
  Graph graph;
  const NodeId x = graph.variable(0);
  const NodeId y = graph.variable(1);
  const NodeId logarithm = graph.apply(Function::log, y);
  const NodeId shared = graph.add(graph.scale(2, y, 1.0), logarithm);
  const NodeId third = graph.apply(Op::quotient, graph.scale(1, x, 6.0), graph.constant(3.0));
  const FlatSum sum = Flattener(graph).flatten(graph.subtract(graph.add(third, shared), shared));
  ASSERT_EQ(sum.parts.size(), 2);
  EXPECT_EQ(sum.parts[0].node, x);
  EXPECT_TRUE(sum.parts[0].weight.contains(Interval(1.0) / 3.0));
  EXPECT_EQ(sum.parts[1].node, logarithm);
  EXPECT_EQ(sum.parts[1].weight, Interval(0.0));
  EXPECT_TRUE(sum.constant.contains(2.0) && sum.constant.width() < 1e-14);
}

TEST(Flattener, OpensASharedSumOnce) {
  Graph graph;
  NodeId sum = graph.variable(0);
  for (int k = 0; k < 200; ++k) sum = graph.add(sum, sum);
  EXPECT_EQ(Flattener(graph).flatten(sum).parts.at(0).weight, Interval(0x1p200));
}

}  // namespace
}  // namespace infimum
