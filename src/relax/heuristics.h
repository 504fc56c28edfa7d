// Turns the LP's points into feasible ones: by rounding, by polishing, and now and then by a local solve.
#pragma once

#include <vector>

#include "local/solver.h"
#include "relax/propagator.h"
#include "search/bounder.h"

namespace infimum::relax {

class Heuristics {
 public:
  Heuristics(const Problem& problem, const Lifted& lifted, Propagator& propagator);

  /// Local solves stay within this box, which must hold every feasible point.
  void set_root(const Box& box) { root_ = box; }

  /// From the user's starting values, if there are any.
  void try_start(Context& context);
  /// For a point that satisfies the relaxed terms, or nearly: polishes and offers it.
  void try_exact(std::span<const double> point, Context& context);
  /// For any point of a box. Does as much as its share of `all_work` allows.
  void try_near(std::span<const double> point, const Box& box, Work all_work, Context& context);
  /// For a box that cannot be split: offers a point even if it leans on the feasibility tolerance.
  void try_last(std::span<const double> point, const Box& box, Context& context);

  Work work() const { return local_.work() + work_; }

 private:
  bool is_whole(std::span<const double> point) const;
  void take(std::span<const double> point);
  bool round_by_propagation(std::span<const double> point, const Box& box, double cutoff);
  bool offer_if_clean(Assessment assessment, Context& context);
  bool polish(Context& context);
  bool optimize(Work budget, Context& context);

  const Problem& problem_;
  const Lifted& lifted_;
  Propagator& propagator_;
  PointCheck check_;
  LocalSolver local_;
  Domain rounding_;
  Box root_;
  std::vector<int> integers_;
  std::vector<int> order_;
  /// The candidate, and the box that fixes its integers.
  std::vector<double> point_;
  Box box_;
  Work work_ = 0;
  Work polish_work_ = 0;
  Work descent_work_ = 0;
  int failures_ = 0;  ///< Local solves since the last success.
};

}  // namespace infimum::relax
