#include "relax/terms/log_sum_exp.h"

#include "interval/elementary.h"

namespace infimum::relax {
namespace {

/// Encloses exp(z - shift), for a finite shift.
Interval shifted_exp(double z, double shift) { return z == -kInfinity ? 0.0 : exp(Interval(z) - shift); }

/// Of exp(z - shift) over the range.
double secant_slope(Interval range, double shift) {
  return range.width() > 0 ? -std::exp(range.upper - shift) * std::expm1(-range.width()) / range.width() : 0;
}

}  // namespace

double LogSumExp::value(std::span<const double> point) const {
  double largest = -kInfinity;
  for (const int z : operands()) largest = std::max(largest, point[z]);
  double sum = 0;
  for (const int z : operands()) sum += std::exp(point[z] - largest);
  return largest + std::log(sum);
}

double LogSumExp::largest(const Box& box, double Interval::*end) const {
  double largest = -kInfinity;
  for (const int z : operands()) largest = std::max(largest, box[z].*end);
  return largest;
}

Interval LogSumExp::sum(const Box& box, double Interval::*end, double shift) const {
  Interval sum = 0.0;
  for (const int z : operands()) sum += shifted_exp(box[z].*end, shift);
  return sum;
}

void LogSumExp::propagate(Domain& domain) const {
  const Box& box = domain.box();
  const double low = largest(box, &Interval::lower);
  const double high = largest(box, &Interval::upper);
  const Interval least = low > -kInfinity ? low + log(sum(box, &Interval::lower, low)) : Interval::entire();
  const Interval most = high < kInfinity ? high + log(sum(box, &Interval::upper, high)) : Interval::entire();
  if (!domain.restrict(result(), {least.lower, most.upper})) return;

  // Each term has the room that the others, at their least, leave below the result.
  const double top = box[result()].upper;
  if (top >= most.upper) return;
  const double spare = add_up(1, -shifted_exp(least.lower, top).lower);
  for (const int z : operands()) {
    const double room = std::min(1.0, add_up(spare, shifted_exp(box[z].lower, top).upper));
    if (room > 0) domain.restrict(z, Interval::at_most((top + log(Interval(room))).upper));
  }
}

bool LogSumExp::estimate(Side side, const Box& box, std::span<double> anchor, Cut& cut) const {
  if (side == Side::under) return tangent(anchor.first(operands().size()), cut);
  const auto is_free = [&](int z) { return !box[z].is_point(); };
  if (std::ranges::count_if(operands(), is_free) != 1) return cap(box, anchor, cut);
  return secant(box, *std::ranges::find_if(operands(), is_free), cut);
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

bool LogSumExp::secant(const Box& box, int free, Cut& cut) const {
  const Interval range = box[free];
  if (range.upper == kInfinity) return false;
  std::optional<Interval> others;
  for (const int z : operands()) {
    cut.require(z, box[z]);
    if (z != free) others = others ? log_add_exp(*others, box[z]) : box[z];
  }
  if (!others) return false;
  const double high = log_add_exp(*others, range.upper).upper;
  const double low = range.is_bounded() ? log_add_exp(*others, range.lower).upper : high;
  const double slope = std::clamp((high - low) / range.width(), 0.0, 1.0);
  const auto above_line = [&](double value, double end) { return add_up(value, multiply_up(-slope, end)); };
  cut.add(free, slope);
  cut.add(result(), -1);
  cut.lower = -std::max(above_line(low, range.lower), above_line(high, range.upper));
  return true;
}

/// With Y the sum of exp(z - shift), log(Y) <= k Y - 1 - log(k) for any k > 0.
bool LogSumExp::cap(const Box& box, std::span<const double> anchor, Cut& cut) const {
  // A flatter tangent of the logarithm keeps the cut's coefficients moderate.
  constexpr double kLeastSum = 1e-3;
  const double shift = largest(box, &Interval::upper);
  if (shift == kInfinity) return false;
  double secants = 0;
  for (std::size_t l = 0; l < operands().size(); ++l) {
    const Interval range = box[operands()[l]];
    secants +=
        std::exp(range.upper - shift) - secant_slope(range, shift) * (range.upper - range.clamp(anchor[l]));
  }
  const double k = 1 / std::max(kLeastSum, secants);
  Interval intercept = Interval(shift) - 1.0 - log(Interval(k));
  for (const int z : operands()) {
    const double slope = k * secant_slope(box[z], shift);
    const auto above_line = [&](double end) {
      return (k * shifted_exp(end, shift) - slope * Interval(end)).upper;
    };
    intercept +=
        slope == 0 ? above_line(box[z].upper) : std::max(above_line(box[z].lower), above_line(box[z].upper));
    cut.add(z, slope);
    cut.require(z, box[z]);
  }
  cut.add(result(), -1);
  cut.lower = -intercept.upper;
  return true;
}

}  // namespace infimum::relax
