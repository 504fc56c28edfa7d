// Chooses where to split a box.
//
// A fractional integer comes first, by pseudocosts, which trial solves start off. Otherwise each violated
// term blames its operands by what the violation costs the bound, and each column passes its blame on to the
// columns that define it, by their share in its width. So a sum of many variables is split itself, which
// makes low-rank problems cheap, while a variable on which everything hangs collects the blame of all.
#pragma once

#include <optional>
#include <vector>

#include "model/problem.h"
#include "relax/relaxation.h"
#include "search/bounder.h"

namespace infimum::relax {

struct Split {
  struct Child {
    Interval range;
    /// What the gain in the bound is expected to be proportional to; 0 if there is nothing to learn from it.
    double distance = 0;
    double bound = -kInfinity;
  };

  int column;
  /// The first is searched first.
  std::array<Child, 2> children;
};

class Brancher {
 public:
  Brancher(const Problem& problem, const Lifted& lifted, const Structure& structure, Relaxation& relaxation);

  void set_root(const Box& box) { root_ = box; }

  bool has_fractional_integer(std::span<const double> point) const;
  /// The split of a fractional integer. Trial solves may narrow the domain instead: then there is none.
  std::optional<Split> split_integer(Domain& domain, double bound, Context& context);

  /// Scores the columns at the relaxation's point. False if no term blames any.
  bool assign_blame(const Box& box, bool all_sides);
  /// The most blamed columns, at most `count`.
  std::span<const int> most_blamed(std::size_t count);
  std::optional<Split> split_blamed(const Box& box);
  /// For a box without a telling point: its widest column that is an integer or in a term.
  std::optional<Split> split_widest(const Box& box) const;

  /// Records what a child gained on its parent's bound.
  void learn(int column, bool up, double distance, double gain);

 private:
  struct Average {
    double sum = 0;
    double count = 0;
  };

  double pseudocost(int column, bool up) const;
  double integer_score(int column, double value) const;
  double relative_width(int column, const Box& box) const;
  void blame_term(const Term& term, double blame, const Box& box);
  void pass_blame_on(const Box& box);
  Split split_at(int column, double value, const Box& box) const;

  const Problem& problem_;
  const Lifted& lifted_;
  const Structure& structure_;
  Relaxation& relaxation_;
  Box root_;
  std::vector<int> integers_;
  std::vector<std::array<Average, 2>> gains_;
  std::array<Average, 2> integer_gains_;
  Average spatial_gains_;
  std::vector<double> sensitivities_;
  std::vector<double> blame_;
  std::vector<double> scores_;
  std::vector<const Term*> accuser_;
  std::vector<int> ranked_;
  std::vector<double> point_;
  Work trial_work_ = 0;
};

}  // namespace infimum::relax
