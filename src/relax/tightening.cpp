#include "relax/tightening.h"

#include <utility>

namespace infimum::relax {
namespace {

/// An end that a point comes this close to, as a share of the width, is not worth an LP.
constexpr double kNearEnd = 0.02;

int end_of(int column, double sign) { return 2 * column + (sign > 0 ? 0 : 1); }

}  // namespace

void reduce_by_costs(const lp::Program& lp, double room, Domain& domain) {
  for (int j = 0; j < lp.columns(); ++j) {
    const Interval cost = lp.reduced_costs()[j];
    const Interval bounds = lp.bounds(j);
    if (cost.lower > 0 && cost.lower * bounds.width() > room) {
      domain.restrict(j, Interval::at_most(add_up(bounds.lower, divide_up(room, cost.lower))));
    } else if (cost.upper < 0 && -cost.upper * bounds.width() > room) {
      domain.restrict(j, Interval::at_least(add_down(bounds.upper, divide_down(room, cost.upper))));
    }
  }
}

void RangeTightener::tighten(std::span<const int> columns, Domain& domain, double cutoff, Work budget,
                             const Deadline& deadline) {
  lp::Program& lp = relaxation_.program();
  const Work end = lp.work() + budget;
  reached_.assign(2 * static_cast<std::size_t>(lp.columns()), 0);
  leaky_.clear();
  if (relaxation_.is_optimal()) note_reached_ends(columns, domain);
  std::optional<lp::Row> cutoff_row;
  if (cutoff < kInfinity)
    cutoff_row = lp.add_row(lifted_.costs, Interval::at_most(add_up(cutoff, -lifted_.offset.lower)));
  // All lower ends first: their optima tend to be near each other.
  for (const double sign : {1.0, -1.0}) {
    for (const int column : columns) {
      if (domain.is_empty() || lp.work() > end || deadline.passed()) break;
      if (reached_[end_of(column, sign)] != 0 || domain[column].is_point()) continue;
      tighten_end(column, sign, domain, deadline);
      note_reached_ends(columns, domain);
    }
  }
  if (cutoff_row) lp.remove_row(*cutoff_row);
  lp.set_objective(lifted_.costs);
  if (!leaky_.empty() && !domain.is_empty()) settle_leaks(domain);
}

void RangeTightener::tighten_end(int column, double sign, Domain& domain, const Deadline& deadline) {
  lp::Program& lp = relaxation_.program();
  lp.set_objective(std::array{lp::Entry{column, sign}});
  const lp::Status status = lp.solve({.deadline = &deadline});
  if (status == lp::Status::infeasible) {
    const lp::SafeBound ray = lp.infeasibility();
    if (ray.value > 0 && ray.leak == 0) domain.make_empty();
  }
  if (status != lp::Status::optimal) return;
  const lp::SafeBound safe = lp.safe_bound();
  if (!std::isfinite(safe.value)) return;
  if (safe.leak == 0) {
    // The safe bound allows for an inexact cost, so it needs no more rounding.
    if (domain.restrict(column, sign * Interval::at_least(safe.value))) lp.set_bounds(column, domain[column]);
    return;
  }
  Leaky& leaky = leaky_.emplace_back(Leaky{column, sign, safe.value, safe.leak, {}});
  for (int j = 0; j < lp.columns(); ++j) {
    const Interval cost = lp.reduced_costs()[j];
    if ((lp.bounds(j).upper == kInfinity && cost.lower < 0) ||
        (lp.bounds(j).lower == -kInfinity && cost.upper > 0)) {
      leaky.leaking.push_back(j);
    }
  }
}

void RangeTightener::note_reached_ends(std::span<const int> columns, const Domain& domain) {
  const auto point = relaxation_.point();
  for (const int column : columns) {
    const Interval bounds = domain[column];
    const double near = bounds.is_bounded() ? kNearEnd * bounds.width() : 0;
    if (point[column] <= bounds.lower + near) reached_[end_of(column, 1)] = 1;
    if (point[column] >= bounds.upper - near) reached_[end_of(column, -1)] = 1;
  }
}

/// Bounds that leak only through each other's columns still prove something together. If each column of a set
/// has |x_j| <= b_j + leak * S, where S is the sum of all their sizes, then S <= sum b_j / (1 - count *
/// leak).
void RangeTightener::settle_leaks(Domain& domain) {
  Box reach;
  for (std::size_t before = 0; before != leaky_.size();) {
    before = leaky_.size();
    reach = domain.box();
    for (const Leaky& end : leaky_) {
      double& side = end.sign > 0 ? reach[end.column].lower : reach[end.column].upper;
      if (std::isinf(side)) side = end.sign * end.bound;
    }
    std::erase_if(leaky_, [&](const Leaky& end) {
      return std::ranges::any_of(end.leaking, [&](int j) { return !reach[j].is_bounded(); });
    });
  }
  std::vector<char> counted(reach.size());
  Interval sizes = 0.0;
  double count = 0;
  double leak = 0;
  for (const Leaky& end : leaky_) {
    leak = std::max(leak, end.leak);
    for (const int j : end.leaking) {
      if (std::exchange(counted[j], 1) != 0) continue;
      sizes += std::max(std::abs(reach[j].lower), std::abs(reach[j].upper));
      ++count;
    }
  }
  if (!(count * leak < 0.25)) return;
  for (const Leaky& end : leaky_) {
    domain.restrict(end.column, end.sign * Interval::at_least(add_down(
                                               end.bound, multiply_down(-2 * end.leak, sizes.upper))));
  }
}

}  // namespace infimum::relax
