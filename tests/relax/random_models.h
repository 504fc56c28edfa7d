// Small random problems, built around a point that is known to be feasible.
#pragma once

#include <array>
#include <random>

#include "model/evaluator.h"

namespace infimum::testing {

class RandomModel {
 public:
  explicit RandomModel(unsigned seed) : random_(seed) {
    const int count = 1 + pick(4);
    for (int j = 0; j < count; ++j) add_variable();
    const bool quadratic = pick(3) == 0;
    const auto draw = [&] { return quadratic ? quadratic_form() : defined_expression(); };
    problem.objective = draw();
    problem.sense = pick(2) == 0 ? Sense::minimize : Sense::maximize;
    for (int i = pick(4); i > 0; --i) {
      const NodeId body = pick(3) == 0 ? affine() : draw();
      const double there = value(body);
      const Interval sides = pick(2) == 0 ? Interval::at_most(there + uniform(0.01, 1))
                                          : Interval(there - uniform(0.01, 1), there + uniform(0.01, 5));
      problem.constraints.push_back({"c" + std::to_string(i), body, sides});
    }
  }

  double uniform(double low, double high) { return std::uniform_real_distribution(low, high)(random_); }
  int pick(int count) { return static_cast<int>(random_() % count); }

  /// A point of the box's first coordinates; often at an end, where mistakes show.
  std::vector<double> sample(const Box& box) {
    std::vector<double> point(problem.variables.size());
    for (std::size_t j = 0; j < point.size(); ++j) {
      const Interval range = intersect(box[j], box[j].middle() + Interval(-50, 50));
      const int kind = pick(8);
      point[j] = kind == 0 ? range.lower : kind == 1 ? range.upper : uniform(range.lower, range.upper);
      if (problem.variables[j].integer) point[j] = std::round(point[j]);
    }
    return point;
  }

  /// Samples that satisfy every constraint exactly, the known point among them.
  std::vector<std::vector<double>> feasible_points(int tries) {
    std::vector<std::vector<double>> points{inside};
    PointCheck check(problem);
    for (; tries > 0; --tries) {
      std::vector<double> point = sample(problem.box());
      if (check.assess(point).violation == 0) points.push_back(std::move(point));
    }
    return points;
  }

  Problem problem;
  std::vector<double> inside;

 private:
  void add_variable() {
    const bool integer = pick(4) == 0;
    const double lower = pick(3) == 0 ? 0 : integer ? pick(5) - 2 : uniform(-3, 2);
    Interval bounds{lower, lower + (integer ? 1 + pick(2) * pick(6) : uniform(0.1, 5))};
    const double point = uniform(bounds.lower, bounds.upper);
    inside.push_back(integer ? std::round(point) : point);
    if (pick(12) == 0) bounds.upper = kInfinity;
    problem.add_variable({"x" + std::to_string(inside.size()), bounds, integer});
  }

  double value(NodeId id) {
    Evaluator<double> values(problem.graph, std::array{id});
    values.evaluate(inside);
    return values[id];
  }

  NodeId variable() { return problem.graph.variable(pick(static_cast<int>(inside.size()))); }
  double weight() { return pick(2) == 0 ? pick(7) - 3 : uniform(-2, 2); }

  NodeId affine() {
    std::vector<Summand> summands;
    for (int k = 1 + pick(3); k > 0; --k) summands.push_back({variable(), weight()});
    return problem.graph.linear(summands, pick(2) * weight());
  }

  /// Half of them are convex, written out term by term.
  NodeId quadratic_form() {
    Graph& graph = problem.graph;
    const int n = static_cast<int>(inside.size());
    std::vector<Summand> summands{{affine(), 1}};
    for (int square = 1 + pick(n); square > 0; --square) {
      std::vector<double> direction(n);
      for (double& entry : direction) entry = weight();
      const double sign = pick(4) == 0 ? -1 : 1;
      for (int k = 0; k < n * n; ++k) {
        const NodeId product = graph.apply(Op::product, graph.variable(k / n), graph.variable(k % n));
        summands.push_back({product, sign * direction[k / n] * direction[k % n]});
      }
    }
    return graph.linear(summands);
  }

  NodeId defined_expression() {
    NodeId id = expression(1 + pick(3));
    while (!(std::abs(value(id)) < 1e3)) id = expression(1 + pick(3));
    return id;
  }

  NodeId expression(int depth) {
    Graph& graph = problem.graph;
    if (depth == 0) return pick(3) == 0 ? affine() : variable();
    const NodeId a = expression(depth - 1);
    const NodeId b = expression(pick(depth));
    constexpr std::array kExponents{2.0, 2.0, 3.0, 4.0, -1.0, -2.0, 0.5, 1.5, -0.7};
    constexpr std::array kOperations{Op::product, Op::product, Op::product, Op::quotient,
                                     Op::min,     Op::max,     Op::power};
    switch (pick(9)) {
      case 0:
      case 1:
        return graph.linear(std::array{Summand{a, weight()}, Summand{b, weight()}}, weight());
      case 2:
        return graph.apply(Unary{Function::power, kExponents.at(pick(kExponents.size()))}, a);
      case 3:
      case 4:
        return graph.apply(static_cast<Function>(1 + pick(static_cast<int>(Function::atanh))), a);
      case 5: {
        const NodeId inner = pick(3) == 0 ? a : graph.apply(Op::quotient, a, b);
        return graph.apply(Op::product, pick(2) == 0 ? a : b,
                           graph.apply(pick(2) == 0 ? Function::log : Function::exp, inner));
      }
      default:
        return graph.apply(kOperations.at(pick(kOperations.size())), a, b);
    }
  }

  std::mt19937 random_;
};

}  // namespace infimum::testing
