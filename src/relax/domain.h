// The box of a node while it is being reduced. Every reduction passes through `restrict`.
#pragma once

#include <span>
#include <vector>

#include "interval/interval.h"

namespace infimum::relax {

/// True if a value computed in doubles misses the range by more than its rounding could explain.
bool is_far_outside(double value, Interval range);

class Domain {
 public:
  explicit Domain(std::vector<char> integer) : integer_(std::move(integer)) {}

  /// Starts on a box, with no changes noted.
  void load(const Box& box);
  const Box& box() const { return box_; }
  Interval operator[](int column) const { return box_[column]; }
  bool is_empty() const { return empty_; }

  /// Intersects a column with a range that holds at all points of interest. Gains too small to matter are
  /// ignored. False once the domain is empty; the box then keeps its last nonempty state.
  bool restrict(int column, Interval range) {
    return (range.lower <= box_[column].lower && range.upper >= box_[column].upper) ? !empty_
                                                                                    : narrow(column, range);
  }
  bool make_empty();

  /// The columns that have shrunk enough to be worth propagating, repeats included.
  std::span<const int> changed() const { return changed_; }
  void mark_changed(int column) { changed_.push_back(column); }
  void forget_changes() { changed_.clear(); }

  /// For finding invalid reductions: from now on, one that loses this point throws `std::logic_error`.
  void watch(std::span<const double> witness) { witness_ = witness; }
  /// True if there is a watched point, and the loaded box holds it.
  bool holds_witness() const { return holds_witness_; }

 private:
  bool narrow(int column, Interval range);

  std::vector<char> integer_;
  Box box_;
  std::vector<int> changed_;
  bool empty_ = false;
  std::span<const double> witness_;
  bool holds_witness_ = false;
};

}  // namespace infimum::relax
