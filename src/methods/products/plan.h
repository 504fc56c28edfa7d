// Products of powers of posynomials, and signomials: solved in logarithms, where that helps.
#pragma once

#include "methods/method.h"

namespace infimum {

Plan plan_products(const Problem& problem, const Options& options);

}  // namespace infimum
