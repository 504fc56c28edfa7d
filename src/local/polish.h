// Gauss-Newton steps of least norm onto the constraints. Near a regular feasible point they converge
// quadratically; anywhere else they are soon given up, since the search has other points to try.
#pragma once

#include <optional>

#include "local/projection.h"

namespace infimum::local {

class Polisher {
 public:
  explicit Polisher(Functions& functions) : functions_(&functions) {}

  Assessment polish(std::span<double> point, std::span<const Interval> box, const Deadline& deadline);

 private:
  /// How the rows stand, measured by the last linearization.
  struct Residual {
    double norm = 0;        ///< Of the scaled violations.
    bool is_noise = true;   ///< No row is violated by more than its rounding error.
    bool is_exact = true;   ///< No inequality is violated at all.
    bool is_stuck = false;  ///< No free variable moves a violated row.
  };

  bool is_cheap() const;
  Residual residual() const;
  /// Moves along the projection's step if that lowers the residual from `norm`. Returns the new norm.
  std::optional<double> advance(std::span<double> point, std::span<const Interval> box, double norm,
                                Assessment& assessment);

  Functions* functions_;
  std::optional<Projection> projection_;
  std::vector<double> trial_;
};

}  // namespace infimum::local
