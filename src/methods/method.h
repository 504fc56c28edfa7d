// A method recognizes a structure in a problem, and answers with a plan for solving it.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "model/problem.h"
#include "search/session.h"

namespace infimum {

struct Plan {
  /// For `Result::method`. A run that falls back on another method sets that field itself.
  std::string method;
  /// What was recognized, a sentence each.
  std::vector<std::string> findings;
  /// Empty if the method does not fit. The problem must outlive it.
  std::function<Result(Session&)> run;
  /// Why the method does not fit, to follow "because": "x3 is an integer".
  std::string obstacle;

  static Plan refused(std::string obstacle, std::vector<std::string> findings = {}) {
    return {{}, std::move(findings), {}, std::move(obstacle)};
  }
};

/// Looks at a problem for `options.method`, which is automatic or one of its own. It must be quick to say no.
/// A refusal with findings is a near miss, which the user is told about.
using Planner = Plan (*)(const Problem& problem, const Options& options);

}  // namespace infimum
