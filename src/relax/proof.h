// What an LP's last solve proves, whatever its status claims.
#pragma once

#include "lp/program.h"

namespace infimum::relax {

/// A lower bound; infinity if there is no feasible point.
struct Proof {
  double bound = -kInfinity;
  /// False if it holds only up to tolerances, because some column is unbounded.
  bool rigorous = true;
};

/// For the objective `costs` . x + offset, which must be the LP's.
Proof prove(lp::Program& lp, lp::Status status, std::span<const lp::Entry> costs, double offset);

/// The part of a column's last reduced cost that points at a missing bound.
double leak(const lp::Program& lp, int column);

}  // namespace infimum::relax
