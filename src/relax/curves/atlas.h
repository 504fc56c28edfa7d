// Where a curve is convex and where concave, proven by enclosing its second derivative.
//
// The line is cut into pieces. Those whose shape is still unknown, as around an inflection, are bisected only
// when a box comes that is small enough for them to matter. What is learnt holds for the whole search.
#pragma once

#include <span>
#include <vector>

#include "relax/curves/curve.h"
#include "relax/cut.h"

namespace infimum::relax {

struct Piece {
  Interval span;
  /// Enclosures over the span. The value is empty where the curve is undefined throughout.
  Jet<Interval> jet;
  /// A point of the span, and the value there: the centre of a mean value form.
  double centre;
  Interval centre_value;

  /// True if the curve, or from above its negative, is convex.
  bool is_convex(Side side) const {
    return side == Side::under ? jet.curvature.lower >= 0 : jet.curvature.upper <= 0;
  }
  bool is_known() const { return is_convex(Side::under) || is_convex(Side::over) || jet.value.is_empty(); }
};

class Atlas {
 public:
  explicit Atlas(Curve curve);

  const Curve& curve() const { return curve_; }
  /// The pieces that cover x, from left to right. They last until the next call.
  std::span<const Piece> cover(Interval x);

 private:
  Piece survey(Interval span) const;
  std::span<const Piece> overlapping(Interval x) const;
  bool is_too_coarse(const Piece& piece, Interval x, double tolerance) const;
  void refine(Interval x);
  void append(const Piece& piece);

  Curve curve_;
  std::vector<Piece> pieces_;
  Interval last_refined_ = Interval::none();
  std::vector<Piece> pending_;
  std::vector<Piece> refined_;
};

}  // namespace infimum::relax
