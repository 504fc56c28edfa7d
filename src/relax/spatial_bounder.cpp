#include "relax/spatial_bounder.h"

#include <numeric>

#include "interval/elementary.h"
#include "relax/branching.h"
#include "relax/heuristics.h"
#include "relax/lifting/presolve.h"
#include "relax/separators/separators.h"
#include "relax/tightening.h"
#include "relax/tune.h"

namespace infimum::relax {
namespace {

/// What a child remembers of the split that made it.
enum Memo : std::uint8_t { kColumn, kUp, kDistance, kParentBound, kMemoSize };

/// For a problem that presolve has found infeasible.
class EmptyBounder final : public Bounder {
 public:
  Node root() override { return {.box = {}, .bound = kInfinity}; }
  void process(Node& node, Context& /*context*/) override { node.bound = kInfinity; }
  Work work() const override { return 0; }
};

class SpatialBounder final : public Bounder {
 public:
  SpatialBounder(const Problem& problem, Presolved presolved, const SpatialSettings& settings)
      : lifted_(std::move(presolved.lifted)),
        root_(std::move(presolved.box)),
        structure_(lifted_, root_),
        domain_(lifted_.integer),
        propagator_(lifted_),
        relaxation_(lifted_, structure_, settings.engine),
        separators_(lifted_, root_),
        tightener_(lifted_, relaxation_),
        heuristics_(problem, lifted_, propagator_),
        brancher_(problem, lifted_, structure_, relaxation_) {
    heuristics_.set_root(root_);
    brancher_.set_root(root_);
    whole_objective_ = lifted_.exact_costs && lifted_.offset.is_point() &&
                       std::ranges::all_of(lifted_.costs, [this](lp::Entry cost) {
                         return lifted_.integer[cost.column] != 0 && is_whole(cost.value);
                       });
    if (!settings.witness.empty()) {
      witness_ = settings.witness;
      witness_.resize(lifted_.columns());
      structure_.complete(witness_);
    }
  }

  Node root() override { return {.box = root_}; }
  Work work() const override {
    return propagator_.work() + relaxation_.work() + heuristics_.work() + separators_.work() + work_;
  }

  void process(Node& node, Context& context) override {
    node_ = &node;
    context_ = &context;
    work_ += 200 + 20 * lifted_.columns();
    if (!witness_.empty()) {
      const bool wanted = activity(lifted_.costs, witness_) + lifted_.offset.upper < context.cutoff() - 1e-7;
      domain_.watch(wanted ? std::span(witness_) : std::span<double>());
    }
    domain_.load(node.box);
    if (!node.memo.empty()) domain_.mark_changed(static_cast<int>(node.memo[kColumn]));
    const bool open = propagate() && (node.depth == 0 ? bound_root() : relax());
    if (!node.memo.empty()) {
      const double reached = std::min(open ? lp_bound_ : kInfinity, context.cutoff());
      brancher_.learn(static_cast<int>(node.memo[kColumn]), node.memo[kUp] != 0, node.memo[kDistance],
                      reached - node.memo[kParentBound]);
    }
    if (open && improve()) branch();
  }

 private:
  // Each step returns false once the node is closed, or the time is up.

  bool is_open() const { return node_->bound < context_->cutoff() && !context_->deadline().passed(); }

  /// The highest value that is still of interest.
  double limit(double cutoff) const {
    if (!whole_objective_ || std::isinf(cutoff)) return cutoff;
    return std::min(cutoff,
                    add_up(std::ceil(add_up(cutoff, -lifted_.offset.lower)) - 1, lifted_.offset.lower));
  }

  void raise_bound(double bound) {
    if (whole_objective_ && std::isfinite(bound)) {
      bound =
          std::max(bound, add_down(std::ceil(add_down(bound, -lifted_.offset.lower)), lifted_.offset.lower));
    }
    node_->bound = std::max(node_->bound, bound);
  }

  bool propagate() {
    if (!propagator_.propagate(domain_, limit(context_->cutoff_for_reduction()))) node_->bound = kInfinity;
    raise_bound(add_down(least_activity(lifted_.costs, domain_.box()), lifted_.offset.lower));
    return node_->bound < context_->cutoff();
  }

  /// Solves the LP, and adds cuts while they raise the bound.
  bool relax(bool thorough = false) {
    relaxation_.load(domain_.box());
    lp_bound_ = -kInfinity;
    double first = -kInfinity;
    int slow_rounds = 0;
    for (int round = 0;; ++round) {
      const double before = lp_bound_;
      proof_ = relaxation_.solve(whole_objective_ ? limit(context_->cutoff()) + 1e-6 : context_->cutoff(),
                                 context_->deadline());
      lp_bound_ = std::max(lp_bound_, proof_.bound);
      if (proof_.rigorous) raise_bound(proof_.bound);
      if (!proof_.rigorous && node_->depth > 0 && proof_.bound > node_->bound && is_open())
        accept_doubtful_bound();
      if (!is_open()) return false;
      if (!relaxation_.has_point()) return true;
      if (first == -kInfinity) first = lp_bound_;
      const double distance = context_->cutoff() < kInfinity ? context_->cutoff() - lp_bound_
                                                             : lp_bound_ - first + 1e-2 * std::abs(first);
      const double least = thorough ? tune("root_gain", 0.01) : tune("round_gain", 0.1);
      if (round > 0) slow_rounds += lp_bound_ - before > least * distance ? 0 : 1;
      const bool enough = slow_rounds > (thorough ? tune("root_slow", 3) : tune("slow", 0)) || round >= 60;
      if (relaxation_.is_optimal() && (round > 0 && round % 4 == 0)) relaxation_.retire_idle_rows();
      const int rows = round < 200 ? relaxation_.add_violated_rows() : 0;
      if (rows > 0 && enough) continue;
      if (enough && (round >= 200 || slow_rounds > 20 || has_branch())) break;
      int cuts = relaxation_.add_violated_cuts(domain_.box());
      if (rows == 0 && relaxation_.is_optimal() && (thorough || round < tune("sep_rounds", 2))) {
        const bool integer_cuts =
            thorough && (cuts == 0 || slow_rounds > 0) && ++gomory_rounds_ <= tune("gom_rounds", 15);
        cuts += separators_.add_cuts(relaxation_, domain_.box(), integer_cuts);
      }
      if (rows + cuts == 0) break;
    }
    if (relaxation_.is_optimal()) relaxation_.retire_idle_rows();
    return true;
  }

  void accept_doubtful_bound() {
    if (proof_.bound < context_->cutoff() && ++doubtful_nodes_ < tune("doubt_after", 50)) return;
    context_->doubt();
    raise_bound(proof_.bound);
  }

  bool has_branch() {
    return brancher_.has_fractional_integer(relaxation_.point()) ||
           brancher_.assign_blame(domain_.box(), false);
  }

  bool bound_root() {
    std::vector<double> centre(lifted_.columns());
    for (int j = 0; j < lifted_.variables; ++j) centre[j] = domain_[j].middle();
    structure_.complete(centre);
    relaxation_.add_cuts_at(centre, domain_.box(), true);
    if (!relax(true)) return false;
    heuristics_.try_start(*context_);
    if (!find_points()) return false;
    if (context_->best() == kInfinity) heuristics_.try_near(centre, domain_.box(), 100 * work(), *context_);
    for (int round = 0; round < tune("root_rounds", 8); ++round) {
      if (!is_open() || !propagate()) return false;
      const Box before = domain_.box();
      if (!cut_at_best_point() || !relax(true)) return false;
      tightener_.tighten(root_columns(), domain_, limit(context_->cutoff_for_reduction()),
                         std::max<Work>(tune("root_obbt", 5e6), 2 * work()), context_->deadline());
      if (!propagate() || !relax(true) || !find_points()) return false;
      if (shrinkage(before) < tune("root_shrink", 0.2)) break;
    }
    brancher_.set_root(domain_.box());
    if (!proof_.rigorous && proof_.bound >= context_->cutoff()) accept_doubtful_bound();
    return is_open();
  }

  bool cut_at_best_point() {
    if (context_->best() >= best_cut_at_) return true;
    best_cut_at_ = context_->best();
    std::vector<double> point(context_->best_point().begin(), context_->best_point().end());
    point.resize(lifted_.columns());
    structure_.complete(point);
    relaxation_.add_cuts_at(point, domain_.box(), true);
    return true;
  }

  /// The columns that nonconvex terms depend on, and those that lack a bound.
  std::vector<int> root_columns() const {
    std::vector<char> wanted(lifted_.columns());
    for (const auto& term : lifted_.terms) {
      for (const Side side : kBothSides) {
        if (!structure_.needs(term->result(), side) || term->is_convex(side, domain_.box())) continue;
        for (const int column : term->branching_columns()) wanted[column] = 1;
      }
    }
    std::vector<int> columns;
    for (int j = 0; j < lifted_.columns(); ++j) {
      const bool binary = lifted_.integer[j] != 0 && domain_[j].width() <= 1;
      if ((wanted[j] != 0 && !binary) ||
          (!domain_[j].is_bounded() && (j < lifted_.variables || !proof_.rigorous)))
        columns.push_back(j);
    }
    return columns;
  }

  /// The largest share by which a column has shrunk.
  double shrinkage(const Box& before) const {
    double sum = 0;
    double count = 1e-9;
    for (const auto& term : lifted_.terms) {
      for (const int j : term->branching_columns()) {
        if (before[j].is_point()) continue;
        ++count;
        if (domain_[j].is_bounded()) sum += 1 - domain_[j].width() / before[j].width();
      }
    }
    return sum / count;
  }

  bool find_points() {
    if (!relaxation_.has_point()) return true;
    if (!has_branch()) heuristics_.try_exact(relaxation_.point(), *context_);
    if (!is_open()) return false;
    heuristics_.try_near(relaxation_.point(), domain_.box(), work(), *context_);
    return is_open();
  }

  bool improve() {
    if (node_->depth > 0 && !find_points()) return false;
    for (int pass = 0; pass < tune("passes", 3); ++pass) {
      if (!relaxation_.is_optimal()) return true;
      if (proof_.rigorous && std::isfinite(proof_.bound) && context_->cutoff() < kInfinity) {
        const double room = add_up(limit(context_->cutoff_for_reduction()), -proof_.bound);
        reduce_by_costs(relaxation_.program(), std::max(room, 0.0), domain_);
        if (!propagate()) return false;
      }
      if (brancher_.has_fractional_integer(relaxation_.point()) || tune("obbt", 4) == 0 || node_->depth == 0)
        return true;
      if (!brancher_.assign_blame(domain_.box(), false)) return true;
      before_ = domain_.box();
      const double old_bound = lp_bound_;
      relaxation_.load(domain_.box());
      tightener_.tighten(brancher_.most_blamed(tune("obbt", 4)), domain_,
                         limit(context_->cutoff_for_reduction()), 1e9, context_->deadline());
      if (!propagate() || !relax()) return false;
      if (!(lp_bound_ - old_bound > tune("pass_gain", 0.2) * (context_->cutoff() - old_bound))) break;
    }
    return true;
  }

  std::optional<Split> choose_split() {
    if (relaxation_.has_point()) {
      if (auto split = brancher_.split_integer(domain_, lp_bound_, *context_)) return split;
      if (brancher_.assign_blame(domain_.box(), false)) return brancher_.split_blamed(domain_.box());
      heuristics_.try_exact(relaxation_.point(), *context_);
      if (!proof_.rigorous && proof_.bound >= context_->cutoff()) accept_doubtful_bound();
      if (!is_open()) return std::nullopt;
      if (brancher_.assign_blame(domain_.box(), true)) return brancher_.split_blamed(domain_.box());
    }
    return brancher_.split_widest(domain_.box());
  }

  void branch() {
    const std::optional<Split> split = choose_split();
    node_->box = domain_.box();
    if (!split) return settle();
    for (const Split::Child& part : split->children) {
      Node& child = context_->add_child(*node_);
      child.box[split->column] = part.range;
      child.bound = std::max(child.bound, part.bound);
      const bool up = part.range.lower > domain_[split->column].lower;
      child.memo = {static_cast<double>(split->column), up ? 1.0 : 0.0, part.distance, lp_bound_};
    }
  }

  void settle() {
    if (!is_open()) return;
    std::vector<double> point(lifted_.columns());
    for (int j = 0; j < lifted_.columns(); ++j)
      point[j] = relaxation_.has_point() ? relaxation_.point()[j] : domain_[j].middle();
    heuristics_.try_last(point, domain_.box(), *context_);
    if (!proof_.rigorous && proof_.bound > node_->bound) {
      context_->doubt();
      raise_bound(proof_.bound);
    }
    context_->give_up(
        "a box that is too small to split holds neither a proof nor a point as good as its bound");
  }

  Lifted lifted_;
  Box root_;
  Structure structure_;
  Domain domain_;
  Propagator propagator_;
  Relaxation relaxation_;
  Separators separators_;
  RangeTightener tightener_;
  Heuristics heuristics_;
  Brancher brancher_;
  bool whole_objective_ = false;
  std::vector<double> witness_;
  Work work_ = 0;
  int doubtful_nodes_ = 0;
  int gomory_rounds_ = 0;
  double best_cut_at_ = kInfinity;
  Box before_;

  Node* node_ = nullptr;
  Context* context_ = nullptr;
  Proof proof_;
  double lp_bound_ = -kInfinity;
};

}  // namespace

std::unique_ptr<Bounder> make_spatial_bounder(const Problem& problem, const SpatialSettings& settings) {
  Presolved presolved = presolve(problem);
  if (presolved.infeasible) return std::make_unique<EmptyBounder>();
  return std::make_unique<SpatialBounder>(problem, std::move(presolved), settings);
}

Box propagated_bounds(const Problem& problem) {
  Presolved presolved = presolve(problem);
  if (presolved.infeasible) presolved.box.assign(problem.variables.size(), Interval::none());
  presolved.box.resize(problem.variables.size());
  return presolved.box;
}

}  // namespace infimum::relax
