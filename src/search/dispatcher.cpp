#include "search/dispatcher.h"

#include <algorithm>

namespace infimum {
namespace {

/// With fewer tasks in hand, a helper runs dry whenever another's work takes longer than it counts for.
constexpr std::size_t kTasksInHand = 4;
/// The tasks that are out may be this share of the work so far. A better point takes that long to reach all.
constexpr Work kHistoryPerTasksOut = 16;
/// A shorter task is not worth its messages. A longer one delays the bound and the checkpoint, but the more
/// helpers there are, the longer it must be for the dispatcher to keep up.
constexpr Work kShortestTask = 500'000;
constexpr Work kLongestTask = 20'000'000;
constexpr Work kLongestTaskPerHelper = 1'000'000;
/// A task overruns by half a node, which should be little beside it.
constexpr Work kLeastNodesPerTask = 4;
/// A task gets more nodes than it is expected to dive from, so that it seldom ends early.
constexpr double kSpareNodesFactor = 1.5;
constexpr double kFading = 0.9;
/// Between looks at the clock and the user.
constexpr std::chrono::milliseconds kPatience(10);

}  // namespace

Dispatcher::Dispatcher(Crew& crew, Briefing briefing, Worker& worker, Queue& queue)
    : crew_(crew),
      worker_(worker),
      queue_(queue),
      members_(crew.size()),
      free_places_(static_cast<std::int64_t>(kTasksInHand * members_.size())),
      recent_work_(kShortestTask) {
  for (int helper = 0; helper < members_.size(); ++helper) enlist(helper);
  crew.begin(std::move(briefing), worker.deadline());
}

Dispatcher::~Dispatcher() { crew_.end(); }

void Dispatcher::recall() {
  queue_.set_lent(0);
  for (Member& member : members_) {
    for (Assignment& assignment : member.assignments) {
      for (Node& node : assignment.nodes) queue_.push(std::move(node));
    }
  }
}

void Dispatcher::hand_out(std::int64_t nodes_left) {
  while (free_places_ > 0 && nodes_left > nodes_promised_ && queue_.least_bound() < worker_.cutoff()) {
    const auto share_of = [this](std::int64_t count) { return (count - 1) / free_places_ + 1; };
    Assignment assignment{.budget = {work_per_task(), share_of(nodes_left - nodes_promised_)}};
    const std::size_t count = std::min<std::size_t>(nodes_per_task(assignment.budget.work),
                                                    share_of(static_cast<std::int64_t>(queue_.size())));
    while (assignment.nodes.size() < count) {
      const Node& node = assignment.nodes.emplace_back(queue_.pop());
      assignment.least_bound = std::min(assignment.least_bound, node.bound);
      assignment.bytes += bytes_of(node);
    }
    assign(by_load_.begin()->second, std::move(assignment));
  }
}

Work Dispatcher::work_per_task() const {
  // While nodes are scarce, tasks are short, so that new ones come back soon.
  if (std::ssize(queue_) < free_places_) return kShortestTask;
  const Course& course = worker_.course();
  const auto helpers = std::ssize(members_);
  const Work usual = std::clamp<Work>(course.work / kHistoryPerTasksOut / (kTasksInHand * helpers),
                                      kShortestTask, std::max(kLongestTask, kLongestTaskPerHelper * helpers));
  return std::max(usual, kLeastNodesPerTask * course.work / std::max<std::int64_t>(course.nodes, 1));
}

std::size_t Dispatcher::nodes_per_task(Work work) const {
  return 1 + static_cast<std::size_t>(kSpareNodesFactor * recent_dives_ * work / (recent_work_ + 1));
}

void Dispatcher::assign(int helper, Assignment assignment) {
  Member& member = members_[helper];
  queue_.set_lent(bytes_ += assignment.bytes);
  const double growth = queue_.room_left() / static_cast<double>(kTasksInHand * members_.size());
  Task task{.nodes = assignment.nodes,
            .best = worker_.best() < member.best_told ? worker_.findings().best : Incumbent(),
            .rival_bound = std::min(queue_.least_bound(), least_bound()),
            .budget = assignment.budget,
            .room = queue_.is_crowded() ? 0 : static_cast<double>(assignment.bytes) + growth};
  crew_.send(helper, std::move(task));
  member.best_told = worker_.best();

  bounds_.insert(assignment.least_bound);
  nodes_promised_ += assignment.budget.nodes;
  --free_places_;
  unlist(helper);
  if (member.assignments.empty()) member.clock = std::max(member.clock, now_);
  member.assignments.push_back(std::move(assignment));
  enlist(helper);
}

void Dispatcher::collect() {
  const auto [due, helper] = *by_due_.begin();
  std::optional<Report> report = crew_.receive(helper, kPatience);
  if (!report) return;

  Member& member = members_[helper];
  const Assignment& assignment = member.assignments.front();
  bounds_.erase(bounds_.find(assignment.least_bound));
  queue_.set_lent(bytes_ -= assignment.bytes);
  nodes_promised_ -= assignment.budget.nodes;
  ++free_places_;
  unlist(helper);
  member.assignments.pop_front();
  member.clock += report->course.work;
  enlist(helper);
  now_ = std::max(now_, std::min(due, member.clock));

  recent_dives_ = kFading * recent_dives_ + static_cast<double>(report->dives);
  recent_work_ = kFading * recent_work_ + static_cast<double>(report->course.work);
  worker_.merge(std::move(report->findings), std::move(report->course));
  for (Node& node : report->open) queue_.push(std::move(node));
}

void Dispatcher::list(std::vector<const Node*>& nodes) const {
  for (const Member& member : members_) {
    for (const Assignment& assignment : member.assignments) {
      for (const Node& node : assignment.nodes) nodes.push_back(&node);
    }
  }
}

void Dispatcher::unlist(int helper) {
  const Member& member = members_[helper];
  by_load_.erase({member.assignments.size(), helper});
  if (!member.assignments.empty()) by_due_.erase({member.due(), helper});
}

void Dispatcher::enlist(int helper) {
  const Member& member = members_[helper];
  if (member.assignments.size() < kTasksInHand) by_load_.emplace(member.assignments.size(), helper);
  if (!member.assignments.empty()) by_due_.emplace(member.due(), helper);
}

}  // namespace infimum
