// NLopt's SLSQP (Kraft, 1988): dense and quasi-Newton. As an active set method it can finish small problems
// whose feasible set has no interior, as with complementarity constraints.
#pragma once

#include "local/subproblem.h"

namespace infimum::local {

/// Replaces x with the best point that the method finds. NLopt is loaded on first need; without it, x stays.
void descend_by_slsqp(Subproblem& subproblem, std::span<double> x, const Allowance& allowance);

}  // namespace infimum::local
