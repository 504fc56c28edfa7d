#include "search/tree.h"

#include <algorithm>
#include <utility>

namespace infimum {
namespace {

/// A tenth of what a cutoff spares is ample for its own rounding.
constexpr double kRoundingShareOfGap = (1 - Gaps::kShareUsed) / 10;

/// True if there are open nodes below the root.
bool is_split(const auto& search) {
  return std::ranges::any_of(
      search.open, [](int depth) { return depth > 0; }, &Node::depth);
}

double bound_of(const SavedSearch& saved) {
  double bound = saved.state.findings.bound();
  for (const Node& node : saved.open) bound = std::min(bound, node.bound);
  return bound;
}

}  // namespace

double Tree::least_open_bound() const {
  return std::min(queue_.least_bound(), dispatcher_ ? dispatcher_->least_bound() : kInfinity);
}

void Tree::plant(double bound) {
  Node root = bounder_.root();
  root.bound = std::max(root.bound, bound);
  queue_.push(std::move(root));
}

void Tree::advance(Budget budget) {
  if (dispatcher_) {
    dispatcher_->hand_out(budget.nodes);
    dispatcher_->collect();
  } else {
    worker_.dive(queue_, budget);
  }
  if (queue_.is_crowded() && worker_.cutoff() < swept_at_) sweep();
}

void Tree::sweep() {
  swept_at_ = worker_.cutoff();
  worker_.merge({.closed_bound = queue_.drop_from(swept_at_)});
}

void Tree::share(Crew& crew, Recipe recipe) {
  dispatcher_.emplace(crew, std::move(recipe), bounder_, worker_, queue_);
}

void Tree::stop_sharing() {
  if (dispatcher_) dispatcher_->recall();
  dispatcher_.reset();
}

std::optional<std::string_view> Tree::obstacle_in(const SavedSearch& saved) {
  const Findings& found = saved.state.findings;
  const double cutoff = goal_.cutoff(found.best.value);
  const double spare = std::isinf(cutoff) ? 0 : kRoundingShareOfGap * (found.best.value - cutoff);
  if (found.closed_bound < cutoff - spare) return "it has discarded boxes that this tighter gap needs";
  if (is_split(saved) && saved.state.layout != bounder_.layout())
    return "it was made by a build that reformulates the model in another way";
  return std::nullopt;
}

void Tree::restore(SavedSearch saved) {
  earlier_nodes_ = saved.state.nodes;
  worker_.merge(std::move(saved.state.findings));
  if (is_split(saved)) {
    bounder_.adopt(saved.state.lore);
    queue_.push_all(std::move(saved.open));
  } else if (!saved.open.empty()) {
    plant(saved.open[0].bound);
  }
}

void Tree::restart(SavedSearch saved) {
  plant(bound_of(saved));
  Findings& found = saved.state.findings;
  worker_.merge({.best = std::move(found.best), .rigorous = found.rigorous});
}

SearchView Tree::view() {
  SearchView view;
  queue_.list(view.open);
  worker_.list(view.open);
  if (dispatcher_) dispatcher_->list(view.open);

  SearchState& state = view.state;
  state.findings = worker_.findings();
  state.nodes = earlier_nodes_ + worker_.course().nodes;
  double bound = state.findings.bound();
  for (const Node* node : view.open) bound = std::min(bound, node->bound);
  state.user_bound = goal_.bound(bound);
  if (is_split(view)) {
    state.layout = bounder_.layout();
    state.lore = bounder_.lore();
  }
  return view;
}

SavedSearch Tree::release() {
  sweep();
  SearchState state = view().state;
  return {std::move(state), queue_.take_all()};
}

}  // namespace infimum
