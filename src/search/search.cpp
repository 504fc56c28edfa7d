#include "search/search.h"

#include "search/queue.h"
#include "search/worker.h"

namespace infimum {
namespace {

/// A task may use this share of the work so far, within the limits below: short tasks while a solve is young
/// keep it close to best-first, and long ones later save on moving the LP between distant nodes.
constexpr Work kTasksPerHistory = 20;
constexpr Work kLeastBudget = 200'000;
constexpr Work kLargestBudget = 20'000'000;
/// Around a pole or an unattained infimum, nodes are given up without end. After so many, the search ends.
constexpr std::int64_t kMostStuckNodes = 2000;
constexpr double kBytesPerMegabyte = 1 << 20;

class Search {
 public:
  Search(Bounder& bounder, Goal& goal, const SearchSettings& settings)
      : bounder_(bounder), goal_(goal), settings_(settings), worker_(bounder, goal, *settings.deadline) {}

  Outcome run() {
    if (!settings_.start.empty()) worker_.offer(settings_.start);
    queue_.push(bounder_.root());
    std::optional<Status> status;
    while (!(status = verdict())) {
      worker_.run(next_task(), left_open_);
      for (Node& node : left_open_) queue_.push(std::move(node));
      left_open_.clear();
      report();
    }
    const Findings& found = worker_.findings();
    return {.status = *status,
            .best = found.best,
            .point = found.point,
            .bound = status == Status::unbounded ? -kInfinity : bound(),
            .rigorous = found.rigorous,
            .nodes = found.nodes,
            .message = status == Status::stalled ? found.stuck_reason : ""};
  }

 private:
  double bound() const {
    const Findings& found = worker_.findings();
    return std::min({queue_.least_bound(), found.closed_bound, found.stuck_bound, found.best});
  }

  /// Why the search is over, if it is.
  std::optional<Status> verdict() const {
    const Findings& found = worker_.findings();
    const bool has_point = found.best < kInfinity;
    const bool far_out =
        has_point && found.best < 0 && std::abs(goal_.objective(found.best)) >= kUnboundedObjective;
    if (found.unbounded || (far_out && bound() == -kInfinity)) return Status::unbounded;
    const bool stuck = found.stuck_bound < worker_.cutoff();
    if (queue_.least_bound() >= worker_.cutoff()) {
      return stuck ? Status::stalled : has_point ? Status::optimal : Status::infeasible;
    }
    if (stuck && found.stuck_nodes >= kMostStuckNodes && has_point) return Status::stalled;
    if (settings_.deadline->passed()) return stop_reason(*settings_.deadline);
    if (found.nodes >= settings_.node_limit.value_or(INT64_MAX)) return Status::node_limit;
    if (queue_.bytes() > settings_.memory_limit.value_or(kInfinity) * kBytesPerMegabyte)
      return Status::memory_limit;
    return std::nullopt;
  }

  Task next_task() {
    Node node = queue_.pop();
    return {.node = std::move(node),
            .rival_bound = queue_.least_bound(),
            .budget = std::clamp(bounder_.work() / kTasksPerHistory, kLeastBudget, kLargestBudget),
            .node_budget = settings_.node_limit.value_or(INT64_MAX) - worker_.findings().nodes};
  }

  void report() const {
    if (settings_.reporter == nullptr && !settings_.relay) return;
    const Findings& found = worker_.findings();
    Progress progress;
    progress.nodes = found.nodes;
    if (found.best < kInfinity) progress.objective = goal_.objective(found.best);
    progress.bound = goal_.bound(bound());
    settings_.relay ? settings_.relay(progress) : settings_.reporter->report(progress);
  }

  Bounder& bounder_;
  Goal& goal_;
  const SearchSettings& settings_;
  Worker worker_;
  Queue queue_;
  std::vector<Node> left_open_;
};

}  // namespace

SearchSettings SearchSettings::of(Session& session) {
  return {.deadline = &session.deadline(),
          .node_limit = session.options().node_limit,
          .memory_limit = session.options().memory_limit,
          .reporter = &session};
}

Outcome search(Bounder& bounder, Goal& goal, const SearchSettings& settings) {
  return Search(bounder, goal, settings).run();
}

Result to_result(const Outcome& outcome, const Goal& goal, const Problem& problem) {
  Result result;
  result.status = outcome.status;
  result.sense = problem.sense;
  result.bound = goal.bound(outcome.bound);
  result.rigorous = outcome.rigorous;
  result.nodes = outcome.nodes;
  result.message = outcome.message;
  if (outcome.best == kInfinity) return result;
  const Assessment assessment = PointCheck(problem).assess(outcome.point);
  result.x = outcome.point;
  result.objective = assessment.objective;
  result.max_violation = assessment.violation;
  if (problem.sign() * result.bound > problem.sign() * assessment.objective)
    result.bound = assessment.objective;
  return result;
}

}  // namespace infimum
