// result = log(sum of exp(z_k)), which is convex.
//
// From below: for any shares p in the simplex it is at least p.z - sum p_k log p_k, with equality at the
// softmax. From above: with each exp(z_k) replaced by its secant it is concave, and so below its tangents.
// That error is of second order in the box's width. With one operand free, the secant is the envelope.
#pragma once

#include "relax/terms/term.h"

namespace infimum::relax {

class LogSumExp final : public Term {
 public:
  /// The operands, then the result.
  explicit LogSumExp(std::vector<int> columns) : Term(std::move(columns)) {}

  double value(std::span<const double> point) const override;
  void propagate(Domain& domain) const override;
  bool estimate(Side side, const Box& box, std::span<double> anchor, Cut& cut) const override;
  bool is_convex(Side side, const Box& /*box*/) const override { return side == Side::under; }
  Interval slope(int /*k*/, const Box& /*box*/) const override { return {0, 1}; }
  Work cost() const override { return 2 * kPlainCost * static_cast<Work>(operands().size()); }

 private:
  /// The largest of the operands' lower or upper ends.
  double largest(const Box& box, double Interval::*end) const;
  /// Encloses the sum of exp(end - shift) over the operands.
  Interval sum(const Box& box, double Interval::*end, double shift) const;
  bool tangent(std::span<const double> anchor, Cut& cut) const;
  bool secant(const Box& box, int free, Cut& cut) const;
  bool cap(const Box& box, std::span<const double> anchor, Cut& cut) const;
};

}  // namespace infimum::relax
