// The general method, which fits any problem without for-all constraints.
#pragma once

#include "methods/method.h"

namespace infimum {

Plan plan_spatial(const Problem& problem, const Options& options);

/// For a method that finds, once it runs, that it does not fit after all.
Result solve_spatial(const Problem& problem, Session& session);

}  // namespace infimum
