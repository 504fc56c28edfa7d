#pragma once

#include <vector>

#include "search/bounder.h"

namespace infimum {

/// The open nodes, least bound first. Among equal bounds the deepest comes first.
class Queue {
 public:
  bool empty() const { return heap_.empty(); }
  /// Infinity if there are no nodes.
  double least_bound() const { return empty() ? kInfinity : heap_.front().bound; }
  std::size_t bytes() const { return bytes_; }

  void push(Node node);
  Node pop();

 private:
  std::vector<Node> heap_;
  std::size_t bytes_ = 0;
};

}  // namespace infimum
