// Products of powers whose exponents are positive and add up to at most 1, as in a Cobb-Douglas function.
// They are concave, though the terms that make them are not. For any point p > 0, the inequality of the means
// gives
//
//   prod v_k^(a_k) <= prod p_k^(a_k) * (sum a_k v_k / p_k + 1 - sum a_k).
#pragma once

#include "relax/lifting/lifted.h"
#include "relax/separators/separator.h"

namespace infimum::relax {

/// Null if no column is such a product. `root` must hold wherever the cuts are used.
std::unique_ptr<Separator> make_mean_separator(const Lifted& lifted, const Box& root);

}  // namespace infimum::relax
