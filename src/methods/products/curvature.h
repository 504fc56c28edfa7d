// Which expressions of a log space are convex or concave, by the rules of composition.
#pragma once

#include <vector>

#include "model/problem.h"

namespace infimum::products {

struct Curvature {
  bool convex = true;
  bool concave = true;
};

/// By node. It knows log-sum-exp, exp, log, min and max; any other operation counts as neither.
std::vector<Curvature> curvatures(const Problem& problem);

/// For a problem that minimizes.
bool is_convex(const Problem& problem);

/// The ways in which an error in a node could make a point look better or more feasible than it is.
struct Exposure {
  bool too_low = false;
  bool too_high = false;
};

/// By node.
std::vector<Exposure> exposures(const Problem& problem);

/// Roughly the number of dimensions that a search must split: one for each operation that is not convex the
/// way it is exposed, and for such a log-sum-exp one less than its terms.
int count_nonconvex(const Problem& problem);

}  // namespace infimum::products
