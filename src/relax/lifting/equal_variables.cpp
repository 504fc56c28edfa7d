#include "relax/lifting/equal_variables.h"

#include <numeric>

namespace infimum::relax {

bool is_difference(const FlatSum& sum) {
  return sum.parts.size() == 2 && sum.constant == Interval(0.0) && sum.parts[0].weight.is_point() &&
         sum.parts[0].weight == -sum.parts[1].weight && sum.parts[0].weight.lower != 0;
}

std::vector<int> find_equal_variables(const Problem& problem, Box& box) {
  const Graph& source = problem.graph;
  std::vector<int> representatives(box.size());
  std::iota(representatives.begin(), representatives.end(), 0);
  const auto find = [&representatives](int j) {
    while (representatives[j] != j) j = representatives[j] = representatives[representatives[j]];
    return j;
  };
  Flattener flattener(source);
  for (const Problem::Constraint& constraint : problem.constraints) {
    if (constraint.sides != Interval(0.0) || source.operands(constraint.body).size() > 3) continue;
    const FlatSum sum = flattener.flatten(constraint.body);
    if (!is_difference(sum) || source.op(sum.parts[0].node) != Op::variable ||
        source.op(sum.parts[1].node) != Op::variable)
      continue;
    int kept = find(source.number(sum.parts[0].node));
    int other = find(source.number(sum.parts[1].node));
    if (problem.variables[other].integer) std::swap(kept, other);
    const Interval both = intersect(box[kept], box[other]);
    if (both.is_empty() || problem.variables[other].integer ||
        (problem.variables[kept].integer && both != box[kept]))
      continue;
    representatives[other] = kept;
    box[kept] = both;
  }
  for (int j = 0; j < box.size(); ++j) representatives[j] = find(j);
  return representatives;
}

}  // namespace infimum::relax
