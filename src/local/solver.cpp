#include "local/solver.h"

#include "local/polish.h"
#include "local/slsqp.h"

namespace infimum {
namespace {

/// A feasible point beats an infeasible one; then the objective decides, or else the violation.
bool is_better(const Assessment& a, const Assessment& b, double sign) {
  if (std::max(a.violation, b.violation) > kPolishedViolation) return a.violation < b.violation;
  return sign * a.objective < sign * b.objective;
}

}  // namespace

struct LocalSolver::Parts {
  explicit Parts(const Problem& problem) : functions(problem), polisher(functions), subproblem(functions) {}

  local::Functions functions;
  local::Polisher polisher;
  local::Subproblem subproblem;
  std::vector<double> x;
  std::vector<double> trial;
};

LocalSolver::LocalSolver(const Problem& problem) : problem_(&problem) {}
LocalSolver::LocalSolver(LocalSolver&&) noexcept = default;
LocalSolver& LocalSolver::operator=(LocalSolver&&) noexcept = default;
LocalSolver::~LocalSolver() = default;

LocalSolver::Parts& LocalSolver::parts() {
  if (!parts_) parts_ = std::make_unique<Parts>(*problem_);
  return *parts_;
}

Work LocalSolver::work() const { return parts_ ? parts_->functions.work() : 0; }

Assessment LocalSolver::polish(std::span<double> point, std::span<const Interval> box,
                               const Deadline& deadline) {
  return parts().polisher.polish(point, box, deadline);
}

Assessment LocalSolver::optimize(std::span<double> point, std::span<const Interval> box, Work budget,
                                 const Deadline& deadline) {
  Parts& own = parts();
  const local::Allowance allowance{&own.functions, work() + std::min(budget, INT64_MAX - work()), &deadline};
  const Assessment start = own.functions.enter(point, box);
  if (start.violation == kInfinity || !own.subproblem.reduce(point, box)) return start;
  own.subproblem.start(own.x);
  if (!own.x.empty() && own.x.size() <= 200) local::descend_by_slsqp(own.subproblem, own.x, allowance);
  const auto reached = own.subproblem.expand(own.x);
  own.trial.assign(reached.begin(), reached.end());
  const Assessment end = polish(own.trial, box, deadline);
  if (is_better(start, end, problem_->sign())) return polish(point, box, deadline);
  std::copy(own.trial.begin(), own.trial.end(), point.begin());
  return end;
}

}  // namespace infimum
