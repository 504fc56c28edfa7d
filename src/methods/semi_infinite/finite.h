// The search of a problem without for-all constraints, such as a discretization.
#pragma once

#include <optional>

#include "search/recipe.h"

namespace infimum::semi_infinite {

/// How tightly to solve it.
struct Aim {
  Gaps gaps;
  /// With the cutoff of an outer search, it ends once that is reached, or at a point that is well on the way
  /// from there to the bound.
  std::optional<double> outer_cutoff = std::nullopt;

  static auto fields(auto& self) { return std::tie(self.gaps, self.outer_cutoff); }
};

/// The problem must outlive the kit. With a deadline, it may throw `Stopped`.
Kit finite_kit(const Problem& problem, const Aim& aim, double feasibility,
               const Deadline* deadline = nullptr);

inline constexpr const char* kFiniteRecipe = "finite";
inline Recipe finite_recipe(const Problem& problem, const Aim& aim) {
  return {kFiniteRecipe, pack(problem, aim)};
}
Kit make_finite_kit(const Job& job, const Recipe& recipe);

}  // namespace infimum::semi_infinite
