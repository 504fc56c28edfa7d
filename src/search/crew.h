#pragma once

#include <chrono>
#include <optional>

#include "search/helper.h"

namespace infimum {

/// The helpers of a solve, wherever they run. They serve one search at a time, and each carries out its
/// tasks in the order that they were sent.
class Crew {
 public:
  using Patience = std::chrono::microseconds;

  virtual ~Crew() = default;

  /// A search does not call on a crew of one.
  virtual int size() = 0;
  /// What a search does alone before it does. Helpers take a few milliseconds to set up.
  virtual Work work_alone() const { return 15'000'000; }

  /// The helpers keep to the same time limit.
  virtual void begin(Briefing briefing, const Deadline& deadline) = 0;
  virtual void send(int helper, Task task) = 0;
  /// The helper's next report, unless that takes longer. Throws what the helper has thrown.
  virtual std::optional<Report> receive(int helper, Patience patience) = 0;
  /// Calls off the tasks that are left, and forgets their reports.
  virtual void end() noexcept = 0;
};

}  // namespace infimum
