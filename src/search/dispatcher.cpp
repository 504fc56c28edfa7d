#include "search/dispatcher.h"

#include <algorithm>

namespace infimum {
namespace {

/// With fewer tasks in hand, a helper runs dry whenever another's work takes longer than it counts for.
constexpr std::size_t kTasksInHand = 6;
/// The tasks that are out may be this share of the work so far. A better point takes that long to reach all.
constexpr Work kHistoryPerTasksOut = 4;
/// A shorter task is not worth its messages. A longer one delays the bound and the checkpoint.
constexpr Work kShortestTask = 500'000;
constexpr Work kLongestTask = 10'000'000;
/// While one task runs, the dispatcher must have time to serve every other helper.
constexpr Work kWorkPerHelper = 100'000;
/// The best nodes tend to have the largest subtrees, so they are dealt like cards: of the first so many, a
/// task gets only every few. Otherwise one would hoard them while the others run dry.
constexpr std::size_t kNodesDealt = 32;
constexpr std::size_t kHands = 4;
/// A task gets more nodes than it is expected to dive from, so that it seldom ends early.
constexpr double kSpareNodesFactor = 1.5;
constexpr std::size_t kSpareNodes = 6;
/// Each report fades the ones before, so the work of a dive is judged by the last ten or so.
constexpr double kFading = 0.9;
/// Between looks at the clock and the user.
constexpr std::chrono::milliseconds kPatience(10);

}  // namespace

Dispatcher::Dispatcher(Crew& crew, Recipe recipe, Bounder& bounder, Worker& worker, Queue& queue)
    : crew_(crew),
      experience_(bounder.experience()),
      worker_(worker),
      queue_(queue),
      members_(crew.size()),
      free_places_(static_cast<std::int64_t>(kTasksInHand * members_.size())),
      recent_work_(kShortestTask) {
  for (int helper = 0; helper < members_.size(); ++helper) {
    members_[helper].experience.assign(experience_.begin(), experience_.end());
    enlist(helper);
  }
  crew.begin({std::move(recipe), bounder.layout(), bounder.lore()}, worker.deadline());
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

bool Dispatcher::has_place() const {
  // Even depth-first, each task may bring back a node for every level.
  const auto out = static_cast<double>(bounds_.size());
  return out == 0 ||
         (free_places_ > 0 && (out + 1) * static_cast<double>(largest_stack_) <= queue_.headroom());
}

void Dispatcher::hand_out(std::int64_t nodes_left) {
  while (has_place() && nodes_left > nodes_promised_ && queue_.least_bound() < worker_.cutoff()) {
    const auto share_of = [this](std::int64_t count) { return (count - 1) / free_places_ + 1; };
    Assignment assignment{.budget = {work_per_task(), share_of(nodes_left - nodes_promised_)}};
    assignment.nodes =
        deal(std::min<std::size_t>(nodes_per_task(assignment.budget.work), share_of(std::ssize(queue_))));
    for (const Node& node : assignment.nodes) {
      assignment.least_bound = std::min(assignment.least_bound, node.bound);
      assignment.bytes += bytes_of(node);
      largest_stack_ = std::max(largest_stack_, (node.depth + 1) * bytes_of(node));
    }
    assign(by_load_.begin()->second, std::move(assignment));
  }
}

std::vector<Node> Dispatcher::deal(std::size_t count) {
  const std::size_t dealt = queue_.is_crowded() ? 0 : kNodesDealt;
  std::vector<Node> hand;
  std::vector<Node> passed;
  for (std::size_t k = 0; hand.size() < count && !queue_.empty(); ++k)
    (k >= dealt || k % kHands == 0 ? hand : passed).push_back(queue_.pop());
  for (Node& node : passed) queue_.push(std::move(node));
  return hand;
}

Work Dispatcher::work_per_task() const {
  const auto helpers = std::ssize(members_);
  const auto places = static_cast<std::int64_t>(kTasksInHand) * helpers;
  // While there are not two nodes for each helper, tasks are short, so that new ones come back soon.
  if (std::ssize(queue_) + places - free_places_ < 2 * helpers) return kShortestTask;
  const Work usual =
      std::clamp(worker_.course().work / kHistoryPerTasksOut / places, kShortestTask, kLongestTask);
  return std::max(usual, kWorkPerHelper * helpers);
}

std::size_t Dispatcher::nodes_per_task(Work work) const {
  // Depth-first, a few subtrees last a whole task.
  if (queue_.is_crowded()) return kNodesDealt;
  return kSpareNodes +
         static_cast<std::size_t>(kSpareNodesFactor * recent_dives_ * work / (recent_work_ + 1));
}

void Dispatcher::assign(int helper, Assignment assignment) {
  Member& member = members_[helper];
  queue_.set_lent(bytes_ += assignment.bytes);
  const double growth = queue_.room() / static_cast<double>(kTasksInHand * members_.size());
  Task task{.nodes = assignment.nodes,
            .best = worker_.best() < member.best_told ? worker_.findings().best : Incumbent(),
            .rival_bound = std::min(queue_.least_bound(), least_bound()),
            .budget = assignment.budget,
            .lessons = lessons_since(member.experience, experience_),
            .memory_limit = queue_.is_crowded() ? 0 : static_cast<double>(assignment.bytes) + growth};
  crew_.send(helper, std::move(task));
  member.best_told = worker_.best();
  std::ranges::copy(experience_, member.experience.begin());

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
  learn(experience_, report->lessons);
  learn(member.experience, report->lessons);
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
