// A problem's expressions, rewritten so that equal things are written alike and structure shows.
//
// Constant factors leave products and quotients; operands become flat sums with their constant and sign set
// apart; x log x and perspectives are brought out of the sums that hide them; long products of powers become
// exponentials; the logarithm of a sum of exponentials becomes one operation. A rewritten expression has the
// old one's value wherever that is defined within the box.
#pragma once

#include <vector>

#include "model/flatten.h"
#include "model/problem.h"
#include "support/deadline.h"

namespace infimum::relax {

/// Throws `Stopped` once the deadline has passed. It looks at the clock only for some values of `step`.
void poll(const Deadline& deadline, std::size_t step);

class NormalGraph {
 public:
  /// Throws `Stopped` if the deadline passes.
  NormalGraph(const Problem& problem, const Deadline& deadline);
  NormalGraph(const NormalGraph&) = delete;
  NormalGraph& operator=(const NormalGraph&) = delete;

  Graph& graph() { return graph_; }
  Flattener& flattener() { return flattener_; }
  /// The node that stands for one of the problem's.
  NodeId image(NodeId original) const { return image_[original]; }

  /// The variable that stands in for this one, because an equation makes them equal; mostly itself.
  int representative(int variable) const { return representatives_[variable]; }

  /// The deepest node of which this one is a function alone: itself if it has several inputs, -1 for a
  /// constant.
  NodeId base(NodeId id);
  /// Over the variables' bounds; empty if the node is undefined throughout.
  Interval range(NodeId id);
  NodeId build(const FlatSum& sum);

  /// For a product t * f(x / t) with t > 0, the place of t among its operands; else -1.
  int perspective_factor(NodeId product);

 private:
  /// factor * node
  struct Scaled {
    Interval factor;
    NodeId node;
  };

  NodeId rewrite(const Graph& source, NodeId id);
  NodeId canonical(NodeId id);
  Scaled without_factor(NodeId id);
  NodeId times(Interval factor, NodeId id);
  NodeId apply(Unary function, NodeId operand);
  NodeId as_log_sum_exp(NodeId sum);
  NodeId multiply(NodeId left, NodeId right);
  NodeId multiply_bare(NodeId left, NodeId right);
  NodeId divide(NodeId left, NodeId right);
  NodeId distribute(NodeId factor, NodeId sum);
  NodeId absorb(NodeId factor, NodeId other);
  NodeId merge_powers(NodeId left, NodeId right);
  NodeId logarithm_of_monomial(NodeId id);
  bool is_unary(NodeId id, Function function) const;
  bool is_binary_variable(NodeId id) const;
  void analyse_up_to(NodeId last);

  const Problem& problem_;
  Box box_;
  Graph graph_;
  Flattener flattener_{graph_};
  std::vector<int> representatives_;
  std::vector<NodeId> image_;
  std::vector<NodeId> bases_;
  std::vector<Interval> ranges_;
};

}  // namespace infimum::relax
