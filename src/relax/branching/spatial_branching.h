// Splits the column that is most to blame for the gap.
//
// Each violated term blames its operands: by what the LP's duals say that its violation costs, and, since
// duals mislead where the LP has many optima, by its share of all violations times the gap. Each column then
// passes its blame on to the columns that define it, by their share in its width. So a sum of many variables
// is split itself, which makes low-rank problems cheap, while a variable on which everything hangs collects
// the blame of all.
#pragma once

#include <optional>
#include <vector>

#include "relax/branching/pseudocosts.h"
#include "relax/branching/split.h"
#include "relax/relaxation.h"

namespace infimum::relax {

class SpatialBranching {
 public:
  SpatialBranching(const Lifted& lifted, const Structure& structure, const Relaxation& relaxation,
                   const Box& root, Pseudocosts rates);

  /// Widths are judged beside this box's.
  const Box& root() const { return root_; }
  void set_root(const Box& box) { root_ = box; }

  /// True if the relaxation's point violates a term in a way that cuts cannot mend.
  bool applies(const Box& box) const;
  /// Scores the columns at the relaxation's point, whose bound lacks `gap`. With `all_sides`, violations that
  /// should not matter count too. False if no column that can be split is to blame.
  bool assign_blame(const Box& box, double gap, bool all_sides);
  /// After `assign_blame`: at most `count` columns, the most blamed first, and the split of the first.
  std::span<const int> most_blamed(std::size_t count);
  Split choose(const Box& box);

  /// For a box without a telling point: its widest column that is an integer or in a term.
  std::optional<Split> choose_blindly(const Box& box) const;
  void learn(int column, bool up, double promise, double gain);

 private:
  struct Charge {
    const Term* term;
    double cost;
    double share;
  };

  bool needs_split(const Term& term, double excess, const Box& box) const;
  double relative_width(int column, const Box& box) const;
  void blame_operands(const Term& term, double blame, const Box& box);
  void pass_blame_on(const Structure::Definition& definition, const Box& box);
  double track_record(int column) const;

  const Lifted& lifted_;
  const Structure& structure_;
  const Relaxation& relaxation_;
  Box root_;
  Pseudocosts rates_;
  std::vector<double> sensitivities_;
  std::vector<Charge> charges_;
  std::vector<double> blame_;
  std::vector<double> scores_;
  std::vector<const Term*> accuser_;  ///< The term that blames a column most.
  std::vector<lp::Entry> inputs_;
  std::vector<int> ranked_;
};

}  // namespace infimum::relax
