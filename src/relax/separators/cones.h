// Second-order cones, which are convex though their terms are not: sqrt(x^2 + y^2) from below, and the rows
// x^2 + y^2 <= t^2 and x^2 + y^2 <= t u for nonnegative t and u.
//
// Each says that a length |y| is at most some linear L: the root, t, or (a t + u / a) / 2 for any a > 0. Then
// h . y <= |h| L for any h, by Cauchy and Schwarz.
#pragma once

#include "relax/lifting/lifted.h"
#include "relax/separators/separator.h"

namespace infimum::relax {

/// Null if no row is a cone. `root` must hold wherever the cuts are used.
std::unique_ptr<Separator> make_cone_separator(const Lifted& lifted, const Box& root);

}  // namespace infimum::relax
