#include "model/fingerprint.h"

namespace infimum {
namespace {

/// -0 counts as 0.
Interval unsigned_zeros(Interval x) { return {x.lower + 0.0, x.upper + 0.0}; }

}  // namespace

Words fingerprints(const Graph& graph) {
  Words prints(graph.size());
  for (NodeId id = 0; id < graph.size(); ++id) {
    const Op op = graph.op(id);
    const bool ordered = op == Op::quotient || op == Op::power;
    const auto operands = graph.operands(id);
    Word sum = 0;
    for (std::size_t k = 0; k < operands.size(); ++k) {
      const double role = op == Op::linear ? graph.weights(id)[k] + 0.0 : ordered ? k : 0.0;
      sum += digest(prints[operands[k]], role);
    }
    prints[id] = digest(op, graph.unary(id).function, unsigned_zeros(graph.constant_of(id)), sum);
  }
  return prints;
}

Word fingerprint(const Problem& problem) {
  const Words prints = fingerprints(problem.graph);
  Digest print;
  const auto add = [&](const Problem::Constraint& constraint) {
    print.add(prints[constraint.body], unsigned_zeros(constraint.sides));
  };
  print.add(problem.sense, prints[problem.objective], problem.variables.size(), problem.constraints.size());
  for (const Problem::Variable& variable : problem.variables)
    print.add(unsigned_zeros(variable.bounds), variable.integer);
  std::ranges::for_each(problem.constraints, add);
  for (const Problem::Index& index : problem.indices) print.add(prints[index.lower], prints[index.upper]);
  for (const Problem::ForAll& for_all : problem.for_alls) {
    print.add(for_all.indices, for_all.conditions.size());
    add(for_all.constraint);
    std::ranges::for_each(for_all.conditions, add);
  }
  return print.value();
}

}  // namespace infimum
