#pragma once

#include "relax/lifting/lifted.h"
#include "support/packing.h"

namespace infimum::relax {

/// A digest of what the columns stand for. Two liftings of one problem that agree in it can share boxes.
Word layout_of(const Lifted& lifted);

}  // namespace infimum::relax
