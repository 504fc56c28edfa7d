// Branch and bound, for every method.
//
// The open node of least bound becomes a *task*: a depth-first search of its subtree, with a budget of work.
// Going depth-first keeps a bounder's LP warm; starting from the least bound keeps the proof moving. The
// nodes that a task leaves open go back into the queue.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <infimum/result.h>

#include "search/bounder.h"
#include "search/goal.h"
#include "search/session.h"

namespace infimum {

struct SearchSettings {
  const Deadline* deadline = nullptr;  ///< Required.
  std::optional<std::int64_t> node_limit = std::nullopt;
  std::optional<double> memory_limit = std::nullopt;  ///< In megabytes.
  Session* reporter = nullptr;         ///< Null for a subproblem, whose progress is not the user's.
  std::span<const double> start = {};  ///< A point to offer first.
  /// Hears the progress in place of a reporter, for a method that adds to it before the user sees it.
  std::function<void(const Progress&)> relay = {};

  /// For the main search of a solve.
  static SearchSettings of(Session& session);
};

/// In the search's own terms, where the value is minimized.
struct Outcome {
  /// `infeasible` means that no point is below the goal's cutoff for an infinite best.
  Status status = Status::stalled;
  double best = kInfinity;
  std::vector<double> point;
  double bound = -kInfinity;  ///< At most `best`.
  bool rigorous = true;
  std::int64_t nodes = 0;
  std::string message;
};

Outcome search(Bounder& bounder, Goal& goal, const SearchSettings& settings);

/// The outcome in the user's terms, for a point in the problem's variables. The objective and the violation
/// are evaluated afresh on the problem.
Result to_result(const Outcome& outcome, const Goal& goal, const Problem& problem);

}  // namespace infimum
