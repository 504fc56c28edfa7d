#include "local/projection.h"

namespace infimum::local {
namespace {

/// The e of the system, whose rows have length 1. A smaller one would drown the identity in rounding.
constexpr double kRegularization = 1e-12;
/// How much more readily a variable moves if it is in one row only, and so can mend it at no other's cost.
constexpr double kLoneVariableWeight = 1e3;
/// Releasing can cycle, so later rounds only add holds.
constexpr int kReleasingRounds = 6;
constexpr int kMostProjectionRounds = 12;
/// Beyond this a factorization takes seconds.
constexpr Work kDearestProjection = 4'000'000'000;

}  // namespace

Projection::Projection(Functions& functions)
    : functions_(&functions),
      variables_(functions.variables()),
      rows_(functions.rows()),
      rows_using_(variables_),
      scales_(variables_),
      row_scales_(rows_),
      noise_(rows_),
      holds_(variables_ + rows_),
      diagonal_(variables_ + rows_, -kRegularization),
      solution_(variables_ + rows_),
      step_(variables_),
      wish_(variables_) {
  std::fill_n(diagonal_.begin(), variables_, 1);
  for (int row = 0; row < rows_; ++row) {
    for (const int j : functions.gradient(row).indices) ++rows_using_[j];
  }
}

bool Projection::arrange() {
  std::vector<Cell> cells;
  for (int row = 0; row < rows_; ++row) {
    for (const int j : functions_->gradient(row).indices) cells.push_back({variables_ + row, j});
  }
  entries_.resize(cells.size());
  return ldl_.arrange(variables_ + rows_, cells, kDearestProjection);
}

void Projection::reset() { std::fill(holds_.begin(), holds_.end(), Hold::none); }

void Projection::scale_row(int row, std::span<const double> point) {
  const SparseVector gradient = functions_->gradient(row);
  double size = std::abs(functions_->body(row));
  double squares = 0;
  for (int k = 0; k < gradient.size(); ++k) {
    const int j = gradient.indices[k];
    size += std::abs(gradient.values[k] * point[j]);
    squares += gradient.values[k] * scales_[j] * gradient.values[k] * scales_[j];
  }
  noise_[row] = 2 * kRoundoff * size;
  row_scales_[row] = std::isnormal(squares) ? 1 / std::sqrt(squares) : 0;
  functions_->charge(10 + 3 * gradient.size());
}

void Projection::linearize(std::span<const double> point, std::span<const Interval> box) {
  functions_->differentiate();
  for (int j = 0; j < variables_; ++j) {
    scales_[j] = std::min(box[j].width(), 1 + std::abs(point[j]));
    if (rows_using_[j] == 1) scales_[j] *= kLoneVariableWeight;
  }
  for (int row = 0; row < rows_; ++row) scale_row(row, point);
}

/// The changes in a row that would satisfy it. An inequality is aimed a rounding error inside its side.
Interval Projection::target(int row) const {
  const Interval sides = functions_->sides(row);
  const double margin = std::min(noise_[row], 0.5 * sides.width());
  const double body = functions_->body(row);
  return {sides.lower - body + margin, sides.upper - body - margin};
}

bool Projection::solve_held(std::span<const double> point, std::span<const Interval> box,
                            const Deadline& deadline) {
  for (int j = 0; j < variables_; ++j) {
    solution_[j] = 0;
    step_[j] = holds_[j] == Hold::none ? 0 : destination(j, point[j], box[j]) - point[j];
  }
  double* entry = entries_.data();
  for (int row = 0; row < rows_; ++row) {
    const SparseVector gradient = functions_->gradient(row);
    const Hold hold = holds_[variables_ + row];
    solution_[variables_ + row] = 0;
    if (hold == Hold::none) {
      entry = std::fill_n(entry, gradient.size(), 0);
      continue;
    }
    double gap = hold == Hold::lower ? target(row).lower : target(row).upper;
    for (int k = 0; k < gradient.size(); ++k) {
      const int j = gradient.indices[k];
      gap -= gradient.values[k] * step_[j];
      *entry++ = holds_[j] == Hold::none ? row_scales_[row] * gradient.values[k] * scales_[j] : 0;
    }
    solution_[variables_ + row] = row_scales_[row] * gap;
  }
  const bool factored = ldl_.factor(diagonal_, entries_, deadline).has_value();
  if (factored) ldl_.solve(solution_);
  for (int j = 0; j < variables_; ++j) step_[j] += scales_[j] * solution_[j];
  functions_->charge(ldl_.take_work() + static_cast<Work>(5 * entries_.size() + 15 * holds_.size()));
  return factored;
}

bool Projection::revise_holds(std::span<const double> point, std::span<const Interval> box,
                              bool may_release) {
  bool changed = false;
  const auto hold_as = [&](int k, Hold hold) { changed |= std::exchange(holds_[k], hold) != hold; };
  const auto side_passed = [](Interval range, double x, double allowed) {
    return x < range.lower - allowed ? Hold::lower : x > range.upper + allowed ? Hold::upper : Hold::none;
  };
  std::fill(wish_.begin(), wish_.end(), 0);
  for (int row = 0; row < rows_; ++row) {
    if (row_scales_[row] == 0) continue;
    const SparseVector gradient = functions_->gradient(row);
    const int place = variables_ + row;
    if (holds_[place] == Hold::none) {
      double change = 0;
      for (int k = 0; k < gradient.size(); ++k) change += gradient.values[k] * step_[gradient.indices[k]];
      hold_as(place, side_passed(target(row), change, noise_[row]));
      continue;
    }
    const double pull = row_scales_[row] * solution_[place];
    for (int k = 0; k < gradient.size(); ++k) wish_[gradient.indices[k]] -= pull * gradient.values[k];
    const bool pulls_outward = pull * static_cast<int>(holds_[place]) < 0;
    if (may_release && pulls_outward && !functions_->sides(row).is_point()) hold_as(place, Hold::none);
  }
  for (int j = 0; j < variables_; ++j) {
    const Interval room{box[j].lower - point[j], box[j].upper - point[j]};
    if (holds_[j] == Hold::none) {
      hold_as(j, side_passed(room, step_[j], 0));
    } else if (may_release && side_passed(room, wish_[j] * scales_[j] * scales_[j], 0) != holds_[j]) {
      hold_as(j, Hold::none);
    }
  }
  return changed;
}

bool Projection::solve(std::span<const double> point, std::span<const Interval> box,
                       const Deadline& deadline) {
  if (!arranged_) arranged_ = arrange();
  if (!*arranged_) return false;
  for (int row = 0; row < rows_; ++row) {
    const Interval sides = functions_->sides(row);
    if (functions_->body(row) < sides.lower || sides.is_point()) holds_[variables_ + row] = Hold::lower;
    if (functions_->body(row) > sides.upper) holds_[variables_ + row] = Hold::upper;
  }
  for (int round = 1; solve_held(point, box, deadline); ++round) {
    if (round == kMostProjectionRounds || !revise_holds(point, box, round <= kReleasingRounds)) return true;
  }
  return false;
}

double Projection::destination(int variable, double from, Interval bounds) const {
  if (holds_[variable] == Hold::none) return bounds.clamp(from + step_[variable]);
  return holds_[variable] == Hold::lower ? bounds.lower : bounds.upper;
}

}  // namespace infimum::local
