// Reads .nl files, text or binary. Written here because the AMPL solver library keeps global state and ends
// the process on an error.
#pragma once

#include "formats/input.h"
#include "formats/nl/header.h"
#include "model/problem.h"

namespace infimum::formats::nl {

/// Fills an empty problem. Names come from the .col and .row files beside the source, if they are there.
Header read(Input& input, const Source& source, Problem& problem);

}  // namespace infimum::formats::nl
