#include "relax/separators/odd_cycles.h"

#include <functional>

#include "relax/lifting/products.h"

namespace infimum::relax {
namespace {

/// A cycle through a column this near an end is implied by McCormick's inequalities.
constexpr double kLeastInside = 0.01;
/// A cycle violated by less moves the bound too little to pay for its row.
constexpr double kLeastCycleViolation = 0.05;
/// Added to each edge's length, so that short cycles, whose cuts are sparse, come first.
constexpr double kEdgeToll = 1e-3;
/// The work of following one edge in the search for a shortest path.
constexpr Work kEdgeCost = 8;
/// The search for cycles may take this share of the LP's work, and a little to begin with.
constexpr double kCycleShare = 0.2;
constexpr double kLeastAllowance = 1e6;
/// In a denser graph the cuts are so many that they slow the LP by more than they gain.
constexpr std::size_t kHighestMeanDegree = 8;

class OddCycles final : public Separator {
 public:
  OddCycles(const Lifted& lifted, Box root)
      : root_(std::move(root)), edges_(lifted.columns()), builder_(lifted.columns()) {
    const auto is_usable = [&](int j) { return root_[j].is_bounded() && !root_[j].is_point(); };
    const Products products(lifted);
    for (const auto [x, y, result] : products.all()) {
      if (x == y || !is_usable(x) || !is_usable(y)) continue;
      edges_[x].push_back({y, result});
      edges_[y].push_back({x, result});
    }
    for (int j = 0; j < lifted.columns(); ++j) {
      if (edges_[j].size() > 1) vertices_.push_back(j);
    }
  }

  bool is_of_use() const {
    std::size_t degrees = 0;
    for (const int j : vertices_) degrees += edges_[j].size();
    return vertices_.size() >= 3 && degrees <= kHighestMeanDegree * vertices_.size();
  }

  void separate(lp::Program& lp, const Box& /*box*/, std::vector<Cut>& cuts) override {
    if (static_cast<double>(work()) > kLeastAllowance + kCycleShare * static_cast<double>(lp.work())) return;
    point_ = lp.point();
    in_play_.assign(edges_.size(), 0);
    steps_.resize(2 * edges_.size());
    for (const int j : vertices_)
      in_play_[j] = static_cast<char>(std::min(scaled(j), 1 - scaled(j)) > kLeastInside);
    for (const int source : vertices_) {
      if (in_play_[source] == 0) continue;
      if (find_cycle(source) && !build(source, cuts.emplace_back())) cuts.pop_back();
      in_play_[source] = 0;
    }
  }

 private:
  struct Edge {
    int to;
    int product;
  };

  /// How a copy of a column was reached. Column j has the copies 2j and 2j + 1.
  struct Step {
    double distance;
    int from;
    int product;
  };

  double scaled(int j) const { return (point_[j] - root_[j].lower) / root_[j].width(); }

  double difference(int i, Edge edge) const {
    const auto [j, product] = edge;
    const Interval x = root_[i];
    const Interval y = root_[j];
    const double both = point_[product] - y.lower * point_[i] - x.lower * point_[j] + x.lower * y.lower;
    return std::clamp(scaled(i) + scaled(j) - 2 * both / (x.width() * y.width()), 0.0, 1.0);
  }

  /// Dijkstra's method, from the source's first copy to its second. An edge of F changes copies.
  bool find_cycle(int source) {
    constexpr double kLongest = 1 - kLeastCycleViolation;
    for (const int j : vertices_) steps_[2 * j].distance = steps_[2 * j + 1].distance = kLongest;
    spend(static_cast<Work>(vertices_.size()));
    steps_[2 * source].distance = 0;
    frontier_.assign(1, {0, 2 * source});
    while (!frontier_.empty()) {
      std::ranges::pop_heap(frontier_, std::greater());
      const auto [distance, copy] = frontier_.back();
      frontier_.pop_back();
      if (copy == 2 * source + 1) return true;
      if (distance > steps_[copy].distance) continue;
      spend(kEdgeCost * static_cast<Work>(4 + edges_[copy / 2].size()));
      for (const Edge edge : edges_[copy / 2]) {
        if (in_play_[edge.to] == 0) continue;
        const double z = difference(copy / 2, edge);
        const int same = 2 * edge.to + copy % 2;
        reach(same, {distance + z + kEdgeToll, copy, edge.product});
        reach(same ^ 1, {distance + 1 - z + kEdgeToll, copy, edge.product});
      }
    }
    return false;
  }

  void reach(int copy, Step step) {
    if (!(step.distance < steps_[copy].distance)) return;
    steps_[copy] = step;
    frontier_.emplace_back(step.distance, copy);
    std::ranges::push_heap(frontier_, std::greater());
  }

  bool build(int source, Cut& cut) {
    builder_.add_constant(-1.0);
    for (int copy = 2 * source + 1; copy != 2 * source; copy = steps_[copy].from) {
      const bool crosses = copy % 2 != steps_[copy].from % 2;
      if (crosses) builder_.add_constant(1.0);
      add_difference(crosses ? -1 : 1, copy / 2, steps_[copy].from / 2, steps_[copy].product);
    }
    return builder_.finish(root_, cut);
  }

  /// With u = a x + b for each column.
  void add_difference(double sign, int i, int j, int product) {
    const Interval a_i = 1.0 / (Interval(root_[i].upper) - root_[i].lower);
    const Interval a_j = 1.0 / (Interval(root_[j].upper) - root_[j].lower);
    const Interval b_i = -root_[i].lower * a_i;
    const Interval b_j = -root_[j].lower * a_j;
    builder_.add(i, sign * a_i * (1.0 - 2 * b_j));
    builder_.add(j, sign * a_j * (1.0 - 2 * b_i));
    builder_.add(product, -2 * sign * a_i * a_j);
    builder_.add_constant(sign * (b_i + b_j - 2 * b_i * b_j));
  }

  Box root_;
  std::vector<std::vector<Edge>> edges_;
  std::vector<int> vertices_;
  CutBuilder builder_;

  std::span<const double> point_;
  std::vector<char> in_play_;
  std::vector<Step> steps_;
  std::vector<std::pair<double, int>> frontier_;
};

}  // namespace

std::unique_ptr<Separator> make_odd_cycle_separator(const Lifted& lifted, const Box& root) {
  auto separator = std::make_unique<OddCycles>(lifted, root);
  return separator->is_of_use() ? std::move(separator) : nullptr;
}

}  // namespace infimum::relax
