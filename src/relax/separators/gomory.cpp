#include "relax/separators/gomory.h"

#include "interval/elementary.h"

namespace infimum::relax {
namespace {

/// Nearer to a whole number than this, the rounding magnifies errors and gains little.
constexpr double kLeastFraction = 0.02;
constexpr std::size_t kMostRowsTried = 100;
/// Multipliers this small beside the largest are noise.
constexpr double kNoise = 1e-11;

class Gomory final : public Separator {
 public:
  explicit Gomory(const Lifted& lifted)
      : lifted_(lifted), combined_(lifted.columns()), builder_(lifted.columns()) {}

  bool is_for_root() const override { return true; }

  void separate(lp::Program& lp, const Box& box, std::vector<Cut>& cuts) override {
    std::vector<std::pair<double, int>> candidates;
    for (int j = 0; j < lifted_.columns(); ++j) {
      const double distance = std::abs(lp.point()[j] - std::round(lp.point()[j]));
      if (lifted_.integer[j] != 0 && distance > kLeastFraction && lp.is_basic(j))
        candidates.emplace_back(-distance, j);
    }
    std::ranges::sort(candidates);
    candidates.resize(std::min(candidates.size(), kMostRowsTried));
    for (const auto& candidate : candidates) {
      if (combine(lp, candidate.second, box) && !round(lp, box, cuts.emplace_back())) cuts.pop_back();
    }
  }

 private:
  /// v = sign * (what - end) >= 0, where `what` is a column or a row's activity.
  struct Distance {
    int column;  ///< -1 for a row.
    lp::Row row;
    double sign;
    double end;
    bool whole;
    double coefficient;
  };

  bool add_distance(Distance distance, Interval coefficient, Interval range, double value) {
    distance.sign = value - range.lower <= range.upper - value ? 1 : -1;
    distance.end = distance.sign > 0 ? range.lower : range.upper;
    distance.coefficient = (distance.sign * coefficient).lower;
    side_ -= coefficient * distance.end;
    if (!range.is_point()) distances_.push_back(distance);
    return std::isfinite(distance.end);
  }

  /// From sum_i y_i (a_i . x - s_i) = 0, where the activity s_i is within the row's sides.
  bool combine(lp::Program& lp, int column, const Box& box) {
    distances_.clear();
    combined_.clear();
    side_ = 0.0;
    const auto multipliers = lp.tableau_multipliers(column);
    double largest = 0;
    for (const lp::Multiplier& multiplier : multipliers)
      largest = std::max(largest, std::abs(multiplier.value));
    for (const auto [row, y] : multipliers) {
      if (std::abs(y) <= kNoise * largest) continue;
      bool whole = true;
      double size = 0;
      for (const auto [j, a] : lp.entries(row)) {
        combined_.add(j, y * Interval(a));
        whole = whole && lifted_.integer[j] != 0 && is_whole(a);
        size += std::abs(a) * box[j].magnitude();
      }
      spend(60 * static_cast<Work>(lp.entries(row).size()));
      // The stored coefficients are taken as they are, so the sides must pay for their error.
      Interval sides = lp.sides(row) + 3 * lp::kDataError * size * Interval(-1, 1);
      if (whole) sides = integers_in(sides);
      if (sides.is_empty() ||
          !add_distance({-1, row, 0, 0, whole, 0}, -y, sides, activity(lp.entries(row), lp.point())))
        return false;
    }
    return !multipliers.empty() && std::ranges::all_of(combined_.columns(), [&](int j) {
      return add_distance({j, {}, 0, 0, lifted_.integer[j] != 0, 0}, combined_[j], box[j], lp.point()[j]);
    });
  }

  bool round(const lp::Program& lp, const Box& box, Cut& cut) {
    const double floor = std::floor(side_.upper);
    const Interval fraction = Interval(side_.upper) - floor;
    if (!(fraction.lower > kLeastFraction / 2 && fraction.upper < 1 - kLeastFraction / 2)) return false;
    builder_.add_constant(floor);
    for (const Distance& v : distances_) {
      const double base = v.whole ? std::floor(v.coefficient) : 0;
      const Interval excess =
          v.whole ? max(Interval(v.coefficient) - base - fraction, 0.0) : std::min(v.coefficient, 0.0);
      const double weight = v.sign * (base + excess / (1.0 - fraction)).lower;
      if (weight == 0) continue;
      builder_.add_constant(weight * Interval(v.end));
      if (v.column != -1) {
        builder_.add(v.column, -weight);
      } else {
        for (const auto [j, a] : lp.entries(v.row)) builder_.add(j, -weight * Interval(a));
      }
    }
    return builder_.finish(box, cut);
  }

  const Lifted& lifted_;
  CutBuilder combined_;
  CutBuilder builder_;
  std::vector<Distance> distances_;
  Interval side_;
};

}  // namespace

std::unique_ptr<Separator> make_gomory_separator(const Lifted& lifted) {
  return lifted.declared_integers.empty() ? nullptr : std::make_unique<Gomory>(lifted);
}

}  // namespace infimum::relax
