// Where all the products of some columns x are lifted, as W, the matrix W - xx' is 0, so for any v and t
// v'Wv - 2t v'x + t^2 = (v'x - t)^2 >= 0. The eigenvectors of negative eigenvalues at the LP's point give
// violated cuts (Sherali and Fraticelli, 2002). They hold whatever the eigensolver's accuracy.
#pragma once

#include "relax/lifting/lifted.h"
#include "relax/separators/separator.h"

namespace infimum::relax {

/// Null if no two columns have all their products. `root` must hold wherever the cuts are used.
std::unique_ptr<Separator> make_semidefinite_separator(const Lifted& lifted, const Box& root);

}  // namespace infimum::relax
