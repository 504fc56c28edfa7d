#include "relax/proof.h"

#include <algorithm>

namespace infimum::relax {
namespace {

/// A reduced cost counts as rounding if it is this small beside the terms that cancelled in it, or beside the
/// largest such terms of any column. An absolute tolerance would overlook a gentle slope over a vast range.
constexpr double kLeakBesideOwn = 1e-9;
constexpr double kLeakBesideAll = 1e-15;
/// Without rigour, infeasibility must at least stand out from the LP's inaccuracy.
constexpr double kLeastDoubtfulInfeasibility = 1e-9;

/// True if only rounding points along the missing bounds.
bool is_rounding_leak(const lp::Program& lp, std::span<const lp::Entry> costs) {
  std::vector<double> sizes(lp.columns());
  for (const auto [column, value] : costs) sizes[column] = std::abs(value);
  for (const auto [row, multiplier] : lp.multipliers()) {
    for (const auto [column, value] : lp.entries(row)) sizes[column] += std::abs(multiplier * value);
  }
  const double floor = kLeakBesideAll * std::ranges::max(sizes);
  for (int j = 0; j < lp.columns(); ++j) {
    if (!(leak(lp, j) <= kLeakBesideOwn * sizes[j] + floor)) return false;
  }
  return true;
}

}  // namespace

double leak(const lp::Program& lp, int column) {
  const Interval cost = lp.reduced_costs()[column];
  const Interval bounds = lp.bounds(column);
  return std::max(
      {bounds.upper == kInfinity ? -cost.lower : 0, bounds.lower == -kInfinity ? cost.upper : 0, 0.0});
}

Proof prove(lp::Program& lp, lp::Status status, std::span<const lp::Entry> costs, double offset) {
  if (status == lp::Status::unbounded) return {};
  if (status == lp::Status::infeasible) {
    const lp::SafeBound ray = lp.infeasibility();
    if (ray.leak == 0 ? ray.value > 0 : ray.value > kLeastDoubtfulInfeasibility && is_rounding_leak(lp, {})) {
      return {kInfinity, ray.leak == 0};
    }
  }
  const lp::SafeBound safe = lp.safe_bound();
  if (!(safe.value > -kInfinity) || (safe.leak != 0 && !is_rounding_leak(lp, costs))) return {};
  return {safe.value == kInfinity ? kInfinity : add_down(safe.value, offset), safe.leak == 0};
}

}  // namespace infimum::relax
