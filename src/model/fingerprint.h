#pragma once

#include "model/problem.h"
#include "support/packing.h"

namespace infimum {

/// Tells one problem from another. Names, starting values and the order in which expressions were built make
/// no difference. Checkpoints hold it, so it must stay as it is.
Word fingerprint(const Problem& problem);

/// The same for each node of a graph.
Words fingerprints(const Graph& graph);

}  // namespace infimum
