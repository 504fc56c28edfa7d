#include "search/worker.h"

#include <algorithm>
#include <stdexcept>

namespace infimum {
namespace {

/// A task backtracks to a node only if its bound is in this lowest part of the gap. Others may yet be closed
/// by a better point, and can wait.
constexpr double kPromisingShare = 0.5;
/// A relative gap that rounding keeps any bound from closing.
constexpr double kRoundingGap = 1e-13;
constexpr std::size_t kMostSpareNodes = 256;

}  // namespace

void Worker::run(Task task, std::vector<Node>& open) {
  const Work end = bounder_->work() + task.budget;
  const std::int64_t last_node = findings_.nodes + task.node_budget;
  const double least_bound = std::min(task.node.bound, task.rival_bound);
  stack_.push_back(std::move(task.node));
  bool diving = true;
  while (!stack_.empty()) {
    Node node = std::move(stack_.back());
    stack_.pop_back();
    const bool spent = bounder_->work() >= end || findings_.nodes >= last_node || findings_.unbounded;
    if (close_if_cut_off(node)) {
      diving = false;
    } else if (spent || deadline_->passed() || !(diving || is_promising(node, least_bound))) {
      open.push_back(std::move(node));
      continue;
    } else {
      diving = expand(node, open);
    }
    if (spare_.size() < kMostSpareNodes) spare_.push_back(std::move(node));
  }
}

bool Worker::expand(Node& node, std::vector<Node>& open) {
  if (node.bound >= findings_.best - kRoundingGap * std::abs(findings_.best)) {
    leave_stuck(node, "the gap asked for is below what rounding allows");
    return false;
  }
  const auto first_child = static_cast<std::ptrdiff_t>(stack_.size());
  const double inherited = node.bound;
  reason_.clear();
  ++findings_.nodes;
  bounder_->process(node, *this);
  node.bound = std::max(inherited, node.bound);
  if (close_if_cut_off(node)) {
    stack_.resize(first_child);
  } else if (stack_.size() > first_child) {
    for (auto child = stack_.begin() + first_child; child != stack_.end(); ++child) {
      child->bound = std::max(node.bound, child->bound);
    }
    std::reverse(stack_.begin() + first_child, stack_.end());
    return true;
  } else if (!reason_.empty()) {
    leave_stuck(node, reason_);
  } else if (deadline_->passed() || findings_.unbounded) {
    open.push_back(node);
  } else {
    throw std::logic_error("a bounder left a node neither closed nor split");
  }
  return false;
}

bool Worker::close_if_cut_off(const Node& node) {
  if (node.bound < cutoff_) return false;
  findings_.closed_bound = std::min(findings_.closed_bound, node.bound);
  return true;
}

void Worker::leave_stuck(const Node& node, std::string_view reason) {
  ++findings_.stuck_nodes;
  if (node.bound >= findings_.stuck_bound) return;
  findings_.stuck_bound = node.bound;
  findings_.stuck_reason = reason;
}

bool Worker::is_promising(const Node& node, double least_bound) const {
  if (std::isinf(least_bound) || std::isinf(cutoff_)) return node.bound <= least_bound || std::isinf(cutoff_);
  return node.bound <= least_bound + kPromisingShare * (cutoff_ - least_bound);
}

bool Worker::offer(std::span<const double> point) {
  const double value = goal_->judge(point);
  if (!(value < findings_.best)) return false;
  findings_.best = value;
  findings_.point.assign(point.begin(), point.end());
  cutoff_ = goal_->cutoff(value);
  return true;
}

double Worker::cutoff_for_reduction() {
  findings_.closed_bound = std::min(findings_.closed_bound, cutoff_);
  return cutoff_;
}

Node& Worker::add_child(const Node& parent) {
  if (spare_.empty()) spare_.emplace_back();
  Node& child = stack_.emplace_back(std::move(spare_.back()));
  spare_.pop_back();
  child = parent;
  ++child.depth;
  return child;
}

}  // namespace infimum
