// `solve`, for a program that brings helpers of its own.
#pragma once

#include <infimum/result.h>

#include "search/crew.h"

namespace infimum {

Result solve(const Problem& problem, const Options& options, Crew& crew);

/// Sets up any search that a solve may share.
Kit make_kit(const Job& job, const Recipe& recipe);

}  // namespace infimum
