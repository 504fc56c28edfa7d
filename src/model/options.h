#pragma once

#include <infimum/options.h>

#include "support/packing.h"

namespace infimum {

/// All that can be set by name, for another process of the same build.
Words pack_options(const Options& options);
Options unpack_options(const Words& words);

}  // namespace infimum
