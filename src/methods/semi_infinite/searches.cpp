#include "methods/semi_infinite/searches.h"

#include "relax/spatial_bounder.h"

namespace infimum::semi_infinite {

Searches::Searches(Session& session, Sense sense) : session_(&session) {
  progress_.bound = sense == Sense::minimize ? -kInfinity : kInfinity;
}

Outcome Searches::run(Bounder& bounder, Goal& goal, std::span<const double> start) {
  SearchSettings settings{.deadline = &deadline(), .memory_limit = options().memory_limit, .start = start};
  if (options().node_limit) settings.node_limit = *options().node_limit - nodes();
  // The user's bounds stand still meanwhile, but a long search must be seen to go on, and be stoppable.
  settings.relay = [this, shown = progress_](const Progress& inner) mutable {
    shown.nodes = nodes() + inner.nodes;
    shown.iterations = reported_iterations_;
    session_->report(shown);
  };
  const Work before = bounder.work();
  Outcome outcome = search(bounder, goal, settings);
  work_ += bounder.work() - before;
  progress_.nodes += outcome.nodes;
  if (outcome.status == Status::node_limit || outcome.status == Status::memory_limit) stop_ = outcome.status;
  return outcome;
}

Outcome Searches::solve(const Problem& problem, Goal& goal, std::span<const double> start) {
  return run(*relax::make_spatial_bounder(problem), goal, start);
}

void Searches::count_node() {
  if (++progress_.nodes >= options().node_limit.value_or(INT64_MAX)) stop_ = Status::node_limit;
}

std::optional<Status> Searches::stop() const { return deadline().passed() ? stop_reason(deadline()) : stop_; }

void Searches::report(std::optional<double> objective, double bound) {
  progress_.objective = objective;
  progress_.bound = bound;
  reported_iterations_ = progress_.iterations;
  session_->report(progress_);
}

}  // namespace infimum::semi_infinite
