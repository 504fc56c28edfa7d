#include <array>

#include <infimum/error.h>
#include <infimum/result.h>

#include "model/access.h"
#include "model/evaluator.h"

namespace infimum {

std::string_view to_string(Sense sense) { return sense == Sense::minimize ? "minimize" : "maximize"; }

std::string_view to_string(Method method) {
  constexpr std::array kNames{"auto",      "spatial",        "ratio-pruning",
                              "two-ratio", "reverse-convex", "restriction"};
  return kNames.at(static_cast<std::size_t>(method));
}

std::string_view to_string(Status status) {
  constexpr std::array kNames{"optimal",    "infeasible",   "unbounded",   "time_limit",
                              "node_limit", "memory_limit", "interrupted", "stalled"};
  return kNames.at(static_cast<std::size_t>(status));
}

double Result::gap() const { return objective ? std::abs(*objective - bound) : kInfinity; }

double Result::operator[](const Expression& expression) const {
  if (!objective) throw Error("the result has no point: its status is " + std::string(to_string(status)));
  const Problem* problem = Access::owner(expression).get();
  if (problem == nullptr) return Access::constant(expression);
  const NodeId node = Access::node(expression);
  if (problem->variables.size() != x.size())
    throw Error("the expression's model is not the one that was solved");
  if (problem->graph.has_index(node)) throw Error("an expression with an index has no single value");
  if (problem->graph.op(node) == Op::variable) return x[problem->graph.number(node)];
  Evaluator<double> values(problem->graph, std::array{node});
  values.evaluate(x);
  return values[node];
}

}  // namespace infimum
