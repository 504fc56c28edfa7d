// The methods for for-all constraints: `restriction` by name, and `exchange` by the automatic choice.
#pragma once

#include "methods/method.h"
#include "search/recipe.h"

namespace infimum {

/// Throws `Error` for a for-all constraint that no method can take.
Plan plan_semi_infinite(const Problem& problem, const Options& options);

inline constexpr const char* kForAllRecipe = "for-all";
Kit make_for_all_kit(const Job& job, const Recipe& recipe);

}  // namespace infimum
