#include "relax/terms/log_sum_exp.h"

#include "interval/elementary.h"

namespace infimum::relax {

double LogSumExp::value(std::span<const double> point) const {
  double largest = -kInfinity;
  for (const int z : operands()) largest = std::max(largest, point[z]);
  double sum = 0;
  for (const int z : operands()) sum += std::exp(point[z] - largest);
  return largest + std::log(sum);
}

Interval LogSumExp::range(const Box& box) const {
  Interval total = box[operand(0)];
  for (const int z : operands().subspan(1)) total = log_add_exp(total, box[z]);
  return total;
}

void LogSumExp::propagate(Domain& domain) const {
  if (!domain.restrict(result(), range(domain.box()))) return;
  for (const int z : operands()) domain.restrict(z, Interval::at_most(domain[result()].upper));
}

bool LogSumExp::estimate(Side side, const Box& box, std::span<double> anchor, Cut& cut) const {
  return side == Side::under ? tangent(anchor.first(operands().size()), cut) : cap(box, cut);
}

bool LogSumExp::tangent(std::span<const double> anchor, Cut& cut) const {
  // Shares on this grid add up to 1 exactly.
  constexpr double kGrid = 0x1p-40;
  const auto largest = std::ranges::max_element(anchor);
  double sum = 0;
  for (const double z : anchor) sum += std::exp(z - *largest);
  Interval entropy = 0.0;
  double rest = 1;
  const auto take = [&](int column, double share) {
    cut.add(column, -share);
    if (share > 0) entropy -= share * log(Interval(share));
    rest -= share;
  };
  for (auto z = anchor.begin(); z != anchor.end(); ++z) {
    if (z != largest)
      take(operand(z - anchor.begin()), std::floor(std::exp(*z - *largest) / sum / kGrid) * kGrid);
  }
  take(operand(largest - anchor.begin()), rest);
  cut.add(result(), 1);
  cut.lower = entropy.lower;
  return true;
}

bool LogSumExp::cap(const Box& box, Cut& cut) const {
  const double top = range(box).upper;
  if (top == kInfinity) return false;
  Interval lower = -top;
  for (const int z : operands()) {
    const double share = box[z].is_bounded() ? exp(Interval(box[z].lower) - top).lower : 0;
    cut.add(z, share);
    cut.require(z, box[z]);
    lower += share * Interval(box[z].upper);
  }
  cut.add(result(), -1);
  cut.lower = lower.lower;
  return true;
}

}  // namespace infimum::relax
