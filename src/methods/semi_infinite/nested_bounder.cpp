#include "methods/semi_infinite/nested_bounder.h"

#include <algorithm>

#include "methods/semi_infinite/linear.h"
#include "relax/spatial_bounder.h"

namespace infimum::semi_infinite {
namespace {

/// With so many disjunctions a node is split, and its children inherit only the latest half.
constexpr int kMostDisjunctions = 8;
/// Iterations in a row that may raise the bound by less than a share of the gap.
constexpr int kMostIdleIterations = 200;
constexpr double kIdleShare = 0.01;
/// An iteration costs about as much as a descent.
constexpr std::int64_t kDescentPause = 2;
constexpr double kRadiusGrowth = 100;
constexpr double kLargestRadius = 1e100;
constexpr double kSamePoint = 1e-12;

/// Closes the node, or stops at a point that is well on the way from the cutoff to the bound.
class LowerGoal : public ProblemGoal {
 public:
  LowerGoal(const Problem& problem, Gaps gaps, double feasibility, double outer_cutoff)
      : ProblemGoal(problem, gaps, feasibility), gaps_(gaps), outer_cutoff_(outer_cutoff) {}

  double cutoff(double best) const override {
    constexpr double kShareOfDistance = 0.5;
    constexpr double kShareOfGap = 0.2;
    constexpr double kGapWithoutPoint = 0.01;
    if (best >= outer_cutoff_) return outer_cutoff_;
    const double loose = outer_cutoff_ < kInfinity ? kShareOfDistance * (outer_cutoff_ - best)
                                                   : kGapWithoutPoint * std::abs(best);
    return best - std::max(loose, kShareOfGap * (best - gaps_.cutoff(best)));
  }

 private:
  Gaps gaps_;
  double outer_cutoff_;
};

bool is_same(std::span<const double> a, std::span<const double> b) {
  return std::ranges::equal(a, b,
                            [](double p, double q) { return std::abs(p - q) <= kSamePoint * std::abs(p); });
}

/// Drops the idle witnesses, and all but the latest `room` undecided ones. `roles` may lack the newest.
void thin_out(Node& node, std::span<const Role> roles, std::ptrdiff_t room) {
  auto surplus = std::ranges::count_if(roles, is_undecided) - room;
  std::size_t kept = 0;
  for (std::size_t k = 0; k < node.memo.size(); ++k) {
    if (k < roles.size() && (roles[k] == Role::idle || (is_undecided(roles[k]) && surplus-- > 0))) continue;
    node.memo[kept++] = node.memo[k];
  }
  node.memo.resize(kept);
}

}  // namespace

Work NestedBounder::work() const {
  // An iteration counts for a whole task, so that each is reported, and the least bound goes next.
  constexpr Work kIterationCost = 20'000'000;
  return exchange_->work() + kIterationCost * exchange_->searches().iterations();
}

void NestedBounder::process(Node& node, Context& context) {
  if (!exchange_->begin(node, context)) return;
  const double bound_before = node.bound;
  const double best_before = context.best();
  Discretization lower = discretize_node(node);
  if (confine_node(lower.problem, node, context)) lower = discretize_node(node);
  if (lower.empty) node.bound = kInfinity;
  const Outcome outcome = lower.empty ? Outcome() : solve_lower(lower.problem, node, context);
  if (node.bound >= context.cutoff()) return;
  const std::vector<double>& x = outcome.point;
  if (exchange_->searches().stop() || !is_progressing(bound_before, node, context))
    return exchange_->give_up(context);
  if (x.empty()) return context.give_up(outcome.message);

  const bool moved = !is_same(x, last_x_);
  last_x_ = x;
  const bool cut = !context.offer(x) && exchange_->cut_off(x, node) && moved;
  if (context.best() == best_before) exchange_->descend_if_due(x, kDescentPause, node, context);
  if (node.bound >= context.cutoff()) return;

  const bool stuck = !cut && context.best() == best_before && outcome.status != Status::unbounded;
  if (stuck && outcome.status == Status::stalled) return context.give_up(outcome.message);
  if (stuck && !exchange_->bear_impasse(node, context)) return;
  const bool crowded = std::ranges::count_if(lower.roles, is_undecided) >= kMostDisjunctions;
  thin_out(node, lower.roles, crowded ? kMostDisjunctions / 2 : kMostDisjunctions);
  if ((stuck || crowded) &&
      exchange_->split(stuck ? exchange_->involved() : exchange_->steering(), x, node, context))
    return;
  if (stuck) return exchange_->give_up(context);
  context.add_child(node);
}

bool NestedBounder::is_progressing(double bound_before, const Node& node, const Context& context) {
  const double gap = std::isinf(node.bound) ? 0 : node.bound - exchange_->gaps().cutoff(node.bound);
  const bool rose = node.bound > bound_before + kIdleShare * gap;
  // Where the objective is flat, each variable may take many cuts before the bound moves.
  idle_iterations_ = rose || node.bound >= context.cutoff() ? 0 : idle_iterations_ + 1;
  return idle_iterations_ <
         kMostIdleIterations * static_cast<int>(std::max<std::size_t>(exchange_->involved().size(), 1));
}

Discretization NestedBounder::discretize_node(const Node& node) const {
  std::vector<const Witness*> chosen(node.memo.size());
  std::ranges::transform(node.memo, chosen.begin(), [this](double id) { return &exchange_->witness(id); });
  return discretize(exchange_->ordinary(), node.box, exchange_->requirements(), chosen);
}

bool NestedBounder::confine_node(const Problem& lower, Node& node, const Context& context) const {
  const bool has_point = context.best() < kInfinity;
  const std::span<const double> x = has_point ? context.best_point() : exchange_->last_descent();
  if (x.empty() || std::ranges::all_of(node.box, &Interval::is_bounded)) return false;
  const Box before = node.box;
  if (has_point) {
    Problem better = exchange_->ordinary();
    better.constraints.push_back({{}, better.objective, better.sign() * Interval::at_most(context.best())});
    const Box propagated = relax::propagated_bounds(better);
    for (std::size_t j = 0; j < before.size(); ++j) {
      const Interval range = intersect(before[j], propagated[j]);
      if (!range.is_empty()) node.box[j] = range;
    }
  }
  if (!std::ranges::all_of(node.box, &Interval::is_bounded))
    confine(lower, x, context.best(), context.deadline(), node.box);
  for (std::size_t j = 0; j < before.size(); ++j) {
    const Interval whole = integers_in(node.box[j]);
    if (lower.variables[j].integer && !whole.is_empty()) node.box[j] = whole;
  }
  return node.box != before;
}

Outcome NestedBounder::solve_lower(Problem& lower, Node& node, Context& context) {
  Searches& searches = exchange_->searches();
  LowerGoal goal(lower, exchange_->gaps(), searches.options().feas_tol, context.cutoff());
  // The best point is where a convex problem's tangents are tight.
  Outcome outcome = searches.solve(lower, goal, context.best_point());
  if (outcome.best >= context.cutoff()) outcome.point.clear();
  // With a point comes a cutoff, which often bounds the variables and so makes the next bound rigorous.
  const bool can_wait = context.best() == kInfinity && outcome.bound < kInfinity;
  if (outcome.bound > node.bound && (outcome.rigorous || !can_wait)) {
    if (!outcome.rigorous) context.doubt();
    node.bound = outcome.bound;
  }
  if (outcome.status == Status::unbounded) {
    outcome.point = far_point(lower, goal);
    outcome.message =
        "the objective has no bound on any finite set of index values tried; bound the variables";
  }
  return outcome;
}

std::vector<double> NestedBounder::far_point(Problem& lower, Goal& goal) {
  const Box box = lower.box();
  while (radius_ < kLargestRadius && !exchange_->searches().stop()) {
    radius_ *= kRadiusGrowth;
    for (std::size_t j = 0; j < box.size(); ++j) {
      if (box[j].is_bounded()) continue;
      lower.variables[j].bounds = intersect(box[j], box[j].middle() + Interval(-radius_, radius_));
    }
    if (Outcome outcome = exchange_->searches().solve(lower, goal); !outcome.point.empty())
      return outcome.point;
  }
  return {};
}

}  // namespace infimum::semi_infinite
