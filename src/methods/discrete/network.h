// A problem in small integers, as a sum of tables that each depend on a few choices.
#pragma once

#include <optional>
#include <vector>

#include "model/flatten.h"
#include "model/problem.h"
#include "support/deadline.h"

namespace infimum::discrete {

/// A cost for each combination of some choices, the first of them varying fastest.
struct Table {
  std::vector<int> scope;
  std::vector<double> costs;
};

class Network {
 public:
  /// Nothing unless every variable is an integer with few values, apart from one that stands for the
  /// objective.
  static std::optional<Network> of(const Problem& problem);

  /// How many options each choice has. A choice is an integer's value, or which of some binaries is the 1.
  const std::vector<int>& sizes() const { return sizes_; }
  std::vector<std::vector<int>> scopes() const;
  int nonlinear_parts() const { return nonlinear_parts_; }

  /// Their sum is at most the value to minimize, and infinite where a constraint fails. Nothing if the
  /// deadline passes.
  std::optional<std::vector<Table>> tabulate(const Deadline& deadline) const;
  /// The problem's variables for these options.
  std::vector<double> point(std::span<const int> options) const;

 private:
  /// A weighted part of the objective, or a constraint.
  struct Factor {
    std::vector<NodeId> nodes;  ///< All that it depends on, itself last.
    std::vector<int> scope;
    Interval weight;
    std::optional<Interval> sides;
  };

  explicit Network(const Problem& problem) : problem_(&problem), box_(problem.box()) {}

  bool add_choices(Flattener& flattener, std::vector<char>& absorbed);
  bool add_objective(Flattener& flattener, std::vector<char>& absorbed);
  bool add_parts(const FlatSum& sum, Interval weight);
  bool add_factor(NodeId root, Interval weight, std::optional<Interval> sides);
  double value(int variable, int option) const;
  double cost(const Factor& factor, std::span<const int> options, std::vector<Interval>& values) const;

  const Problem* problem_;
  Box box_;
  std::vector<int> sizes_;
  std::vector<int> choice_of_;
  std::vector<int> option_of_;  ///< For a binary among alternatives: the option that sets it. Else -1.
  std::vector<Factor> factors_;
  Interval constant_ = 0.0;
  int nonlinear_parts_ = 0;

  /// The objective variable, if any, and the constraint that it meets with equality.
  int objective_variable_ = -1;
  NodeId objective_body_ = 0;
  double objective_side_ = 0;
  double objective_weight_ = 0;
};

}  // namespace infimum::discrete
