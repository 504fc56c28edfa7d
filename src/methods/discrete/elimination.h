// Minimizes a sum of tables by eliminating one choice at a time (Bertele and Brioschi, 1972).
//
// The tables that mention a choice are added up and minimized over it, which leaves one table over its
// neighbours. The work is exponential in the most neighbours that a choice has by its turn, and in nothing
// else. That suits chains, bands and grids, whose LP relaxations are large and weak.
#pragma once

#include <optional>
#include <vector>

#include "methods/discrete/network.h"
#include "support/deadline.h"

namespace infimum::discrete {

struct Schedule {
  std::vector<int> order;
  /// Table entries to be read, and to be stored.
  double reads = 0;
  double entries = 0;
};

/// An order that adds few new neighbours at each step. Nothing if it would read more than `most_reads`
/// entries.
std::optional<Schedule> schedule(std::span<const int> sizes, const std::vector<std::vector<int>>& scopes,
                                 double most_reads);

struct Minimum {
  /// At most the least sum, rounding allowed for.
  double bound;
  std::vector<int> options;
};

/// Nothing if the deadline passes.
std::optional<Minimum> eliminate(std::span<const int> sizes, std::vector<Table> tables,
                                 std::span<const int> order, const Deadline& deadline);

}  // namespace infimum::discrete
