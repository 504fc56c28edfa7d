// Which columns follow from which, and from which side each must be held.
//
// This steers cuts and branching, and proves nothing.
#pragma once

#include <vector>

#include "relax/lifting/lifted.h"

namespace infimum::relax {

class Structure {
 public:
  /// A column's value follows from earlier ones by a term, or else by a row.
  struct Definition {
    int column;
    const Term* term;
    const Row* row;
  };

  struct Sides {
    bool under = false;
    bool over = false;
  };

  /// `box` holds every feasible point. The structure is outdated by any change to the lifted problem.
  Structure(const Lifted& lifted, const Box& box);

  /// In an order of evaluation. A variable that an equation determines is among them.
  std::span<const Definition> definitions() const { return definitions_; }
  /// True if the relaxation could gain from having the column on this side of its true value: below it for
  /// `under`. An objective x^2 needs tangents, and never a secant.
  bool needs(int column, Side side) const { return (needs_[column] & bit(side)) != 0; }

  /// The same for each row's sum; of a row that defines a column, for the sum of its other entries.
  const std::vector<Sides>& row_needs() const { return row_needs_; }

  /// Sets the columns that are not variables from those that are.
  void complete(std::span<double> point) const;

 private:
  static std::uint8_t bit(Side side) { return side == Side::under ? 1 : 2; }

  void order_definitions(const Lifted& lifted);
  void find_needs(const Lifted& lifted, const Box& box);
  /// The column acts with this slope on something that must not be on `side` of its true value.
  void press(int column, Interval slope, Side side);
  void press_row(const Row& row, Sides sides, int except);
  void press_bounds(const Definition& definition, const Lifted& lifted);

  int variables_;
  std::vector<Definition> definitions_;
  /// The columns that stand for an inexact constant, with its likeliest value.
  std::vector<lp::Entry> constants_;
  std::vector<std::uint8_t> needs_;
  std::vector<Sides> row_needs_;
};

/// A row's coefficient of a column.
double coefficient(const Row& row, int column);

}  // namespace infimum::relax
