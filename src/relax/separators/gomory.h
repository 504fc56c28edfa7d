// Gomory's mixed-integer cuts, made safe as by Cook, Dash, Fukasawa and Goycoolea (2009).
//
// The tableau row of a fractional integer supplies multipliers, which may be anything. The rows are combined
// in intervals into sum a_j v_j <= b over distances v_j >= 0 from bounds. With f_j and f the fractional parts
// of a_j and b, mixed-integer rounding gives
//
//   sum over whole v_j of (floor(a_j) + max(f_j - f, 0) / (1 - f)) v_j
//     + sum over the others of min(a_j, 0) / (1 - f) v_j <= floor(b).
#pragma once

#include "relax/lifting/lifted.h"
#include "relax/separators/separator.h"

namespace infimum::relax {

/// Null if the problem has no integers.
std::unique_ptr<Separator> make_gomory_separator(const Lifted& lifted);

}  // namespace infimum::relax
