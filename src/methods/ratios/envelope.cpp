#include "methods/ratios/envelope.h"

#include <array>

namespace infimum::ratios {
namespace {

// Dinkelbach's method stops when it could gain only this share of the ratio's range, or after so many steps.
constexpr double kCloseEnough = 0.03;
constexpr int kMostSteps = 4;

}  // namespace

Envelope::Envelope(const RatioProgram& program, const Deadline* deadline)
    : columns_(program.columns()),
      ratios_(static_cast<int>(program.objective.ratios.size())),
      polytope_(program, 1 + 3 * ratios_, deadline) {
  polytope_.lift(linear_column(), program.objective.linear);
  costs_.push_back({linear_column(), 1});
  for (int k = 0; k < ratios_; ++k) {
    const Ratio& term = program.objective.ratios[k];
    polytope_.lift(n_column(k), term.numerator);
    polytope_.lift(d_column(k), program.denominators[term.denominator].function);
    costs_.push_back({t_column(k), 1});
  }
  cutoff_row_ = lp().add_row(costs_, Interval::entire());
  for (int k = 0; k < 2 * ratios_; ++k) planes_.push_back(lp().add_row({}, Interval::entire()));
}

void Envelope::set_ranges(int k, Interval d, Interval t) {
  lp().set_bounds(n_column(k), t * d);
  lp().set_bounds(d_column(k), d);
  lp().set_bounds(t_column(k), t);
  const auto set_plane = [&](lp::Row row, double at_d, double at_t) {
    const std::array<lp::Entry, 3> entries{{{t_column(k), at_d}, {d_column(k), at_t}, {n_column(k), -1}}};
    lp().replace_row(row, entries, Interval::at_least(multiply_down(at_d, at_t)));
  };
  set_plane(planes_[2 * k], d.upper, t.lower);
  set_plane(planes_[2 * k + 1], d.lower, t.upper);
}

double Envelope::least_objective(double cutoff) {
  set_cutoff(kInfinity);
  lp().set_objective(costs_);
  status_ = polytope_.solve(cutoff);
  return polytope_.proven_bound(status_);
}

double Envelope::least_denominator(int k, double sign) {
  status_ = polytope_.solve(std::array{lp::Entry{d_column(k), sign}});
  return polytope_.proven_bound(status_);
}

/// For any guess, t = guess + (n - guess * d) / d, whose numerator an LP bounds. That is exact when the guess
/// is right, and the ratio at the LP's point is a better guess (Dinkelbach, 1967).
double Envelope::least_ratio(int k, double sign, double guess, Interval d, Interval t) {
  for (int step = 1;; ++step) {
    status_ =
        polytope_.solve(std::array{lp::Entry{n_column(k), sign}, lp::Entry{d_column(k), -sign * guess}});
    const double excess = sign * (at(n_column(k)) - guess * denominator(k));
    const double loss = excess / denominator(k) - excess / (excess > 0 ? d.upper : d.lower);
    if (!has_point() || !(loss > kCloseEnough * t.width()) || step == kMostSteps) break;
    guess = t.clamp(ratio(k));
  }
  const double excess = polytope_.proven_bound(status_);
  return std::isinf(excess) ? excess : (sign * guess + excess / d).lower;
}

double Envelope::value() const {
  double sum = at(linear_column());
  for (int k = 0; k < ratios_; ++k) sum += ratio(k);
  return sum;
}

}  // namespace infimum::ratios
