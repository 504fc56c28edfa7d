#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <infimum/model.h>
#include <infimum/options.h>
#include <infimum/result.h>

namespace infimum {

/// Finds a global optimum. Throws `Error` for a bad option, or a method that does not fit the model.
Result solve(const Model& model, const Options& options = {});

struct Inspection {
  int variables = 0;
  int integers = 0;
  int constraints = 0;
  int nonlinear_constraints = 0;
  int for_all_constraints = 0;
  /// The method that would run.
  std::string method;
  /// What was recognized, and why a special method does not apply, a sentence each.
  std::vector<std::string> structure;
  /// The variables that lack a bound, also after the constraints have been propagated.
  std::vector<std::string> unbounded_variables;
};

Inspection inspect(const Model& model, const Options& options = {});

std::string_view version();

}  // namespace infimum
