// Carries out tasks: depth-first searches of one node's subtree.
#pragma once

#include <string>
#include <vector>

#include "search/bounder.h"
#include "search/goal.h"

namespace infimum {

/// What has been settled, apart from the open nodes.
struct Findings {
  double best = kInfinity;
  std::vector<double> point;
  /// The least bound of all that was closed or discarded.
  double closed_bound = kInfinity;
  /// The least bound of the nodes that were given up, and the reason for that one.
  double stuck_bound = kInfinity;
  std::string stuck_reason;
  std::int64_t stuck_nodes = 0;
  std::int64_t nodes = 0;
  bool rigorous = true;
  bool unbounded = false;
};

struct Task {
  Node node;
  /// The least bound of the open nodes that are not in this task.
  double rival_bound;
  Work budget;
  std::int64_t node_budget;
};

class Worker final : public Context {
 public:
  Worker(Bounder& bounder, Goal& goal, const Deadline& deadline)
      : bounder_(&bounder), goal_(&goal), deadline_(&deadline), cutoff_(goal.cutoff(kInfinity)) {}

  /// Appends the nodes that it leaves open.
  void run(Task task, std::vector<Node>& open);
  const Findings& findings() const { return findings_; }

  const Deadline& deadline() const override { return *deadline_; }
  double best() const override { return findings_.best; }
  std::span<const double> best_point() const override { return findings_.point; }
  bool offer(std::span<const double> point) override;
  double cutoff() const override { return cutoff_; }
  double cutoff_for_reduction() override;
  Node& add_child(const Node& parent) override;
  void give_up(std::string_view reason) override { reason_ = reason; }
  void doubt() override { findings_.rigorous = false; }
  void declare_unbounded() override { findings_.unbounded = true; }

 private:
  /// Pushes the node's children on the stack. True if it has any.
  bool expand(Node& node, std::vector<Node>& open);
  bool close_if_cut_off(const Node& node);
  void leave_stuck(const Node& node, std::string_view reason);
  bool is_promising(const Node& node, double least_bound) const;

  Bounder* bounder_;
  Goal* goal_;
  const Deadline* deadline_;
  double cutoff_;
  Findings findings_;
  std::string reason_;
  std::vector<Node> stack_;
  std::vector<Node> spare_;  ///< Finished nodes, whose memory new ones reuse.
};

}  // namespace infimum
