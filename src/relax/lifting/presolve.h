#pragma once

#include "model/problem.h"
#include "relax/lifting/lifted.h"

namespace infimum::relax {

struct Presolved {
  Lifted lifted;
  /// Holds an optimal point, if there is one.
  Box box;
  bool infeasible = false;
};

/// Lifts a problem, propagates its bounds, and reformulates it for a tighter relaxation.
Presolved presolve(const Problem& problem);

}  // namespace infimum::relax
