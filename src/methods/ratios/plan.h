// The methods for sums of linear ratios, and the choice among them.
#pragma once

#include "methods/method.h"
#include "search/recipe.h"

namespace infimum {

Plan plan_ratios(const Problem& problem, const Options& options);

inline constexpr const char* kRatiosRecipe = "ratios";
Kit make_ratios_kit(const Job& job, const Recipe& recipe);

}  // namespace infimum
