// Brings out convex quadratic forms.
//
// McCormick's inequalities know nothing of the convexity of x'Qx. Written as a sum of squares, sum d_k (l_k .
// x)^2, it needs tangents alone and no branching. The factors are computed in doubles; what they miss of Q is
// enclosed in intervals and becomes a column of its own.
#pragma once

#include "relax/lifting/lifted.h"

namespace infimum::relax {

/// Rewrites each form that is convex on the one side from which it is needed. `box` holds every feasible
/// point, and grows with the columns. The products that this makes needless are left for the caller to
/// remove.
void rewrite_convex_quadratics(Lifted& lifted, Box& box);

}  // namespace infimum::relax
