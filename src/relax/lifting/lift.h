#pragma once

#include "model/problem.h"
#include "relax/lifting/lifted.h"

namespace infimum::relax {

/// Every feasible point of the problem extends to one of the result with the same value, the objective being
/// negated if it is to be maximized. No variable's bounds may be empty.
/// Throws `Stopped` if the deadline passes.
Lifted lift(const Problem& problem, const Deadline& deadline = {});

}  // namespace infimum::relax
