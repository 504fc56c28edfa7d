// Odd-cycle inequalities for a graph of products (Padberg, 1989).
//
// With each column scaled to u in [0, 1], z_ij = u_i + u_j - 2 u_i u_j says whether two binaries differ.
// Around a cycle they differ an even number of times, so for an odd set F of its edges
//
//   sum over F of (1 - z) + sum over the others of z >= 1.
//
// The left side is linear in each u, so this holds between the corners too. A violated one is a short path
// between the two copies of a column in a doubled graph (Barahona and Mahjoub, 1986).
#pragma once

#include "relax/lifting/lifted.h"
#include "relax/separators/separator.h"

namespace infimum::relax {

/// Null if the products of bounded columns are too few for a cycle, or too many. `root` must hold wherever
/// the cuts are used.
std::unique_ptr<Separator> make_odd_cycle_separator(const Lifted& lifted, const Box& root);

}  // namespace infimum::relax
