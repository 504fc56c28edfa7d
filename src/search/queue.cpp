#include "search/queue.h"

#include <algorithm>

namespace infimum {
namespace {

bool comes_later(const Node& a, const Node& b) {
  return a.bound != b.bound ? a.bound > b.bound : a.depth < b.depth;
}

std::size_t bytes_of(const Node& node) {
  return 2 * sizeof(Node) + node.box.size() * sizeof(Interval) + node.memo.size() * sizeof(double);
}

}  // namespace

void Queue::push(Node node) {
  bytes_ += bytes_of(node);
  heap_.push_back(std::move(node));
  std::ranges::push_heap(heap_, comes_later);
}

Node Queue::pop() {
  std::ranges::pop_heap(heap_, comes_later);
  Node node = std::move(heap_.back());
  heap_.pop_back();
  bytes_ -= bytes_of(node);
  return node;
}

}  // namespace infimum
