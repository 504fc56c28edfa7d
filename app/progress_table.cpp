#include "progress_table.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace infimum::app {
namespace {

/// About when a person starts to wonder whether anything is happening.
constexpr double kFirstRowSeconds = 0.5;
/// Without a better point, a row comes after a tenth of the time so far, within these limits.
constexpr double kShortestPause = 1, kLongestPause = 60;
/// Better points come in bursts; more rows than this cannot be read.
constexpr double kPauseAfterBetterPoint = 0.25;
constexpr int kRowsPerHeading = 25;

std::string cell(std::optional<double> value, int digits) {
  return value && std::isfinite(*value) ? fmt::format("{:.{}g}", *value + 0.0, digits) : "-";
}

std::string line(const std::string& time, const std::string& iterations, const std::string& nodes,
                 const std::string& best, const std::string& bound, const std::string& gap) {
  return fmt::format("{:>10}{:>{}} {:>12} {:>17} {:>17} {:>9}\n", time, iterations,
                     iterations.empty() ? 0 : 12, nodes, best, bound, gap);
}

}  // namespace

bool ProgressTable::is_due(const Progress& progress) const {
  if (!shown_) return progress.seconds >= kFirstRowSeconds;
  const double pause = progress.objective != shown_->objective
                           ? kPauseAfterBetterPoint
                           : std::clamp(progress.seconds / 10, kShortestPause, kLongestPause);
  return progress.seconds >= shown_->seconds + pause;
}

std::string ProgressTable::update(const Progress& progress) {
  if (!is_due(progress)) return {};
  const bool iterates = progress.iterations > 0;
  if (shown_ && iterates != (shown_->iterations > 0)) rows_ = 0;
  shown_ = progress;

  std::string text;
  if (rows_++ % kRowsPerHeading == 0)
    text = line("time", iterates ? "iterations" : "", "nodes", "best", "bound", "gap");
  std::optional<double> gap;
  if (progress.objective) gap = std::abs(*progress.objective - progress.bound);
  return text + line(fmt::format("{:.1f} s", progress.seconds),
                     iterates ? std::to_string(progress.iterations) : "", std::to_string(progress.nodes),
                     cell(progress.objective, 10), cell(progress.bound, 10), cell(gap, 2));
}

}  // namespace infimum::app
