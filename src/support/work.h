#pragma once

#include <cstdint>

namespace infimum {

/// Effort, counted from operations rather than read off a clock, so that decisions made by it repeat exactly.
/// A unit is meant to be about a nanosecond.
using Work = std::int64_t;

}  // namespace infimum
