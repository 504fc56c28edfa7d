// At a witness, a requirement is a disjunction: g <= 0, or some slack is negative. Branches that cannot hold
// anywhere in a box are left out, so that in a small box most witnesses give one smooth constraint or none.
#pragma once

#include <vector>

#include "methods/semi_infinite/requirement.h"

namespace infimum::semi_infinite {

/// A piece of a requirement at a witness, over a box of the variables.
struct Branch {
  int piece;
  NodeId node;
  Interval range = Interval::entire();
  bool defined = true;
};

/// What a witness does in a box.
enum class Role : std::uint8_t {
  idle,         ///< It cuts off nothing.
  constraint,   ///< One branch is left, or none.
  disjunction,  ///< Several are.
  dormant,  ///< Several are, and one may be undefined where another holds, so their minimum is no relaxation.
};

inline bool is_undecided(Role role) { return role == Role::disjunction || role == Role::dormant; }

/// Leaves the branches that may hold. A feasible point of the box makes one of them at most 0.
Role sift(const Graph& graph, const Requirement& requirement, std::vector<Branch>& branches);

}  // namespace infimum::semi_infinite
