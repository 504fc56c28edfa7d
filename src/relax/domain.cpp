#include "relax/domain.h"

#include <stdexcept>

#include <fmt/core.h>

namespace infimum::relax {
namespace {

/// Shares of a column's width: a smaller gain is ignored, since it would only outdate cuts; a gain below the
/// second is not passed on, since propagation converges slowly by then.
constexpr double kLeastGain = 1e-3;
constexpr double kGainWorthPassingOn = 0.05;
/// A move is also measured against this many times the end's own size, which counts as at least the second
/// share of a unit, so that an end near 0 does not creep for ever.
constexpr double kSizesPerWidth = 4;
constexpr double kLeastSize = 1e-3;
/// A witness is computed in doubles, so it may miss a true range by this much, relative to its size.
constexpr double kWitnessError = 1e-7;

/// How much of `old` the lower end's move to `lower` removes. Near 0 a small move can matter, as under a
/// logarithm.
double gain(Interval old, double lower) {
  if (lower == old.lower) return 0;
  if (old.lower == -kInfinity || (old.lower <= 0 && lower > 0) || (old.lower < 0 && lower == 0)) return 1;
  const double size = std::max(std::abs(old.lower), kLeastSize * std::min(old.width(), 1.0));
  return (lower - old.lower) / std::min(old.width(), kSizesPerWidth * size);
}

}  // namespace

bool is_far_outside(double value, Interval range) {
  return range.distance(value) > kWitnessError * (1 + std::abs(value));
}

void Domain::load(const Box& box) {
  box_ = box;
  changed_.clear();
  empty_ = false;
  holds_witness_ = !witness_.empty();
  for (std::size_t j = 0; j < witness_.size(); ++j)
    holds_witness_ = holds_witness_ && box[j].contains(witness_[j]);
}

bool Domain::narrow(int column, Interval range) {
  Interval& bounds = box_[column];
  // A NaN says nothing: `intersect` keeps its first operand's end then.
  Interval next = intersect(bounds, range);
  if (integer_[column] != 0) next = integers_in(next);
  if (holds_witness_) {
    const double value = witness_[column];
    if (is_far_outside(value, range)) {
      throw std::logic_error(fmt::format("[{}, {}] cuts off the known value {} of column {}", range.lower,
                                         range.upper, value, column));
    }
    holds_witness_ = next.contains(value);
  }
  if (empty_ || next.is_empty()) return make_empty();
  // An overflow to a lower end of infinity says no more than that the column is huge.
  next = {std::min(next.lower, kLargest), std::max(next.upper, -kLargest)};
  const double gained = integer_[column] != 0 && bounds.is_bounded()
                            ? static_cast<double>(next != bounds)
                            : gain(bounds, next.lower) + gain(-bounds, -next.upper);
  if (gained < kLeastGain) return true;
  bounds = next;
  if (gained >= kGainWorthPassingOn) changed_.push_back(column);
  return true;
}

bool Domain::make_empty() {
  if (holds_witness_) throw std::logic_error("a box that holds the known point was found empty");
  empty_ = true;
  return false;
}

}  // namespace infimum::relax
