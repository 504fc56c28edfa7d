#include "methods/semi_infinite/disjunction.h"

#include <algorithm>

namespace infimum::semi_infinite {

Role sift(const Graph& graph, const Requirement& requirement, std::vector<Branch>& branches) {
  const auto fails_at = [&](const Branch& branch, double value) {
    return branch.piece == 0 ? requirement.is_violated_by(value) : value >= 0;
  };
  // A branch does not hold where it is undefined: an undefined condition excludes nothing.
  std::erase_if(branches, [&](const Branch& branch) {
    return requirement.is_equality(branch.piece) || branch.range.is_empty() ||
           fails_at(branch, branch.range.lower);
  });
  const auto may_always_hold = [&](const Branch& branch) {
    return (branch.defined && !fails_at(branch, branch.range.upper)) || !graph.has_variable(branch.node);
  };
  if (std::ranges::any_of(branches, may_always_hold)) return Role::idle;
  if (branches.size() <= 1) return Role::constraint;
  return std::ranges::all_of(branches, &Branch::defined) ? Role::disjunction : Role::dormant;
}

}  // namespace infimum::semi_infinite
