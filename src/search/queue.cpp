#include "search/queue.h"

#include <algorithm>
#include <utility>

namespace infimum {
namespace {

bool comes_later(const Node& a, const Node& b) {
  return a.bound != b.bound ? a.bound > b.bound : a.depth < b.depth;
}

}  // namespace

std::size_t bytes_of(const Node& node) {
  // Twice the node itself: for the slack in a vector of them, and what the allocator adds to each block.
  return 2 * sizeof(Node) + node.box.size() * sizeof(Interval) + node.memo.size() * sizeof(Word);
}

double Queue::least_bound() const {
  double least = heap_.empty() ? kInfinity : heap_.front().bound;
  for (const Node& node : urgent_) least = std::min(least, node.bound);
  return least;
}

void Queue::push(Node node) {
  const bool urgent = is_crowded();
  bytes_ += bytes_of(node);
  if (urgent) {
    const auto place = std::ranges::lower_bound(urgent_, node.depth, {}, &Node::depth);
    urgent_.insert(place, std::move(node));
  } else {
    heap_.push_back(std::move(node));
    std::ranges::push_heap(heap_, comes_later);
  }
}

void Queue::push_all(std::vector<Node> nodes) {
  for (const Node& node : nodes) bytes_ += bytes_of(node);
  std::ranges::move(heap_, std::back_inserter(nodes));
  heap_ = std::move(nodes);
  std::ranges::make_heap(heap_, comes_later);
}

Node Queue::pop() {
  if (urgent_.empty()) std::ranges::pop_heap(heap_, comes_later);
  std::vector<Node>& nodes = urgent_.empty() ? heap_ : urgent_;
  Node node = std::move(nodes.back());
  nodes.pop_back();
  bytes_ -= bytes_of(node);
  return node;
}

double Queue::drop_from(double cutoff) {
  double least = kInfinity;
  for (std::vector<Node>* nodes : {&heap_, &urgent_}) {
    std::erase_if(*nodes, [&](const Node& node) {
      if (node.bound < cutoff) return false;
      least = std::min(least, node.bound);
      bytes_ -= bytes_of(node);
      return true;
    });
  }
  std::ranges::make_heap(heap_, comes_later);
  return least;
}

std::vector<Node> Queue::take_all() {
  std::ranges::move(urgent_, std::back_inserter(heap_));
  urgent_.clear();
  bytes_ = 0;
  return std::exchange(heap_, {});
}

void Queue::list(std::vector<const Node*>& nodes) const {
  for (const Node& node : heap_) nodes.push_back(&node);
  for (const Node& node : urgent_) nodes.push_back(&node);
}

}  // namespace infimum
