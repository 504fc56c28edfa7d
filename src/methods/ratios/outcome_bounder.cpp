#include "methods/ratios/outcome_bounder.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "methods/ratios/descent.h"
#include "methods/ratios/envelope.h"

namespace infimum::ratios {
namespace {

// An end of a range gets no LP if a point has been seen within this share of it.
constexpr double kLeastShrink = 0.05;
// Ranges are shrunk again while that closes this share of the gap.
constexpr double kLeastGain = 0.3;
// A split lies this share of the way from the middle to the relaxation's point.
constexpr double kTowardPoint = 0.5;
// Down to this depth a descent starts from every relaxed optimum; below, only from a new best point.
constexpr int kDescentDepth = 1;
// Relative to its size: a narrower range is not worth splitting, since the bound's error is all rounding.
constexpr double kNarrowestOutcome = 1e-12;

/// A box has a denominator's range, then its ratio's, for each ratio in turn.
int d_place(int k) { return 2 * k; }
int t_place(int k) { return 2 * k + 1; }

/// How far the envelope may lie below the ratio, within a factor.
double worst_error(const Box& box, int k) {
  const Interval d = box[d_place(k)];
  return d.width() * box[t_place(k)].width() / (d.lower + d.upper);
}

class OutcomeBounder final : public Bounder {
 public:
  OutcomeBounder(const RatioProgram& program, Polytope& polytope)
      : program_(program),
        polytope_(polytope),
        count_(static_cast<int>(program.objective.ratios.size())),
        envelope_(program, polytope.deadline()),
        order_(count_) {}

  Node root() override { return {}; }
  Work work() const override { return polytope_.lp().work() + envelope_.work(); }
  Word layout() override { return program_.layout(); }

  void process(Node& node, Context& context) override {
    if (node.box.empty() && !start(node, context)) return;
    for (int k = 0; k < count_; ++k) load(node.box, k);
    for (double gap = kInfinity;;) {
      if (!bound(node, context)) return;
      const double previous = std::exchange(gap, context.cutoff() - node.bound);
      if (!(gap < (1 - kLeastGain) * previous)) break;
      if (!shrink(node.box, context)) {
        node.bound = kInfinity;
        return;
      }
    }
    branch(node, context);
  }

 private:
  /// Finds the ranges on the polytope, and a first point. False if that is the end of the node.
  bool start(Node& node, Context& context) {
    Box box;
    for (const Ratio& term : program_.objective.ratios) {
      const Denominator& divisor = program_.denominators[term.denominator];
      const Interval n = intersect(term.numerator.range(program_.box), polytope_.range(term.numerator));
      const Interval d = intersect(divisor.range, polytope_.range(divisor.function));
      if (n.is_empty() || d.is_empty()) node.bound = kInfinity;
      if (n.is_empty() || d.is_empty() || context.deadline().passed()) return false;
      box.insert(box.end(), {d, n / d});
    }
    node.box = std::move(box);
    descend_from(polytope_.point(), context);
    return true;
  }

  void load(const Box& box, int k) { envelope_.set_ranges(k, box[d_place(k)], box[t_place(k)]); }

  /// False if that is the end of the node.
  bool bound(Node& node, Context& context) {
    node.bound = std::max(node.bound, envelope_.least_objective(context.cutoff()));
    seen_.assign(node.box.size(), Interval::none());
    note_point(context);
    if (envelope_.has_point() && node.depth <= kDescentDepth) descend_from(envelope_.point(), context);
    return node.bound < context.cutoff() && !context.deadline().passed();
  }

  void note_point(Context& context) {
    if (!envelope_.has_point()) return;
    for (int k = 0; k < count_; ++k) {
      seen_[d_place(k)] = hull(seen_[d_place(k)], envelope_.denominator(k));
      seen_[t_place(k)] = hull(seen_[t_place(k)], envelope_.ratio(k));
    }
    if (envelope_.value() < context.best() && context.offer(envelope_.point()))
      descend_from(envelope_.point(), context);
  }

  void descend_from(std::span<const double> start, Context& context) {
    point_.assign(start.begin(), start.end());
    descend(program_, polytope_, point_);
    if (program_.value(point_) < context.best()) context.offer(point_);
  }

  /// The worst ratio goes first, so that the others gain from it. False if nothing is left.
  bool shrink(Box& box, Context& context) {
    envelope_.set_cutoff(context.cutoff_for_reduction());
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::stable_sort(order_, std::greater(), [&](int k) { return worst_error(box, k); });
    for (const int k : order_) {
      if (context.deadline().passed()) break;
      for (const double sign : {1, -1}) {
        if (!shrink_end(box, k, t_place(k), sign, context) || !shrink_end(box, k, d_place(k), sign, context))
          return false;
      }
      load(box, k);
    }
    return true;
  }

  /// Raises the lower end of sign * range.
  bool shrink_end(Box& box, int k, int place, double sign, Context& context) {
    const Interval range = sign * box[place];
    const double seen = seen_[place].is_empty() ? range.upper : range.clamp((sign * seen_[place]).lower);
    if (seen - range.lower <= kLeastShrink * range.width()) return true;
    const double guess = sign * Interval(range.lower, seen).middle();
    const double least = place == d_place(k)
                             ? envelope_.least_denominator(k, sign)
                             : envelope_.least_ratio(k, sign, guess, box[d_place(k)], box[place]);
    if (least > range.upper) return false;
    box[place] = sign * intersect(range, Interval::at_least(least));
    note_point(context);
    return true;
  }

  void branch(const Node& node, Context& context) const {
    int best = -1;
    double highest = 0;
    for (int k = 0; k < count_; ++k) {
      const Interval t = node.box[t_place(k)];
      const double error = envelope_.has_point() ? envelope_.ratio(k) - envelope_.relaxed_ratio(k) : 0;
      const double score = std::max(error, 0.0) + worst_error(node.box, k);
      if (score > highest && t.is_bounded() && t.width() > kNarrowestOutcome * t.magnitude()) {
        highest = score;
        best = k;
      }
    }
    // The envelope is exact to rounding, so the fault lies with the LP.
    if (highest <= kNarrowestOutcome * std::abs(node.bound) && node.bound > -kInfinity) best = -1;
    if (best < 0) return context.give_up(kRoundingLimit);
    const Interval t = node.box[t_place(best)];
    const double point = envelope_.has_point() ? t.clamp(envelope_.relaxed_ratio(best)) : t.middle();
    const double split = t.clamp(kTowardPoint * point + (1 - kTowardPoint) * t.middle());
    const Interval low(t.lower, split);
    const Interval high(split, t.upper);
    context.add_child(node).box[t_place(best)] = point < split ? low : high;
    context.add_child(node).box[t_place(best)] = point < split ? high : low;
  }

  const RatioProgram& program_;
  Polytope& polytope_;
  int count_;
  Envelope envelope_;
  Box seen_;  ///< The outcomes of the LP points since the last bound.
  std::vector<int> order_;
  std::vector<double> point_;
};

}  // namespace

std::unique_ptr<Bounder> make_outcome_bounder(const RatioProgram& program, Polytope& polytope) {
  return std::make_unique<OutcomeBounder>(program, polytope);
}

}  // namespace infimum::ratios
