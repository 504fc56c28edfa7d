#include "search/worker.h"

#include <algorithm>
#include <stdexcept>

namespace infimum {
namespace {

/// A dive backtracks to a node only if its bound is in this lowest part of the gap. Others may yet be closed
/// by a better point, and can wait.
constexpr double kPromisingShare = 0.5;
/// A relative gap that rounding keeps any bound from closing.
constexpr double kRoundingGap = 1e-13;
constexpr std::size_t kMostSpareNodes = 256;

}  // namespace

void Worker::dive(Queue& queue, Budget budget, double rival_bound) {
  const Work end = course_.work + budget.work;
  const double least_bound = std::min(queue.least_bound(), rival_bound);
  last_node_ = course_.nodes + budget.nodes;
  stack_.push_back(queue.pop());
  bool diving = true;
  bool spent = false;
  while (!stack_.empty()) {
    Node node = std::move(stack_.back());
    stack_.pop_back();
    if (close_if_cut_off(node)) {
      diving = false;
    } else if (spent || is_stopped() || !(diving || is_promising(node, least_bound))) {
      queue.push(std::move(node));
      continue;
    } else {
      diving = expand(node, queue);
      spent = course_.work >= end || !bounder_->suits_dives();
    }
    if (spare_.size() < kMostSpareNodes) spare_.push_back(std::move(node));
  }
}

bool Worker::expand(Node& node, Queue& queue) {
  if (node.bound >= best() - kRoundingGap * std::abs(best())) {
    leave_stuck(node, "the gap asked for is below what rounding allows");
    return false;
  }
  const auto first_child = static_cast<std::ptrdiff_t>(stack_.size());
  process(node);
  if (close_if_cut_off(node)) {
    stack_.resize(first_child);
  } else if (stack_.size() > first_child) {
    for (auto child = stack_.begin() + first_child; child != stack_.end(); ++child) {
      child->bound = std::max(node.bound, child->bound);
    }
    std::reverse(stack_.begin() + first_child, stack_.end());
    return true;
  } else if (halted_ || deadline_->passed()) {
    // Even if it was given up: with more time it may not be.
    queue.push(node);
  } else if (!reason_.empty()) {
    leave_stuck(node, reason_);
  } else {
    throw std::logic_error("a bounder left a node neither closed nor split");
  }
  return false;
}

void Worker::process(Node& node) {
  const double inherited = node.bound;
  const Work work = bounder_->work();
  const Tally tally = bounder_->tally();
  reason_.clear();
  halted_ = false;
  ++course_.nodes;
  current_ = &node;
  bounder_->process(node, *this);
  current_ = nullptr;
  node.bound = std::max(inherited, node.bound);
  course_.work += bounder_->work() - work;
  course_.nodes += bounder_->tally().inner_nodes - tally.inner_nodes;
  course_.iterations += bounder_->tally().iterations - tally.iterations;
}

void Worker::list(std::vector<const Node*>& nodes) const {
  for (const Node& node : stack_) nodes.push_back(&node);
  if (current_ != nullptr) nodes.push_back(current_);
}

void Worker::merge(Findings findings, Course course) {
  findings_.merge(std::move(findings));
  course_.merge(std::move(course));
  cutoff_ = goal_->cutoff(best());
}

void Worker::start_afresh() {
  findings_ = {.best = std::move(findings_.best)};
  course_ = {};
}

bool Worker::close_if_cut_off(const Node& node) {
  if (node.bound < cutoff_) return false;
  findings_.closed_bound = std::min(findings_.closed_bound, node.bound);
  return true;
}

void Worker::leave_stuck(const Node& node, std::string_view reason) {
  findings_.merge({.stuck_bound = node.bound, .stuck_reason = std::string(reason), .stuck_nodes = 1});
}

bool Worker::is_promising(const Node& node, double least_bound) const {
  if (std::isinf(least_bound) || std::isinf(cutoff_)) return node.bound <= least_bound || std::isinf(cutoff_);
  return node.bound <= least_bound + kPromisingShare * (cutoff_ - least_bound);
}

bool Worker::offer(std::span<const double> point) {
  const double value = goal_->judge(point, best());
  if (!(value < best())) return false;
  findings_.best.value = value;
  findings_.best.point.assign(point.begin(), point.end());
  findings_.best.answer = goal_->answer(findings_.best.point);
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

void Worker::halt(Status status) {
  halted_ = true;
  // A budget of nodes may be only a share of the limit. The count tells when that itself is reached.
  if (status != Status::node_limit) course_.merge({.halt = status, .halted_at = current_->box});
}

}  // namespace infimum
