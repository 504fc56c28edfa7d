// A linear program that is changed a little and solved again, millions of times:
//
//   minimize c'x  subject to  sides_i.lower <= a_i'x <= sides_i.upper,  x in a box.
//
// No status of a solve is trusted. What a caller may rely on comes from `safe_bound` and `infeasibility`,
// which recompute a bound from whatever dual vector the engine returned (Neumaier and Shcherbina, 2004).
#pragma once

#include <cstdint>
#include <span>

#include "interval/interval.h"
#include "support/deadline.h"
#include "support/work.h"

namespace infimum::lp {

/// Safe bounds hold for every program whose coefficients, sides and costs are within this relative distance
/// of the stored ones. That covers the rounding of decimal data and of a few folded products.
inline constexpr double kDataError = 0x1p-48;

/// A row's handle. It stays valid until the row is removed, and is small: handles are reused.
enum class Row : std::int32_t {};

struct Entry {
  std::int32_t column;
  double value;
};

struct Multiplier {
  Row row;
  double value;
};

enum class Status : std::uint8_t {
  optimal,
  infeasible,
  unbounded,
  cut_off,  ///< The dual objective passed `Limits::cutoff`.
  stopped,  ///< The pivots or the time ran out.
  failed,
};

struct Limits {
  double cutoff = kInfinity;
  std::int64_t pivots = INT64_MAX;
  const Deadline* deadline = nullptr;
};

/// Every feasible x has c'x >= value - leak * (the sum of |x_j| over the columns without both bounds).
/// So `value` is a proven bound if `leak` is 0, and a bound by ordinary tolerances if `leak` is tiny.
struct SafeBound {
  double value = -kInfinity;
  double leak = 0;
};

class Program {
 public:
  /// Starts with free columns, no rows and no costs. The engine is chosen by size and density.
  explicit Program(int columns);

  int columns() const;
  int rows() const;

  void set_bounds(int column, Interval bounds);
  /// Sets the bounds of all columns; those that do not change cost nothing.
  void set_bounds(std::span<const Interval> box);
  void set_objective(std::span<const Entry> costs);

  /// No column may occur twice among the entries.
  Row add_row(std::span<const Entry> entries, Interval sides);
  /// The new row takes the old one's place in the basis, so a small change leaves few pivots to do.
  void replace_row(Row row, std::span<const Entry> entries, Interval sides);
  void set_sides(Row row, Interval sides);
  /// Costs next to nothing unless the row is binding.
  void remove_row(Row row);
  std::span<const Entry> entries(Row row) const;
  Interval sides(Row row) const;

  /// Starts from the last basis, with the dual or the primal method as the changes demand.
  Status solve(const Limits& limits = {});

  /// The engine's last point and objective: estimates.
  std::span<const double> point() const;
  double objective() const;
  double dual(Row row) const;
  /// True if the row's slack is not basic.
  bool is_binding(Row row) const;
  bool is_basic(int column) const;

  /// Valid after any status; -infinity if the duals prove nothing.
  SafeBound safe_bound();
  /// Encloses the reduced costs r behind the last `safe_bound`. If its leak is 0, a feasible x has
  /// c'x >= value + r_j.lower * (x_j - lower_j) where r_j.lower > 0, and likewise at the upper bound.
  std::span<const Interval> reduced_costs() const;
  /// After `Status::infeasible`: the safe bound on the objective 0 along the engine's dual ray, scaled to a
  /// largest multiplier of about 1. A positive value proves that there is no feasible point, up to the leak.
  SafeBound infeasibility();
  /// The nonzero multipliers behind the last `safe_bound` or `infeasibility`.
  std::span<const Multiplier> multipliers() const;

  /// For a basic column: the combination of rows that is 1 on it and 0 on the other basic columns.
  std::span<const Multiplier> tableau_multipliers(int column);

  /// Remembers bounds and basis, so that `restore` can undo trial solves any number of times. Rows must not be
  /// added, replaced or removed in between.
  void save();
  void restore();

  std::int64_t pivots() const;
  Work work() const;
};

}  // namespace infimum::lp
