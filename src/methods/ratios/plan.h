// The methods for sums of linear ratios, and the choice among them.
#pragma once

#include "methods/method.h"

namespace infimum {

Plan plan_ratios(const Problem& problem, const Options& options);

}  // namespace infimum
