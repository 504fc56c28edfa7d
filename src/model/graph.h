// The expressions of a model, as one graph in which equal subexpressions are one node.
//
// Operands precede the nodes that use them, so a pass in order of id needs no recursion. The builders
// simplify only where that changes neither the exact value nor the domain: an inexact constant is kept as an
// interval, and 0 * log(x) keeps its logarithm. A reader folds constant expressions to doubles before it
// comes here.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "interval/interval.h"
#include "operators/unary.h"

namespace infimum {

using NodeId = std::int32_t;

enum class Op : std::uint8_t {
  constant,  ///< Some number in an interval, which is a point unless a reformulation rounded.
  variable,
  index,   ///< Of a for-all constraint.
  linear,  ///< A constant plus a weighted sum of any nodes.
  unary,
  product,
  quotient,
  power,  ///< With an exponent that varies.
  min,
  max,
  log_sum_exp,  ///< Made by reformulations only.
};

struct Summand {
  NodeId node;
  double weight;
};

class Graph {
 public:
  NodeId constant(Interval value);
  NodeId variable(int number);
  NodeId index(int number);
  NodeId linear(std::span<const Summand> summands, Interval constant = 0.0);
  /// Appends `weights` . `nodes` for each row of a row-major matrix. The rows share one list of operands, so
  /// an entry costs eight bytes. Returns the first row's node; the others follow it.
  NodeId dense_rows(std::span<const double> weights, std::span<const NodeId> nodes);
  NodeId apply(Unary function, NodeId operand);
  /// A product, quotient, power, minimum or maximum.
  NodeId apply(Op op, NodeId left, NodeId right);
  NodeId log_sum_exp(std::span<const NodeId> operands);

  NodeId apply(Function function, NodeId operand) { return apply(Unary{function}, operand); }
  NodeId scale(double weight, NodeId node, Interval constant = 0.0);
  NodeId add(NodeId left, NodeId right);
  NodeId subtract(NodeId left, NodeId right);

  int size() const { return static_cast<int>(nodes_.size()); }
  Op op(NodeId id) const { return nodes_[id].op; }
  std::span<const NodeId> operands(NodeId id) const {
    return {operands_.data() + nodes_[id].first_operand, nodes_[id].arity};
  }
  /// Of a linear node, one for each operand.
  std::span<const double> weights(NodeId id) const {
    return {weights_.data() + nodes_[id].first_weight, nodes_[id].arity};
  }
  /// Of a constant or a linear node.
  Interval constant_of(NodeId id) const { return nodes_[id].constant; }
  /// Of a variable or an index.
  int number(NodeId id) const { return static_cast<int>(nodes_[id].constant.lower); }
  Unary unary(NodeId id) const { return {nodes_[id].function, nodes_[id].constant.lower}; }

  bool has_variable(NodeId id) const { return (nodes_[id].traits & kHasVariable) != 0; }
  bool has_index(NodeId id) const { return (nodes_[id].traits & kHasIndex) != 0; }
  /// True if the expression may be undefined somewhere.
  bool is_partial(NodeId id) const { return (nodes_[id].traits & kPartial) != 0; }

  static auto fields(auto& self) { return std::tie(self.nodes_, self.operands_, self.weights_, self.table_); }

 private:
  static constexpr std::uint8_t kHasVariable = 1, kHasIndex = 2, kPartial = 4;

  struct Node {
    Op op;
    Function function = Function::power;
    std::uint8_t traits = 0;
    std::uint32_t arity = 0;
    std::uint32_t first_operand = 0;
    std::uint32_t first_weight = 0;
    Interval constant = 0.0;  ///< Also a leaf's number and a power's exponent.

    static auto fields(auto& self) {
      return std::tie(self.op, self.function, self.traits, self.arity, self.first_operand, self.first_weight,
                      self.constant);
    }
  };

  Node start(Op op, Interval constant = 0.0, std::uint8_t traits = 0) const;
  void push_operand(Node& node, NodeId operand);
  /// Adds the node, whose operands end the pools, or takes them back and returns the equal node.
  NodeId finish(const Node& node);
  NodeId simplify(Op op, NodeId left, NodeId right);
  std::uint64_t hash(NodeId id) const;
  bool equal(NodeId a, NodeId b) const;
  NodeId& slot_for(NodeId id);

  std::vector<Node> nodes_;
  std::vector<NodeId> operands_;
  std::vector<double> weights_;
  std::vector<NodeId> table_;  ///< Open addressing, at most half full.
};

/// The nodes that the roots depend on, themselves included, operands first.
std::vector<NodeId> reachable(const Graph& graph, std::span<const NodeId> roots);

/// Builds in `target` the same operation as `id` of `source`, on the nodes that `image` gives for its
/// operands. Copying `reachable` nodes in order, with images of one's own for the leaves, substitutes for
/// them.
NodeId copy_node(const Graph& source, NodeId id, std::span<const NodeId> image, Graph& target);

}  // namespace infimum
