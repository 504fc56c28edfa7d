// Products with one row of a program, vectorized on its dense stretch.
#pragma once

#include <span>

#include "lp/problem.h"

namespace infimum::lp {

double activity(const Constraint& row, std::span<const double> point);
/// Adds factor * row to a sum for each column.
void add_row_to(std::span<double> sums, double factor, const Constraint& row);

}  // namespace infimum::lp
