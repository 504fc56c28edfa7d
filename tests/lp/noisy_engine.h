// An engine that lies, to show that no proof depends on what an engine returns.
#pragma once

#include <cmath>
#include <random>

#include "lp/engine.h"

namespace infimum::lp {

/// Solves truly, then spoils the status, the point and the multipliers, by anything from a roundoff to a NaN.
class NoisyEngine final : public Engine {
 public:
  NoisyEngine(const Problem& problem, Effort& effort, unsigned seed)
      : honest_(make_dense_engine(problem, effort)), random_(seed) {}

  void row_changed(Row row) override { honest_->row_changed(row); }
  void row_removed(Row row) override { honest_->row_removed(row); }
  void objective_changed() override { honest_->objective_changed(); }
  Place place(int variable) const override { return honest_->place(variable); }
  void save() override { honest_->save(); }
  void restore() override { honest_->restore(); }

  Status solve(const Limits& limits, Solution& solution) override {
    const Status status = honest_->solve(limits, solution);
    size_ = std::pow(10.0, 1 - static_cast<int>(random_() % 17));
    solution.ray = status == Status::infeasible ? solution.ray : solution.duals;
    for (double& value : solution.point) value += noise();
    for (double& value : solution.duals) value += random_() % 200 == 0 ? std::nan("") : noise();
    for (double& value : solution.ray) value += noise();
    return random_() % 4 == 0 ? static_cast<Status>(random_() % 6) : status;
  }

  void inverse_row(int column, std::vector<Multiplier>& multipliers) override {
    honest_->inverse_row(column, multipliers);
    for (Multiplier& multiplier : multipliers) multiplier.value += noise();
  }

 private:
  double noise() { return size_ * std::uniform_real_distribution(-1.0, 1.0)(random_); }

  std::unique_ptr<Engine> honest_;
  std::mt19937 random_;
  double size_ = 1;
};

inline EngineFactory noisy_engine(unsigned seed) {
  return [seed](const Problem& problem, Effort& effort) {
    return std::make_unique<NoisyEngine>(problem, effort, seed);
  };
}

}  // namespace infimum::lp
