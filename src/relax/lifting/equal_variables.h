// Flow sheets name one stream twice and equate the names. With one name, their products share a column.
#pragma once

#include "model/flatten.h"
#include "model/problem.h"

namespace infimum::relax {

/// True for a multiple of one node minus another.
bool is_difference(const FlatSum& sum);

/// For each variable, the one that stands in for it, mostly itself. That one's bounds become those of both.
std::vector<int> find_equal_variables(const Problem& problem, Box& box);

}  // namespace infimum::relax
