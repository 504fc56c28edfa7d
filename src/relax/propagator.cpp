#include "relax/propagator.h"

#include <numeric>

namespace infimum::relax {
namespace {

constexpr Work kEntryCost = 6;
constexpr Work kRowCost = 20;
/// Propagation can creep on for ever, so one call may cost no more than so many passes over everything.
constexpr Work kMostSweeps = 12;

/// A sum in plain floating point, whose error is bounded afterwards from the size of its terms.
struct Sum {
  double value = 0;
  double size = 0;

  void add(double term) {
    value += term;
    size += std::abs(term);
  }
};

double relative_error(std::size_t terms) {
  return lp::kDataError + 2 * kRoundoff * static_cast<double>(terms + 4);
}

/// The least that an entry contributes. An overflow upward counts as merely huge.
double least_term(double coefficient, Interval x) {
  return coefficient == 0 ? 0 : std::min(coefficient * (coefficient > 0 ? x.lower : x.upper), 0x1p1000);
}

/// sign * entries . x <= side. The lowest term is kept out of the sum: it may be infinite, or so large that
/// subtracting it again would lose the others.
void propagate_side(std::span<const lp::Entry> entries, double sign, double side, Domain& domain) {
  Sum rest;
  double lowest = 0;
  double widest = 0;
  const lp::Entry* lowest_entry = nullptr;
  for (const lp::Entry& entry : entries) {
    const Interval x = domain[entry.column];
    double term = least_term(sign * entry.value, x);
    widest = std::max(widest, std::abs(entry.value) * x.width());
    if (term < lowest) {
      std::swap(term, lowest);
      lowest_entry = &entry;
    }
    rest.add(term);
  }
  if (rest.value == -kInfinity) return;
  const double error = relative_error(entries.size());
  const double room = side - rest.value + error * (rest.size + std::abs(side)) + kSmallest;
  const double slack = room - lowest * (1 + error);
  if (slack < 0) {
    domain.make_empty();
    return;
  }
  if (slack >= widest && slack < kInfinity) return;
  const auto limit = [&](const lp::Entry& entry, double most) {
    const double end = (most + error * std::abs(most)) / (sign * entry.value);
    domain.restrict(entry.column, sign * entry.value > 0 ? Interval::at_most(end) : Interval::at_least(end));
  };
  if (lowest_entry != nullptr) limit(*lowest_entry, room);
  if (slack == kInfinity) return;
  for (const lp::Entry& entry : entries) {
    const Interval x = domain[entry.column];
    if (&entry != lowest_entry && std::abs(entry.value) * x.width() > slack) {
      limit(entry, slack + least_term(sign * entry.value, x));
    }
  }
}

}  // namespace

void propagate_row(std::span<const lp::Entry> entries, Interval sides, Domain& domain) {
  if (sides.upper < kInfinity) propagate_side(entries, 1, sides.upper, domain);
  if (sides.lower > -kInfinity) propagate_side(entries, -1, -sides.lower, domain);
}

double least_activity(std::span<const lp::Entry> entries, const Box& box) {
  Sum sum;
  for (const auto [column, value] : entries) sum.add(least_term(value, box[column]));
  return sum.value - relative_error(entries.size()) * sum.size;
}

Propagator::Propagator(const Lifted& lifted)
    : lifted_(lifted),
      objective_(static_cast<int>(lifted.rows.size() + lifted.terms.size())),
      first_user_(lifted.columns() + 1),
      queued_(objective_ + 1) {
  const auto for_each_use = [&](auto use) {
    int relation = 0;
    for (const Row& row : lifted.rows) {
      if (row.role != Row::Role::implied) {
        for (const lp::Entry& entry : row.entries) use(entry.column, relation);
      }
      ++relation;
    }
    for (const auto& term : lifted.terms) {
      for (const int column : term->columns()) use(column, relation);
      ++relation;
    }
    for (const lp::Entry& entry : lifted.costs) use(entry.column, relation);
  };
  for_each_use([this](int column, int) { ++first_user_[column]; });
  std::partial_sum(first_user_.begin(), first_user_.end(), first_user_.begin());
  users_.resize(first_user_.back());
  for_each_use([this](int column, int relation) { users_[--first_user_[column]] = relation; });
  sweep_cost_ = kEntryCost * static_cast<Work>(users_.size()) + kRowCost * (objective_ + 1);
  for (const auto& term : lifted.terms) sweep_cost_ += term->cost();
}

void Propagator::enqueue(int relation) {
  if (queued_[relation] != 0) return;
  queued_[relation] = 1;
  queue_.push_back(relation);
}

bool Propagator::propagate_all(Domain& domain, double cutoff) {
  // Terms were made from the roots down, so this goes from the variables up.
  for (int relation = objective_ - 1; relation >= 0; --relation) enqueue(relation);
  return propagate(domain, cutoff);
}

bool Propagator::propagate(Domain& domain, double cutoff) {
  const Work end = work_ + kMostSweeps * sweep_cost_;
  enqueue(objective_);
  std::size_t next = 0;
  while (!domain.is_empty() && work_ < end) {
    for (const int column : domain.changed()) {
      for (int k = first_user_[column]; k < first_user_[column + 1]; ++k) enqueue(users_[k]);
    }
    domain.forget_changes();
    if (next == queue_.size()) break;
    const int relation = queue_[next++];
    queued_[relation] = 0;
    apply(relation, domain, cutoff);
  }
  for (; next < queue_.size(); ++next) queued_[queue_[next]] = 0;
  queue_.clear();
  return !domain.is_empty();
}

void Propagator::apply(int relation, Domain& domain, double cutoff) {
  if (relation == objective_) {
    work_ += kRowCost + kEntryCost * static_cast<Work>(lifted_.costs.size());
    propagate_row(lifted_.costs, Interval::at_most(add_up(cutoff, -lifted_.offset.lower)), domain);
  } else if (relation < lifted_.rows.size()) {
    const Row& row = lifted_.rows[relation];
    work_ += kRowCost + kEntryCost * static_cast<Work>(row.entries.size());
    propagate_row(row.entries, row.sides, domain);
  } else {
    const Term& term = *lifted_.terms[relation - lifted_.rows.size()];
    work_ += term.cost();
    term.propagate(domain);
  }
}

}  // namespace infimum::relax
