#include "model/flatten.h"

#include <algorithm>

namespace infimum {

bool is_linear_operation(const Graph& graph, NodeId id) {
  const auto operands = graph.operands(id);
  switch (graph.op(id)) {
    case Op::constant:
    case Op::linear:
      return true;
    case Op::product:
      return graph.op(operands[0]) == Op::constant || graph.op(operands[1]) == Op::constant;
    case Op::quotient:
      return graph.op(operands[1]) == Op::constant && !graph.constant_of(operands[1]).contains(0.0);
    default:
      return false;
  }
}

FlatSum Flattener::flatten(NodeId root, NodeId closed) {
  closed_ = closed;
  weights_.resize(graph_->size());
  seen_.resize(graph_->size());
  FlatSum sum;
  accumulate(root, 1.0);
  // Highest id first: by then a shared sum has received its weight from all its users.
  while (!pending_.empty()) {
    std::ranges::pop_heap(pending_);
    const NodeId id = pending_.back();
    pending_.pop_back();
    seen_[id] = 0;
    distribute(id, weights_[id], sum);
  }
  if (!std::ranges::is_sorted(kept_)) std::ranges::sort(kept_);
  sum.parts.reserve(kept_.size());
  for (const NodeId id : kept_) {
    seen_[id] = 0;
    if (weights_[id] != Interval(0.0) || graph_->is_partial(id)) sum.parts.push_back({id, weights_[id]});
  }
  kept_.clear();
  return sum;
}

void Flattener::distribute(NodeId id, Interval weight, FlatSum& sum) {
  const auto operands = graph_->operands(id);
  switch (graph_->op(id)) {
    case Op::product: {
      const int factor = graph_->op(operands[0]) == Op::constant ? 0 : 1;
      return accumulate(operands[1 - factor], weight * graph_->constant_of(operands[factor]));
    }
    case Op::quotient:
      return accumulate(operands[0], weight / graph_->constant_of(operands[1]));
    default:
      sum.constant += weight * graph_->constant_of(id);
      const bool unit = weight == Interval(1.0);
      for (std::size_t k = 0; k < operands.size(); ++k) {
        const double factor = graph_->weights(id)[k];
        accumulate(operands[k], unit ? Interval(factor) : factor * weight);
      }
  }
}

void Flattener::accumulate(NodeId id, Interval weight) {
  if (seen_[id] != 0) {
    weights_[id] += weight;
    return;
  }
  seen_[id] = 1;
  weights_[id] = weight;
  if (id != closed_ && is_linear_operation(*graph_, id)) {
    pending_.push_back(id);
    std::ranges::push_heap(pending_);
  } else {
    kept_.push_back(id);
  }
}

}  // namespace infimum
