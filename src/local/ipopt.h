// Ipopt (Wächter and Biegler, 2006), for large subproblems that the interior method here cannot finish.
// It is loaded on first need, and one thread runs it at a time because MUMPS is not thread-safe.
#pragma once

#include "local/subproblem.h"

namespace infimum::local {

/// Replaces x and the rows' multipliers with the last ones reached. False if Ipopt is not installed.
bool descend_by_ipopt(Subproblem& subproblem, std::span<double> x, std::span<double> multipliers,
                      bool exact_hessian, const Allowance& allowance);

}  // namespace infimum::local
