// The data of a linear program, which the engines and the safe bound read:
//
//   minimize c'x  subject to  sides_i.lower <= a_i'x <= sides_i.upper,  x in a box.
#pragma once

#include <cstdint>
#include <span>
#include <tuple>
#include <vector>

#include "interval/interval.h"

namespace infimum::lp {

/// A row's handle. It stays valid until the row is removed, and is small: handles are reused.
enum class Row : std::int32_t {};

constexpr int index(Row row) { return static_cast<int>(row); }

struct Entry {
  std::int32_t column;
  double value;

  friend bool operator==(Entry, Entry) = default;
  static auto fields(auto& self) { return std::tie(self.column, self.value); }
};

struct Multiplier {
  Row row;
  double value;
};

/// Coefficients of consecutive columns, which someone else stores.
struct Stretch {
  int first_column = 0;
  std::span<const double> values = {};
};

struct Constraint {
  Stretch stretch;
  std::vector<Entry> entries;
  Interval sides;
  bool is_present = false;

  int size() const { return static_cast<int>(stretch.values.size() + entries.size()); }

  /// Calls visit(column, value) for each coefficient.
  template <class Visit>
  void for_each(Visit visit) const {
    int column = stretch.first_column;
    for (const double value : stretch.values) visit(column++, value);
    for (const Entry& entry : entries) visit(entry.column, entry.value);
  }
};

struct Problem {
  Box box;
  std::vector<double> costs;
  std::vector<Constraint> constraints;  ///< By handle, so with gaps where rows were removed.
  int rows = 0;
  std::int64_t nonzeros = 0;

  int columns() const { return static_cast<int>(box.size()); }
  int handles() const { return static_cast<int>(constraints.size()); }
  const Constraint& operator[](Row row) const { return constraints[index(row)]; }

  /// The variables of the simplex method are the columns, then one slack a_i'x for each handle.
  int slack(Row row) const { return columns() + index(row); }
  bool is_slack(int variable) const { return variable >= columns(); }
  Row row_of(int slack) const { return Row{slack - columns()}; }
  Interval bounds(int variable) const {
    return is_slack(variable) ? constraints[variable - columns()].sides : box[variable];
  }
};

}  // namespace infimum::lp
