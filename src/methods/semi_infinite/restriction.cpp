#include "methods/semi_infinite/restriction.h"

#include <algorithm>

#include <fmt/core.h>

#include "methods/semi_infinite/discretization.h"
#include "methods/semi_infinite/substitute.h"

namespace infimum::semi_infinite {
namespace {

/// The paper solves its subproblems a hundred times more tightly than the whole. A tenth does as well.
constexpr double kShareOfGap = 0.1;
/// The lower-level problem finds a violation of at least this share of the greatest.
constexpr double kShareOfViolation = 0.99;
constexpr Gaps kAuxiliaryGaps{0.01, 1e-12};
/// Below this, the subproblems' rounding outweighs the margin.
constexpr double kLeastMargin = 1e-12;
/// Iterations in a row without a better point or a new lower bounding problem. Halving the margin down to the
/// least takes 40, and each halving a few witnesses.
constexpr int kMostIdleIterations = 100;

/// The auxiliary problem: maximize the least slack, where g is at least `violation`.
Problem auxiliary_problem(const Requirement& requirement, std::span<const double> x, double violation) {
  Problem problem;
  Graph& graph = problem.graph;
  for (const Interval range : requirement.box) problem.add_variable({{}, range});
  const std::vector<NodeId> pieces =
      substitute(requirement.graph, requirement.pieces, graph, [&](NodeId id) -> std::optional<NodeId> {
        if (requirement.graph.op(id) == Op::index) return graph.variable(requirement.graph.number(id));
        if (requirement.graph.op(id) == Op::variable) return graph.constant(x[requirement.graph.number(id)]);
        return std::nullopt;
      });
  problem.constraints.push_back({{}, pieces[0], Interval::at_least(violation)});
  const NodeId level = problem.add_variable({{}, Interval::at_least(0)});
  for (int j = 1; j < requirement.piece_count(); ++j) {
    const bool moves = requirement.graph.has_variable(requirement.pieces[j]);
    problem.constraints.push_back(
        {{}, moves ? graph.subtract(pieces[j], level) : pieces[j], Interval::at_least(0)});
  }
  problem.objective = level;
  problem.sense = Sense::maximize;
  return problem;
}

class Restriction {
 public:
  Restriction(const Problem& ordinary, Gaps gaps, ProvenGoal& goal, Examiner& examiner, Searches& searches)
      : ordinary_(ordinary), gaps_(gaps), goal_(goal), examiner_(examiner), searches_(searches) {}

  Outcome run() {
    std::optional<Status> status;
    while (!(status = verdict())) {
      searches_.begin_iteration();
      const double cutoff_before = gaps_.cutoff(outcome_.best);
      const bool changed = bound_from_below();
      if (!verdict() && margin_ >= kLeastMargin) bound_from_above();
      idle_iterations_ = changed || outcome_.best < cutoff_before ? 0 : idle_iterations_ + 1;
      outcome_.bound = std::min(outcome_.bound, outcome_.best);
      searches_.report(outcome_.point.empty() ? std::nullopt : std::optional(goal_.objective(outcome_.best)),
                       goal_.bound(outcome_.bound));
    }
    outcome_.status = *status;
    if (status == Status::stalled && outcome_.message.empty()) {
      outcome_.message =
          fmt::format("no index value of {} raises the bound, and no smaller margin gives a better point",
                      examiner_.last_obstacle());
    }
    return outcome_;
  }

 private:
  std::optional<Status> verdict() const {
    if (outcome_.bound >= gaps_.cutoff(outcome_.best))
      return outcome_.point.empty() ? Status::infeasible : Status::optimal;
    if (outcome_.best <= -kUnboundedObjective && outcome_.bound == -kInfinity) return Status::unbounded;
    if (searches_.stop()) return searches_.stop();
    if (idle_iterations_ >= kMostIdleIterations || !outcome_.message.empty()) return Status::stalled;
    return std::nullopt;
  }

  Outcome solve(const std::vector<Witness>& witnesses, double margin) {
    std::vector<const Witness*> all(witnesses.size());
    std::ranges::transform(witnesses, all.begin(), [](const Witness& witness) { return &witness; });
    const Discretization finite =
        discretize(ordinary_, ordinary_.box(), examiner_.requirements(), all, margin);
    if (finite.empty) return {.status = Status::infeasible, .point = {}, .bound = kInfinity, .message = {}};
    ProblemGoal goal(finite.problem, {kShareOfGap * gaps_.relative, kShareOfGap * gaps_.absolute},
                     searches_.options().feas_tol);
    return searches_.solve(finite.problem, goal);
  }

  /// True if the next lower bounding problem is a different one.
  bool bound_from_below() {
    const Outcome lower = solve(lower_witnesses_, 0);
    if (lower.bound > outcome_.bound) {
      outcome_.bound = lower.bound;
      outcome_.rigorous = lower.rigorous;
    }
    if (lower.point.empty() || accept(lower.point)) return false;
    if (lower.status == Status::unbounded) {
      outcome_.message =
          "the lower bounding problem is unbounded; bound the variables, or use the method auto";
      return false;
    }
    const bool moved = std::exchange(lower_point_, lower.point) != lower.point;
    return add_witnesses(lower.point, lower_witnesses_, true) && moved;
  }

  void bound_from_above() {
    const std::vector<double> x = solve(upper_witnesses_, margin_).point;
    const bool moved = std::exchange(upper_point_, x) != x;
    if (x.empty() || !moved || accept(x) || !add_witnesses(x, upper_witnesses_, false)) {
      margin_ /= searches_.options().restriction_divisor;
    }
  }

  /// True if the point is proven feasible, and the best so far.
  bool accept(const std::vector<double>& x) {
    const double value = goal_.judge(x);
    if (!(value < outcome_.best)) return false;
    outcome_.best = value;
    outcome_.point = x;
    return true;
  }

  /// Solves the lower-level problems. True if one gives a witness.
  bool add_witnesses(std::span<const double> x, std::vector<Witness>& witnesses, bool for_bound) {
    const std::size_t count = witnesses.size();
    for (int number = 0; number < examiner_.requirements().size(); ++number) {
      const Requirement& requirement = examiner_.requirements()[number];
      if (requirement.is_mirror() || (for_bound && !requirement.necessary)) continue;
      Finding finding = examiner_.examine(number, x, kShareOfViolation);
      if (finding.proven || finding.worst.empty()) continue;
      if (for_bound && !requirement.steering.empty()) gain_slack(requirement, x, finding);
      const std::optional<Witness> witness = witness_at(examiner_.requirements(), number, x, finding.worst);
      const auto is_same = [&](const Witness& known) { return witness && repeats(*witness, known); };
      if (witness && std::ranges::none_of(witnesses, is_same)) witnesses.push_back(*witness);
    }
    return witnesses.size() > count;
  }

  void gain_slack(const Requirement& requirement, std::span<const double> x, Finding& finding) {
    const Problem auxiliary =
        auxiliary_problem(requirement, x, searches_.options().restriction_share * finding.violation);
    ProblemGoal goal(auxiliary, kAuxiliaryGaps, searches_.options().feas_tol);
    const std::vector<double> y = searches_.solve(auxiliary, goal).point;
    if (!y.empty()) finding.worst.assign(y.begin(), y.begin() + requirement.dimension());
  }

  const Problem& ordinary_;
  Gaps gaps_;
  ProvenGoal& goal_;
  Examiner& examiner_;
  Searches& searches_;

  Outcome outcome_;
  double margin_ = searches_.options().restriction_margin;
  std::vector<Witness> lower_witnesses_;
  std::vector<Witness> upper_witnesses_;
  std::vector<double> lower_point_;
  std::vector<double> upper_point_;
  int idle_iterations_ = 0;
};

}  // namespace

Outcome solve_by_restriction(const Problem& ordinary, Gaps gaps, ProvenGoal& goal, Examiner& examiner,
                             Searches& searches) {
  return Restriction(ordinary, gaps, goal, examiner, searches).run();
}

}  // namespace infimum::semi_infinite
