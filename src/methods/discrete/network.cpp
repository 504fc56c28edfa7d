#include "methods/discrete/network.h"

#include <algorithm>
#include <array>
#include <set>

#include "model/evaluator.h"

namespace infimum::discrete {
namespace {

constexpr double kMostValues = 64;
/// A factor is evaluated in intervals for each of its entries, so it must be small.
constexpr std::size_t kMostNodes = 200;
constexpr double kMostEntries = 4096;
/// A constraint fails only if it misses by more than the rounding of its data could explain.
constexpr double kDataRounding = 1e-12;

}  // namespace

std::optional<Network> Network::of(const Problem& problem) {
  Network network(problem);
  for (int j = 0; j < problem.variables.size(); ++j) {
    const Interval bounds = network.box_[j];
    if (problem.variables[j].integer && !bounds.is_empty() && bounds.width() < kMostValues) continue;
    if (problem.variables[j].integer || bounds != Interval::entire() || network.objective_variable_ != -1)
      return std::nullopt;
    network.objective_variable_ = j;
  }
  Flattener flattener(problem.graph);
  std::vector<char> absorbed(problem.constraints.size());
  if (!problem.for_alls.empty() || !network.add_choices(flattener, absorbed) ||
      !network.add_objective(flattener, absorbed)) {
    return std::nullopt;
  }
  for (std::size_t i = 0; i < absorbed.size(); ++i) {
    const Problem::Constraint& constraint = problem.constraints[i];
    if (absorbed[i] == 0 && !network.add_factor(constraint.body, 0.0, constraint.sides)) return std::nullopt;
  }
  return network;
}

bool Network::add_choices(Flattener& flattener, std::vector<char>& absorbed) {
  const Graph& graph = problem_->graph;
  choice_of_.assign(box_.size(), -1);
  option_of_.assign(box_.size(), -1);
  const auto is_alternative = [&](const FlatSum::Part& part) {
    return graph.op(part.node) == Op::variable && part.weight == Interval(1.0) &&
           box_[graph.number(part.node)] == Interval(0, 1) && choice_of_[graph.number(part.node)] == -1;
  };
  for (std::size_t i = 0; i < absorbed.size(); ++i) {
    const Problem::Constraint& constraint = problem_->constraints[i];
    if (!constraint.sides.is_point()) continue;
    const FlatSum sum = flattener.flatten(constraint.body);
    if (constraint.sides - sum.constant != Interval(1.0) || sum.parts.empty() ||
        !std::ranges::all_of(sum.parts, is_alternative))
      continue;
    for (int k = 0; k < sum.parts.size(); ++k) {
      choice_of_[graph.number(sum.parts[k].node)] = static_cast<int>(sizes_.size());
      option_of_[graph.number(sum.parts[k].node)] = k;
    }
    sizes_.push_back(static_cast<int>(sum.parts.size()));
    absorbed[i] = 1;
  }
  for (int j = 0; j < box_.size(); ++j) {
    if (choice_of_[j] != -1 || j == objective_variable_) continue;
    choice_of_[j] = static_cast<int>(sizes_.size());
    sizes_.push_back(static_cast<int>(box_[j].width()) + 1);
  }
  return !sizes_.empty();
}

bool Network::add_objective(Flattener& flattener, std::vector<char>& absorbed) {
  const auto take_objective_variable = [this](FlatSum& sum) {
    Interval weight = 0.0;
    std::erase_if(sum.parts, [&](const FlatSum::Part& part) {
      const bool found = problem_->graph.op(part.node) == Op::variable &&
                         problem_->graph.number(part.node) == objective_variable_;
      if (found) weight = part.weight;
      return found;
    });
    return weight;
  };
  FlatSum objective = flattener.flatten(problem_->objective);
  const Interval cost = problem_->sign() * take_objective_variable(objective);
  if (!add_parts(objective, problem_->sign())) return false;
  if (objective_variable_ == -1) return true;
  // Any other constraint that has the variable is refused as a factor.
  for (std::size_t i = 0; i < absorbed.size(); ++i) {
    const Problem::Constraint& constraint = problem_->constraints[i];
    FlatSum body = flattener.flatten(constraint.body);
    const Interval weight = take_objective_variable(body);
    if (weight.contains(0.0)) continue;
    const Interval rate = cost / weight;
    objective_side_ = rate.lower > 0 ? constraint.sides.lower : constraint.sides.upper;
    if (rate.contains(0.0) || std::isinf(objective_side_) || constraint.sides.is_empty()) return false;
    objective_body_ = constraint.body;
    objective_weight_ = weight.middle();
    constant_ += rate * objective_side_;
    absorbed[i] = 1;
    return add_parts(body, -rate);
  }
  return false;
}

bool Network::add_parts(const FlatSum& sum, Interval weight) {
  constant_ += weight * sum.constant;
  return std::ranges::all_of(sum.parts, [&](const FlatSum::Part& part) {
    nonlinear_parts_ += problem_->graph.op(part.node) == Op::variable ? 0 : 1;
    return add_factor(part.node, weight * part.weight, std::nullopt);
  });
}

bool Network::add_factor(NodeId root, Interval weight, std::optional<Interval> sides) {
  const Graph& graph = problem_->graph;
  std::set<NodeId> nodes{root};
  std::set<int> scope;
  for (auto node = nodes.rbegin(); node != nodes.rend(); ++node) {
    const NodeId id = *node;
    if (nodes.size() + graph.operands(id).size() > kMostNodes) return false;
    if (graph.op(id) == Op::variable) scope.insert(choice_of_[graph.number(id)]);
    nodes.insert(graph.operands(id).begin(), graph.operands(id).end());
  }
  if (scope.contains(-1)) return false;
  double entries = 1;
  for (const int choice : scope) entries *= sizes_[choice];
  factors_.push_back({{nodes.begin(), nodes.end()}, {scope.begin(), scope.end()}, weight, sides});
  return entries <= kMostEntries;
}

std::vector<std::vector<int>> Network::scopes() const {
  std::vector<std::vector<int>> scopes(factors_.size());
  std::ranges::transform(factors_, scopes.begin(), &Factor::scope);
  return scopes;
}

double Network::value(int variable, int option) const {
  return option_of_[variable] == -1 ? box_[variable].lower + option : option == option_of_[variable] ? 1 : 0;
}

double Network::cost(const Factor& factor, std::span<const int> options,
                     std::vector<Interval>& values) const {
  const Graph& graph = problem_->graph;
  double size = 0;
  for (const NodeId id : factor.nodes) {
    if (graph.op(id) == Op::variable) {
      values[id] = value(graph.number(id), options[choice_of_[graph.number(id)]]);
    } else {
      values[id] = graph.op(id) == Op::constant ? graph.constant_of(id)
                                                : evaluate_node(graph, id, std::span<const Interval>(values));
    }
    if (values[id].is_empty()) return kInfinity;
    size += values[id].magnitude();
  }
  const Interval result = values[factor.nodes.back()];
  if (!factor.sides) return (factor.weight * result).lower;
  return intersect(result + kDataRounding * size * Interval(-1, 1), *factor.sides).is_empty() ? kInfinity : 0;
}

std::optional<std::vector<Table>> Network::tabulate(const Deadline& deadline) const {
  std::vector<Table> tables{{{}, {constant_.lower}}};
  std::vector<Interval> values(problem_->graph.size());
  std::vector<int> options(sizes_.size());
  for (const Factor& factor : factors_) {
    if (deadline.passed()) return std::nullopt;
    Table& table = tables.emplace_back(Table{factor.scope, {}});
    for (bool more = true; more;) {
      table.costs.push_back(cost(factor, options, values));
      more = std::ranges::any_of(factor.scope, [&](int choice) {
        return (options[choice] = (options[choice] + 1) % sizes_[choice]) != 0;
      });
    }
  }
  return tables;
}

std::vector<double> Network::point(std::span<const int> options) const {
  std::vector<double> point(box_.size());
  for (int j = 0; j < box_.size(); ++j)
    point[j] = j == objective_variable_ ? 0 : value(j, options[choice_of_[j]]);
  if (objective_variable_ == -1) return point;
  Evaluator<double> body(problem_->graph, std::array{objective_body_});
  body.evaluate(point);
  point[objective_variable_] = (objective_side_ - body[objective_body_]) / objective_weight_ + 0.0;
  return point;
}

}  // namespace infimum::discrete
