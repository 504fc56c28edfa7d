#include "relax/ray.h"

namespace infimum::relax {
namespace {

/// The fall of the objective must stand this far out from its terms, so that it is not rounding.
constexpr double kLeastFall = 1e-9;

Interval directions(Interval range, double length) {
  return {range.lower == -kInfinity ? -length : 0, range.upper == kInfinity ? length : 0};
}

double size_of(std::span<const lp::Entry> entries, std::span<const double> ray) {
  double size = 0;
  for (const auto [column, value] : entries) size += std::abs(value * ray[column]);
  return size;
}

}  // namespace

bool has_improving_ray(const Lifted& lifted, const Deadline& deadline) {
  Box box(lifted.columns(), 0.0);
  for (int j = 0; j < lifted.variables; ++j) box[j] = directions(lifted.box[j], 1);
  lp::Program lp(lifted.columns());
  for (const Row& row : lifted.rows) {
    if (row.role == Row::Role::implied) continue;
    lp.add_row(row.entries, directions(row.sides, kInfinity));
    if (row.defines >= lifted.variables) box[row.defines] = Interval::entire();
  }
  for (const auto& term : lifted.terms) {
    for (const int column : term->columns()) box[column] = 0.0;
  }
  lp.set_bounds(box);
  lp.set_objective(lifted.costs);
  if (lp.solve({.deadline = &deadline}) != lp::Status::optimal) return false;

  std::vector<double> ray(lifted.columns());
  for (int j = 0; j < lifted.columns(); ++j) ray[j] = box[j].clamp(lp.point()[j]);
  const auto is_kept = [&ray](const Row& row) {
    const double drift = directions(row.sides, kInfinity).distance(activity(row.entries, ray));
    return row.role == Row::Role::implied || drift <= lp::kDataError * size_of(row.entries, ray);
  };
  return activity(lifted.costs, ray) < -kLeastFall * size_of(lifted.costs, ray) &&
         std::ranges::all_of(lifted.rows, is_kept);
}

}  // namespace infimum::relax
