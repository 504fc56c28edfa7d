// Tries each binary at 0 and at 1, and keeps what propagation shows (Savelsbergh, 1994): bounds that hold
// either way, bounds that depend on it, and the slack of a row that it switches off, which shrinks a big-M.
#pragma once

#include "relax/lifting/lifted.h"

namespace infimum::relax {

/// Narrows the box, and adds implied rows. False if no point is feasible.
bool probe_binaries(Lifted& lifted, Box& box);

}  // namespace infimum::relax
