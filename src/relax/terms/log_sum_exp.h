// result = log(sum of exp(z_k)), which is convex.
//
// From below: for any shares p in the simplex it is at least p.z - sum p_k log p_k, with equality at the
// softmax. From above: it increases in each z_k, with a slope that is at least its share where z_k is least
// and the others are greatest.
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
  Work cost() const override { return 3 * kPlainCost * static_cast<Work>(operands().size()); }

 private:
  Interval range(const Box& box) const;
  bool tangent(std::span<const double> anchor, Cut& cut) const;
  bool cap(const Box& box, Cut& cut) const;
};

}  // namespace infimum::relax
