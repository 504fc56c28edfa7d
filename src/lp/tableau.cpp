#include "lp/tableau.h"

#include <algorithm>
#include <cmath>

namespace infimum::lp {

// Rows lie an odd number of cache lines apart, so that a column spreads over all the sets of the cache.
Tableau::Tableau(int columns, Work& work)
    : work_(work), width_(whole_blocks(std::max(columns, 1))), stride_(width_ | kBlock) {
  offsets_.resize(width_ / kBlock);
}

std::span<const double> Tableau::column(int j) {
  const int count = rows();
  for (int i = 0; i < count; ++i) column_[i] = values_[offset(i) + j];
  work_ += count;
  return {column_.data(), is_changed_.size()};
}

void Tableau::append_row(const Blocks& values) {
  is_changed_.push_back(1);
  if (column_.size() < rows()) {
    values_.resize(offset(rows()));
    column_.resize(rows());
    targets_.resize(rows());
  }
  std::copy_n(values.data(), width_, &values_[offset(rows() - 1)]);
}

void Tableau::remove_row(int i) {
  if (i != rows() - 1) std::copy_n(row(rows() - 1), width_, &values_[offset(i)]);
  is_changed_[i] = 1;
  is_changed_.pop_back();
}

void Tableau::pivot(int i, int j) {
  double* const source = &values_[offset(i)];
  const double inverse = 1 / source[j];
  source[j] = -1;
  std::size_t blocks = 0;
  for (int start = 0; start < width_; start += kBlock) {
    double size = 0;
    for (int k = start; k < start + kBlock; ++k) source[k] *= -inverse;
    for (int k = start; k < start + kBlock; ++k) size += std::abs(source[k]);
    offsets_[blocks] = start;
    blocks += size != 0;
  }

  std::size_t count = 0;
  const int height = rows();
  for (int k = 0; k < height; ++k) {
    const bool is_hit = column_[k] != 0;
    targets_[count] = {&values_[offset(k)], column_[k]};
    count += is_hit && k != i;
    is_changed_[k] |= is_hit;
  }
  const std::span<const ScaledRow> targets(targets_.data(), count);
  kernels_.eliminate(targets, source, {offsets_.data(), blocks});
  for (const ScaledRow& target : targets) target.values[j] = target.factor * inverse;
  work_ += 20 + width_ + 2 * height + static_cast<Work>(count * (2 + 2 * blocks));
}

void Tableau::save() {
  saved_rows_ = rows();
  if (saved_.size() < offset(rows())) saved_.resize(offset(rows()));
  for (int i = 0; i < rows(); ++i) {
    if (!is_changed_[i]) continue;
    std::copy_n(row(i), width_, &saved_[offset(i)]);
    is_changed_[i] = 0;
    work_ += 5 + width_ / 4;
  }
}

void Tableau::restore() {
  is_changed_.resize(saved_rows_, 1);
  for (int i = 0; i < rows(); ++i) {
    if (!is_changed_[i]) continue;
    std::copy_n(&saved_[offset(i)], width_, &values_[offset(i)]);
    is_changed_[i] = 0;
    work_ += 5 + width_ / 4;
  }
}

}  // namespace infimum::lp
