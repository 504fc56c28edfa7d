// The searches of one solve, which are many and nested, under one set of limits and one line of progress.
#pragma once

#include <optional>

#include "search/search.h"

namespace infimum::semi_infinite {

class Searches {
 public:
  Searches(Session& session, Sense sense);

  const Options& options() const { return session_->options(); }
  const Deadline& deadline() const { return session_->deadline(); }

  /// Runs an inner search on what is left of the limits.
  Outcome run(Bounder& bounder, Goal& goal, std::span<const double> start = {});
  /// The same with the general bounder.
  Outcome solve(const Problem& problem, Goal& goal, std::span<const double> start = {});
  /// Counts a node of the outer search that has no inner one.
  void count_node();

  /// The limit that has been reached, if one has.
  std::optional<Status> stop() const;
  /// Of all inner searches together.
  std::int64_t nodes() const { return progress_.nodes; }
  Work work() const { return work_; }

  void begin_iteration() { ++progress_.iterations; }
  std::int64_t iterations() const { return progress_.iterations; }
  /// In the user's terms.
  void report(std::optional<double> objective, double bound);

 private:
  Session* session_;
  Progress progress_;
  std::int64_t reported_iterations_ = 0;  ///< Those that the bounds in `progress_` are from.
  Work work_ = 0;
  std::optional<Status> stop_;
};

}  // namespace infimum::semi_infinite
