#include "lp/rows.h"

#include "lp/kernels.h"

namespace infimum::lp {

double activity(const Constraint& row, std::span<const double> point) {
  const auto [first, values] = row.stretch;
  const int blocked = static_cast<int>(values.size()) / kBlock * kBlock;
  double sum = blocked > 0 ? kernels().dot(values.data(), &point[first], blocked) : 0;
  for (int k = blocked; k < std::ssize(values); ++k) sum += values[k] * point[first + k];
  for (const Entry& entry : row.entries) sum += entry.value * point[entry.column];
  return sum;
}

void add_row_to(std::span<double> sums, double factor, const Constraint& row) {
  if (factor == 0) return;
  const auto [first, values] = row.stretch;
  const int blocked = static_cast<int>(values.size()) / kBlock * kBlock;
  if (blocked > 0) kernels().add_row(&sums[first], factor, values.data(), blocked);
  for (int k = blocked; k < std::ssize(values); ++k) sums[first + k] += factor * values[k];
  for (const Entry& entry : row.entries) sums[entry.column] += factor * entry.value;
}

}  // namespace infimum::lp
