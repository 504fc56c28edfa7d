// The factorization L D L' of a sparse symmetric matrix whose pattern stays while its values change.
//
// The order of the pivots is chosen once, for sparsity alone. That is sound for the quasidefinite matrices of
// regularized Newton steps (Vanderbei, 1995), and the signs in D give the inertia. Written here because
// Eigen's cannot skip the rows and columns that an active set has zeroed, nor stop at a deadline.
#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "model/derivatives.h"
#include "support/deadline.h"

namespace infimum::local {

class Ldl {
 public:
  /// Cells may lie in either triangle and may repeat; the diagonal is always there. False, with nothing
  /// large allocated, if one factorization would cost more than `limit`.
  bool arrange(int size, std::span<const Cell> cells, Work limit);

  /// For a matrix of this diagonal plus a value in each cell. Returns the number of negative pivots, or
  /// nothing if a pivot vanished or the deadline passed.
  std::optional<int> factor(std::span<const double> diagonal, std::span<const double> values,
                            const Deadline& deadline);
  /// Replaces a right-hand side with the solution.
  void solve(std::span<double> vector);

  /// The work since the last call.
  Work take_work() { return std::exchange(work_, 0); }

 private:
  /// An entry of L, as seen from its row.
  struct RowEntry {
    int column;
    int place;
  };

  void order(int size, std::span<const Cell> cells);
  /// Calls `visit(row, column)` for each entry of L below the diagonal, row by row.
  template <class Visit>
  void for_each_entry(std::span<const int> starts, std::span<const Cell> lower, Visit visit) const;
  void subtract_column(RowEntry entry);

  int size_ = 0;
  std::vector<int> position_;  ///< Of each row in the order of the pivots.
  std::vector<int> starts_;    ///< Of each column, whose first place holds the pivot.
  std::vector<int> rows_;
  std::vector<double> values_;
  std::vector<int> row_starts_;
  std::vector<RowEntry> row_entries_;
  std::vector<int> place_of_cell_;
  std::vector<double> dense_;
  Work work_ = 0;
};

}  // namespace infimum::local
