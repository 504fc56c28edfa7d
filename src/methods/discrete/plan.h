#pragma once

#include "methods/method.h"

namespace infimum {

/// For problems in small integers whose terms each link a few of them, loosely enough for dynamic
/// programming.
Plan plan_elimination(const Problem& problem, const Options& options);

}  // namespace infimum
