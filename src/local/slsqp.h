// NLopt's SLSQP (Kraft, 1988): dense, quasi-Newton, and content with first derivatives.
#pragma once

#include "local/subproblem.h"

namespace infimum::local {

/// Replaces x with the best point that the method finds.
void descend_by_slsqp(Subproblem& subproblem, std::span<double> x, const Allowance& allowance);

}  // namespace infimum::local
