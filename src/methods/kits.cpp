#include <stdexcept>

#include "methods/data_rounding.h"
#include "methods/products/plan.h"
#include "methods/ratios/plan.h"
#include "methods/semi_infinite/examiner.h"
#include "methods/semi_infinite/finite.h"
#include "methods/semi_infinite/plan.h"
#include "methods/solve.h"
#include "methods/spatial.h"

namespace infimum {

Kit make_kit(const Job& job, const Recipe& recipe) {
  static constexpr std::pair<std::string_view, KitMaker> kMakers[] = {
      {kSpatialRecipe, make_spatial_kit},
      {kRoundedBoundsRecipe, make_rounded_bounds_kit},
      {kRatiosRecipe, make_ratios_kit},
      {kProductsRecipe, make_products_kit},
      {kForAllRecipe, make_for_all_kit},
      {semi_infinite::kFiniteRecipe, semi_infinite::make_finite_kit},
      {semi_infinite::kIndicesRecipe, semi_infinite::make_indices_kit},
  };
  for (const auto& [name, make] : kMakers) {
    if (name == recipe.name) return make(job, recipe);
  }
  throw std::logic_error("there is no kit for the recipe " + recipe.name);
}

}  // namespace infimum
