#include "relax/lifting/probing.h"

#include "relax/lifting/structure.h"
#include "relax/propagator.h"

namespace infimum::relax {
namespace {

/// About 20 ms: enough for a few hundred binaries, and little beside the search of a larger model.
constexpr Work kBudget = 20'000'000;
/// A relative gain below this is rounding.
constexpr double kRoundingGain = 1e-6;
/// A bound or a row must gain this share of its range to be worth a row.
constexpr double kLeastGain = 0.05;
/// Implied rows are checked at every node, so a column gets only so many.
constexpr int kMostRowsPerColumn = 4;

class Prober {
 public:
  explicit Prober(const Lifted& lifted)
      : lifted_(lifted),
        propagator_(lifted),
        domain_(lifted.integer),
        trials_{domain_, domain_},
        row_counts_(lifted.columns()),
        rows_of_(lifted.variables) {
    for (const Row& row : lifted.rows) {
      if (row.role != Row::Role::inequality || row.entries.size() < 3) continue;
      for (const lp::Entry& entry : row.entries) {
        if (entry.column < lifted.variables) rows_of_[entry.column].push_back(&row);
      }
    }
  }

  bool run(Box& box, std::vector<Row>& implied) {
    domain_.load(box);
    Work copying = 0;
    for (int j = 0; j < lifted_.variables && propagator_.work() + copying < kBudget; ++j) {
      if (lifted_.integer[j] == 0 || domain_[j] != Interval(0, 1)) continue;
      if (!probe(j, implied)) return false;
      copying += 10 * lifted_.columns();
    }
    box = domain_.box();
    return true;
  }

 private:
  bool probe(int binary, std::vector<Row>& implied) {
    for (int value = 0; value < 2; ++value) {
      Domain& trial = trials_.at(value);
      trial.load(domain_.box());
      trial.restrict(binary, value);
      if (!propagator_.propagate(trial, kInfinity)) {
        return domain_.restrict(binary, 1 - value) && propagator_.propagate(domain_, kInfinity);
      }
    }
    for (int j = 0; j < lifted_.columns(); ++j) {
      domain_.restrict(j, hull(trials_[0][j], trials_[1][j]));
      if (j == binary || j >= lifted_.variables || lifted_.integer[j] != 0) continue;
      for (const double sign : {1.0, -1.0}) {
        if (row_counts_[j] < kMostRowsPerColumn)
          row_counts_[j] += static_cast<int>(add_implied({{j, sign}}, kInfinity, binary, implied));
      }
    }
    for (const Row* row : rows_of_[binary]) strengthen(*row, binary, implied);
    return propagator_.propagate(domain_, kInfinity);
  }

  void strengthen(const Row& row, int binary, std::vector<Row>& implied) {
    const double own = coefficient(row, binary);
    for (const double sign : {1.0, -1.0}) {
      const double side = (sign * row.sides).upper;
      if (side == kInfinity) continue;
      std::vector<lp::Entry> rest;
      for (const auto [column, value] : row.entries) {
        if (column != binary) rest.push_back({column, sign * value});
      }
      const Interval at_one = Interval(side) - sign * exact_range(own, row.exact);
      add_implied(std::move(rest), {side, at_one.upper}, binary, implied);
    }
  }

  /// entries . x is at most `known.lower` at 0 and `known.upper` at 1. If the trials say less, adds the row
  /// that interpolates between the two.
  bool add_implied(std::vector<lp::Entry> entries, Interval known, int binary,
                   std::vector<Row>& implied) const {
    for (lp::Entry& entry : entries) entry.value = -entry.value;
    const double at_zero = std::min(known.lower, -least_activity(entries, trials_[0].box()));
    const double at_one = std::min(known.upper, -least_activity(entries, trials_[1].box()));
    if (!std::isfinite(at_one - at_zero)) return false;
    const bool is_bound = known.lower == kInfinity;
    const double gain = is_bound ? std::abs(at_one - at_zero) : known.lower - at_zero + known.upper - at_one;
    const double range = is_bound ? domain_[entries[0].column].width() : std::abs(known.upper - known.lower);
    if (!(gain > kLeastGain * range) || gain < kRoundingGain * (1 + std::abs(at_zero))) return false;
    entries.push_back({binary, add_up(at_one, -at_zero)});
    implied.push_back({std::move(entries), Interval::at_least(-at_zero), Row::Role::implied});
    return true;
  }

  const Lifted& lifted_;
  Propagator propagator_;
  Domain domain_;
  std::array<Domain, 2> trials_;
  std::vector<int> row_counts_;
  std::vector<std::vector<const Row*>> rows_of_;
};

}  // namespace

bool probe_binaries(Lifted& lifted, Box& box) {
  if (lifted.declared_integers.empty()) return true;
  std::vector<Row> implied;
  if (!Prober(lifted).run(box, implied)) return false;
  std::ranges::move(implied, std::back_inserter(lifted.rows));
  return true;
}

}  // namespace infimum::relax
