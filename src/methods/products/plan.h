// Products of powers of posynomials, and signomials: solved in logarithms, where that helps.
#pragma once

#include "methods/method.h"
#include "search/recipe.h"

namespace infimum {

Plan plan_products(const Problem& problem, const Options& options);

inline constexpr const char* kProductsRecipe = "products";
Kit make_products_kit(const Job& job, const Recipe& recipe);

}  // namespace infimum
