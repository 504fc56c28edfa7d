#pragma once

#include "relax/separators/separator.h"

namespace infimum::relax {

/// scale * x + offset, for one column x.
struct Leg {
  int column = 0;
  Interval scale = 1.0;
  Interval offset = 0.0;

  double at(std::span<const double> point) const { return scale.middle() * point[column] + offset.middle(); }
  Interval over(const Box& box) const { return scale * box[column] + offset; }

  void add_to(CutBuilder& builder, Interval factor) const {
    builder.add(column, factor * scale);
    builder.add_constant(factor * offset);
  }
};

}  // namespace infimum::relax
