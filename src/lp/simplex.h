// The dual and the primal simplex method for bounded variables, on a dictionary.
//
// The dual method prices by steepest edge, which a tableau gives exactly, and takes long steps by flipping
// bounds (Koberstein, 2005). The primal method prices by devex. Both choose pivots by the two-pass ratio test
// (Harris, 1973), and both perturb the problem when they stall, leaving it to their caller to undo that.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "lp/dictionary.h"
#include "lp/sketch.h"

namespace infimum::lp {

/// What one solve may spend, and how exact it must be. Tolerances are in units.
class Run {
 public:
  Run(const Limits& limits, const Problem& problem, const Effort& effort);

  double cutoff() const { return limits_.cutoff; }
  double primal_tolerance() const { return kPrimalTolerance * looseness_; }
  double dual_tolerance() const { return kDualTolerance * looseness_; }
  /// For a basis so ill-conditioned that its noise exceeds the tolerances.
  void loosen() { looseness_ *= 4; }

  /// Called before each pivot: why there must be no more, if so.
  std::optional<Status> end();

  /// A reproducible number in [1, 2).
  double random();

 private:
  // Two and three digits below the tightest gap that must be provable.
  static constexpr double kPrimalTolerance = 1e-11;
  static constexpr double kDualTolerance = 1e-12;

  const Limits& limits_;
  const Effort& effort_;
  std::int64_t first_pivot_;
  std::int64_t steps_left_;
  Work next_poll_;
  double looseness_ = 1;
  std::uint32_t seed_ = 1;
};

class DualSimplex {
 public:
  explicit DualSimplex(Dictionary& dictionary) : dictionary_(dictionary) {}

  /// Reaches a feasible point from any basis. It is optimal unless costs had to be shifted.
  Status solve(Run& run);
  bool has_shifted_costs() const { return has_shifted_costs_; }
  /// After `Status::infeasible`: the row that cannot reach its bounds.
  int infeasible_row() const { return leaving_; }

 private:
  struct Candidate {
    int position;
    double ratio;   ///< The dual step at which its reduced cost changes sign.
    double limit;   ///< The step at which it does so by more than the tolerance.
    double relief;  ///< How much it mends on the way to its other bound.
    double size;    ///< Its entry, in its unit.
  };

  double row_norm(int i);
  double tolerance(int i, const Run& run);
  int choose_row(const Run& run);
  void make_dual_feasible(Run& run);
  void perturb(Run& run);
  void collect_candidates(double direction, const Run& run);
  int bring_forward();
  const Candidate* choose_column(double violation);
  void step(const Candidate& entering, double direction);

  Dictionary& dictionary_;
  Sketch sketch_;
  bool has_sketch_ = false;
  std::vector<Candidate> candidates_;
  int count_ = 0;  ///< Of the candidates.
  int flips_ = 0;  ///< The first so many go to their other bound.
  int leaving_ = 0;
  bool has_shifted_costs_ = false;
};

class PrimalSimplex {
 public:
  explicit PrimalSimplex(Dictionary& dictionary) : dictionary_(dictionary) {}

  /// Goes from a feasible point to an optimal one, perhaps within widened bounds.
  Status solve(Run& run);
  bool has_widened_bounds() const { return has_widened_bounds_; }

 private:
  struct Blocker {
    int row;
    double step;  ///< At which it reaches its bound.
    double size;  ///< Its entry, in its unit.
  };

  int choose_column(const Run& run);
  const Blocker* choose_row(std::span<const double> column, double direction, double room, const Run& run);
  void update_weights(int i, int j);
  void perturb(Run& run);

  Dictionary& dictionary_;
  std::vector<double> weights_;  ///< Estimates of the squared lengths of the edges.
  std::vector<Blocker> blockers_;
  bool has_widened_bounds_ = false;
};

}  // namespace infimum::lp
