#pragma once

#include "relax/lifting/lifted.h"

namespace infimum::relax {

/// True if some direction lowers the objective, leaves the operands of all terms alone, and keeps every row
/// and bound however far it is followed, to within the rounding of the data. The problem is then unbounded if
/// it has a feasible point.
bool has_improving_ray(const Lifted& lifted, const Deadline& deadline);

}  // namespace infimum::relax
