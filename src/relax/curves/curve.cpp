#include "relax/curves/curve.h"

#include <algorithm>
#include <map>

#include "interval/elementary.h"

namespace infimum::relax {
namespace {

constexpr double kHighestDegree = 64;
constexpr Work kStepCost = 60;
constexpr Unary kInverse{Function::power, -1};

double square(double x) { return x * x; }
using infimum::square;

template <class Number>
Number as(Interval x) {
  if constexpr (std::is_same_v<Number, double>) {
    return x.middle();
  } else {
    return x;
  }
}

template <class Number>
Jet<Number> chain(const Jet<Number>& outer, const Jet<Number>& inner) {
  return {outer.value, outer.slope * inner.slope,
          outer.curvature * square(inner.slope) + outer.slope * inner.curvature};
}

template <class Number>
Jet<Number> times(const Jet<Number>& a, const Jet<Number>& b) {
  return {a.value * b.value, a.slope * b.value + a.value * b.slope,
          a.curvature * b.value + 2.0 * (a.slope * b.slope) + a.value * b.curvature};
}

/// The derivative of the given order, by Horner's rule.
Interval horner(const std::vector<Interval>& coefficients, int order, Interval x) {
  Interval sum = 0.0;
  for (auto k = static_cast<int>(coefficients.size()) - 1; k >= order; --k) {
    const double factor = order == 0 ? 1 : order == 1 ? k : k * (k - 1);
    sum = sum * x + factor * coefficients[k];
  }
  return sum;
}

}  // namespace

Curve::Curve(const Graph& graph, Flattener& flattener, NodeId root, NodeId base) : steps_(1) {
  // From the root down, to find the nodes that need a step; a map keeps them in an order of evaluation.
  std::map<NodeId, FlatSum> sums{{root, {}}};
  for (auto place = sums.rbegin(); place != sums.rend(); ++place) {
    const NodeId id = place->first;
    if (id == base) continue;
    if (is_linear_operation(graph, id)) {
      FlatSum& sum = place->second = flattener.flatten(id, base);
      for (const FlatSum::Part& part : sum.parts) sums.try_emplace(part.node);
    } else {
      for (const NodeId operand : graph.operands(id)) sums.try_emplace(operand);
    }
  }
  std::map<NodeId, int> step_of{{base, 0}};
  for (const auto& [id, sum] : sums) {
    if (id == base) continue;
    Step step{.op = is_linear_operation(graph, id) ? Op::linear : graph.op(id), .constant = sum.constant};
    if (step.op == Op::linear) {
      for (const FlatSum::Part& part : sum.parts) step.parts.push_back({step_of.at(part.node), part.weight});
      find_polynomial(step);
    } else {
      step.function = graph.unary(id);
      step.left = step_of.at(graph.operands(id).front());
      step.right = step_of.at(graph.operands(id).back());
    }
    const bool one_input = step.op == Op::unary || (step.op == Op::linear && step.parts.size() == 1);
    simple_ = simple_ && one_input && !(step.op == Op::unary && step.function.function == Function::x_log_x);
    step_of[id] = static_cast<int>(steps_.size());
    steps_.push_back(std::move(step));
  }
  values_.resize(steps_.size());
  ranges_.resize(steps_.size());
  jets_.resize(steps_.size());
  jet_ranges_.resize(steps_.size());
}

void Curve::find_polynomial(Step& sum) const {
  if (sum.parts.size() < 2) return;
  std::vector<Interval> coefficients{sum.constant};
  int common = -1;
  for (const auto& [index, weight] : sum.parts) {
    const Step& part = steps_[index];
    const double exponent = part.function.exponent;
    const bool power = part.op == Op::unary && part.function.function == Function::power &&
                       is_whole(exponent) && exponent > 0 && exponent <= kHighestDegree;
    const int of = power ? part.left : index;
    if (common != -1 && of != common) return;
    common = of;
    const auto degree = static_cast<std::size_t>(power ? exponent : 1);
    coefficients.resize(std::max(coefficients.size(), degree + 1), 0.0);
    coefficients[degree] += weight;
  }
  sum.left = common;
  sum.coefficients = std::move(coefficients);
}

std::optional<Curve::Outer> Curve::outer() const {
  const Step& last = steps_.back();
  if (last.op != Op::unary) return std::nullopt;
  if (last.left == 0) return Outer{last.function};
  const Step& inner = steps_[last.left];
  if (inner.op != Op::linear || inner.parts.size() != 1 || inner.parts[0].step != 0) return std::nullopt;
  return Outer{last.function, inner.parts[0].weight, inner.constant};
}

Work Curve::cost() const { return kStepCost * static_cast<Work>(steps_.size()); }

template <class Number>
Number Curve::value_of(const Step& step, const std::vector<Number>& values) const {
  constexpr bool kPoint = std::is_same_v<Number, double>;
  const Number left = values[step.left];
  if (step.op == Op::product) return left * values[step.right];
  if (step.op == Op::quotient) return left / values[step.right];
  if (step.op == Op::unary) {
    if constexpr (kPoint) {
      return step.function.value(left);
    } else {
      return step.function.range(left);
    }
  }
  auto sum = as<Number>(step.constant);
  for (const auto& [index, weight] : step.parts) sum += as<Number>(weight) * values[index];
  if constexpr (!kPoint) {
    if (!step.coefficients.empty() && !left.is_point())
      return intersect(sum, horner(step.coefficients, 0, left));
  }
  return sum;
}

template <class Number>
Jet<Number> Curve::jet_of(const Step& step, const std::vector<Jet<Number>>& jets) const {
  const Jet<Number>& left = jets[step.left];
  const Jet<Number>& right = jets[step.right];
  if (step.op == Op::product) return times(left, right);
  if (step.op == Op::unary) return chain(step.function.jet(left.value), left);
  if (step.op == Op::quotient) {
    const Jet<Number> inverse = chain(kInverse.jet(right.value), right);
    if constexpr (std::is_same_v<Number, Interval>) {
      if (inverse.value.is_empty()) return inverse;
    }
    return times(left, inverse);
  }
  Jet<Number> sum{as<Number>(step.constant), 0.0, 0.0};
  for (const auto& [index, weight] : step.parts) {
    const auto factor = as<Number>(weight);
    sum = {sum.value + factor * jets[index].value, sum.slope + factor * jets[index].slope,
           sum.curvature + factor * jets[index].curvature};
  }
  if constexpr (std::is_same_v<Number, Interval>) {
    if (step.coefficients.empty() || left.value.is_point()) return sum;
    const auto derivative = [&](int order) { return horner(step.coefficients, order, left.value); };
    const Jet<Interval> nested = chain({derivative(0), derivative(1), derivative(2)}, left);
    return {intersect(sum.value, nested.value), intersect(sum.slope, nested.slope),
            intersect(sum.curvature, nested.curvature)};
  }
  return sum;
}

double Curve::value(double x) const {
  values_[0] = x;
  for (std::size_t k = 1; k < steps_.size(); ++k) values_[k] = value_of(steps_[k], values_);
  return values_.back();
}

Jet<double> Curve::jet(double x) const {
  jets_[0] = {x, 1, 0};
  for (std::size_t k = 1; k < steps_.size(); ++k) jets_[k] = jet_of(steps_[k], jets_);
  return jets_.back();
}

Interval Curve::range(Interval x) const {
  ranges_[0] = x;
  for (std::size_t k = 1; k < steps_.size(); ++k) {
    ranges_[k] = value_of(steps_[k], ranges_);
    if (ranges_[k].is_empty()) return Interval::none();
  }
  return ranges_.back();
}

Jet<Interval> Curve::jet(Interval x) const {
  jet_ranges_[0] = {x, 1.0, 0.0};
  for (std::size_t k = 1; k < steps_.size(); ++k) {
    jet_ranges_[k] = jet_of(steps_[k], jet_ranges_);
    if (jet_ranges_[k].value.is_empty()) return {Interval::none(), Interval::entire(), Interval::entire()};
  }
  return jet_ranges_.back();
}

bool Curve::is_defined_on(Interval x) const {
  return !range(x).is_empty() && std::ranges::all_of(steps_, [this](const Step& step) {
    if (step.op == Op::quotient) return !ranges_[step.right].contains(0.0);
    return step.op != Op::unary || step.function.is_defined_on(ranges_[step.left]);
  });
}

Interval Curve::preimage(Interval y, Interval within) const {
  ranges_.back() = intersect(range(within), y);
  for (std::size_t k = steps_.size() - 1; k > 0; --k) {
    if (ranges_[k].is_empty() || !narrow_operands(steps_[k], ranges_[k])) return Interval::none();
  }
  return ranges_[0];
}

bool Curve::narrow_operands(const Step& step, Interval y) const {
  const auto narrow = [this](int index, Interval range) {
    ranges_[index] = intersect(ranges_[index], range);
    return !ranges_[index].is_empty();
  };
  const Interval& left = ranges_[step.left];
  const Interval& right = ranges_[step.right];
  switch (step.op) {
    case Op::unary:
      return narrow(step.left, step.function.preimage(y, left));
    case Op::product:
      return narrow(step.left, solve_product(y, right, left)) &&
             narrow(step.right, solve_product(y, left, right));
    case Op::quotient:
      return narrow(step.left, y * right) && narrow(step.right, solve_product(left, y, right));
    default:
      return std::ranges::all_of(step.parts, [&](const Part& part) {
        Interval rest = y - step.constant;
        for (const Part& other : step.parts) {
          if (&other != &part) rest -= other.weight * ranges_[other.step];
        }
        return narrow(part.step, solve_product(rest, part.weight, ranges_[part.step]));
      });
  }
}

}  // namespace infimum::relax
