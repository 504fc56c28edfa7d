// The condensed tableau T: basic variables = T * nonbasic variables. It has a row for each constraint and a
// column for each column of the program, so cuts come and go without changing its width.
//
// A pivot skips the rows with a zero in the pivot column and the blocks of zeros in the pivot row.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lp/kernels.h"
#include "support/work.h"

namespace infimum::lp {

class Tableau {
 public:
  Tableau(int columns, Work& work);

  int rows() const { return static_cast<int>(is_changed_.size()); }
  /// The number of columns, padded with zeros to whole blocks.
  int width() const { return width_; }

  /// Valid until the tableau changes.
  const double* row(int i) const { return &values_[offset(i)]; }
  /// Valid until the next call.
  std::span<const double> column(int j);

  void clear() { is_changed_.clear(); }
  void append_row(const Blocks& values);
  /// The last row takes its place.
  void remove_row(int i);

  /// Exchanges the variables of a row and a column. That column must be the last one asked for.
  void pivot(int i, int j);

  void save();
  void restore();

 private:
  std::size_t offset(int i) const { return static_cast<std::size_t>(i) * stride_; }

  const Kernels& kernels_ = kernels();
  Work& work_;
  int width_;
  int stride_;
  Blocks values_;
  std::vector<double> column_;
  std::vector<ScaledRow> targets_;
  std::vector<int> offsets_;

  Blocks saved_;
  int saved_rows_ = 0;
  std::vector<std::uint8_t> is_changed_;  ///< For each row: whether it may differ from the saved one.
};

}  // namespace infimum::lp
