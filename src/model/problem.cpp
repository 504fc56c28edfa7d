#include "model/problem.h"

namespace infimum {

Box Problem::box() const {
  Box box;
  box.reserve(variables.size());
  for (const Variable& variable : variables) {
    box.push_back(variable.integer ? integers_in(variable.bounds) : variable.bounds);
  }
  return box;
}

std::vector<NodeId> Problem::roots() const {
  std::vector<NodeId> roots;
  roots.reserve(constraints.size() + 1);
  for (const Constraint& constraint : constraints) roots.push_back(constraint.body);
  roots.push_back(objective);
  return roots;
}

}  // namespace infimum
