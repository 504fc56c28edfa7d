// Sees through nested sums and constant factors, however a user bracketed them.
#pragma once

#include <vector>

#include "model/graph.h"

namespace infimum {

/// constant + the sum of weight * node. The intervals enclose the exact numbers.
struct FlatSum {
  struct Part {
    NodeId node;  ///< A leaf or a nonlinear operation.
    Interval weight;
  };

  Interval constant = 0.0;
  /// In order of node id. A weight is 0 only where the node may be undefined.
  std::vector<Part> parts;
};

/// Keeps its scratch space from call to call, so that a call costs no more than the sum's own size.
class Flattener {
 public:
  explicit Flattener(const Graph& graph) : graph_(&graph) {}

  /// The node `closed`, if given, is kept as a part even if it is a sum.
  FlatSum flatten(NodeId root, NodeId closed = -1);

 private:
  void distribute(NodeId id, Interval weight, FlatSum& sum);
  void accumulate(NodeId id, Interval weight);

  const Graph* graph_;
  NodeId closed_ = -1;
  std::vector<Interval> weights_;
  std::vector<char> seen_;
  std::vector<NodeId> pending_;  ///< A heap of the sums that are still to be opened.
  std::vector<NodeId> kept_;
};

/// True for a linear node, and for a product or quotient with a constant.
bool is_linear_operation(const Graph& graph, NodeId id);

}  // namespace infimum
