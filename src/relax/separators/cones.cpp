#include "relax/separators/cones.h"

#include <map>

#include "interval/elementary.h"
#include "relax/separators/leg.h"
#include "relax/terms/product.h"
#include "relax/terms/square.h"
#include "relax/terms/univariate.h"

namespace infimum::relax {
namespace {

/// A row that misses being a cone by more than this, in squares, gives cuts too weak to pay.
constexpr double kLargestDeficit = 1e-8;
/// A smaller relative violation is lost in the LP's tolerance.
constexpr double kLeastConeViolation = 1e-7;
/// Of the two factors in a rotated cone's cut, which must not drift so far apart that the LP suffers.
constexpr double kLargestTilt = 1e4;

/// A column that equals weight * first * second + shift, for two legs that are not negative.
struct Apex {
  Leg first;
  Leg second;
  Interval weight = 1.0;
  Interval shift = 0.0;
};

/// The sum of weights * legs^2, plus a constant, is at most height * the apex's two legs.
struct Cone {
  std::vector<std::pair<double, Leg>> legs = {};
  double constant = 0;
  double height = 0;
  Apex apex = {};
};

class Cones final : public Separator {
 public:
  Cones(const Lifted& lifted, Box root) : root_(std::move(root)), builder_(lifted.columns()) {
    for (const auto& term : lifted.terms) note(*term);
    for (const Row& row : lifted.rows) {
      if (row.role == Row::Role::implied || squares_.empty() || apexes_.empty()) continue;
      for (const double sign : {1.0, -1.0}) find_cone(row, sign);
    }
  }

  bool is_empty() const { return cones_.empty(); }

  void separate(lp::Program& lp, const Box& /*box*/, std::vector<Cut>& cuts) override {
    const auto point = lp.point();
    for (const Cone& cone : cones_) {
      spend(20 + 5 * static_cast<Work>(cone.legs.size()));
      double squares = std::max(cone.constant, 0.0);
      for (const auto& [weight, leg] : cone.legs) squares += weight * leg.at(point) * leg.at(point);
      const double room = cone.height * cone.apex.first.at(point) * cone.apex.second.at(point);
      if (!(squares > 0 && std::isfinite(squares) && room < (1 - kLeastConeViolation) * squares)) continue;
      if (!build(cone, point, std::sqrt(squares), cuts.emplace_back())) cuts.pop_back();
    }
  }

 private:
  void note(const Term& term) {
    const int x = term.operands().front();
    if (const auto* square = dynamic_cast<const Square*>(&term)) {
      const Leg leg{x, square->scale(), square->offset()};
      squares_.emplace(term.result(), leg);
      const Interval range = leg.over(root_);
      const Leg turned{x, -leg.scale, -leg.offset};
      if (range.lower >= 0) apexes_.emplace(term.result(), Apex{leg, leg});
      if (range.upper <= 0) apexes_.emplace(term.result(), Apex{turned, turned});
    } else if (dynamic_cast<const Product*>(&term) != nullptr) {
      const int y = term.operands().back();
      if (root_[x].lower >= 0 && root_[y].lower >= 0) apexes_.emplace(term.result(), Apex{{x}, {y}});
    } else if (const auto* curve = dynamic_cast<const Univariate*>(&term)) {
      const std::optional<Curve::Outer> outer = curve->curve().outer();
      if (outer && outer->function.function == Function::sqrt && outer->scale.lower > 0) {
        const Leg root{term.result()};
        apexes_.emplace(x, Apex{root, root, 1.0 / outer->scale, -outer->offset / outer->scale});
      }
    }
  }

  /// For sign * row <= its side. What is neither a leg nor the apex counts at its least.
  void find_cone(const Row& row, double sign) {
    Interval constant = -(sign * row.sides).upper;
    if (std::isinf(constant.lower)) return;
    Cone cone;
    for (const auto [column, value] : row.entries) {
      const Interval weight = sign * exact_range(value, row.exact);
      if (weight.lower > 0 && squares_.contains(column)) {
        cone.legs.emplace_back(weight.lower, squares_.at(column));
      } else if (weight.upper < 0 && cone.height == 0 && apexes_.contains(column)) {
        cone.apex = apexes_.at(column);
        cone.height = (-weight * cone.apex.weight).upper;
        constant += weight * cone.apex.shift;
      } else {
        constant += weight * root_[column];
      }
    }
    cone.constant = constant.lower;
    if (cone.height > 0 && !cone.legs.empty() && cone.constant > -kLargestDeficit * cone.height)
      cones_.push_back(std::move(cone));
  }

  /// With h along the point's own legs, whose length is given.
  bool build(const Cone& cone, std::span<const double> point, double length, Cut& cut) {
    spend(100 * static_cast<Work>(cone.legs.size()));
    Interval squares = 0.0;
    for (const auto& [weight, leg] : cone.legs) {
      const double h = weight * leg.at(point) / length;
      leg.add_to(builder_, -h);
      squares += square(Interval(h)) / weight;
    }
    if (cone.constant > 0) {
      const double h = cone.constant / length;
      builder_.add_constant(-h);
      squares += square(Interval(h)) / cone.constant;
    }
    const double norm = sqrt(squares).upper;
    builder_.add_constant(norm * sqrt(Interval(std::max(-cone.constant, 0.0))));

    const auto& [first, second, weight, shift] = cone.apex;
    // The tangent at the point with both factors raised alike until it is on the cone.
    const double half_gap = 0.5 * (first.at(point) - second.at(point));
    const double mean = std::hypot(half_gap, length / std::sqrt(cone.height));
    const double tilt =
        std::clamp(std::sqrt((mean - half_gap) / (mean + half_gap)), 1 / kLargestTilt, kLargestTilt);
    const Interval half_height = 0.5 * norm * sqrt(Interval(cone.height));
    first.add_to(builder_, half_height * tilt);
    second.add_to(builder_, half_height / tilt);
    return builder_.finish(root_, cut);
  }

  Box root_;
  CutBuilder builder_;
  std::map<int, Leg> squares_;
  std::map<int, Apex> apexes_;
  std::vector<Cone> cones_;
};

}  // namespace

std::unique_ptr<Separator> make_cone_separator(const Lifted& lifted, const Box& root) {
  auto separator = std::make_unique<Cones>(lifted, root);
  return separator->is_empty() ? nullptr : std::move(separator);
}

}  // namespace infimum::relax
