#include "search/helper.h"

#include <infimum/error.h>

namespace infimum {

Lessons lessons_since(std::span<const double> before, std::span<const double> now) {
  Lessons lessons(now.size());
  std::ranges::transform(now, before, lessons.begin(), std::minus());
  return lessons;
}

void learn(std::span<double> experience, const Lessons& lessons) {
  // Rounding in the differences must not make a sum negative.
  for (std::size_t k = 0; k < lessons.size(); ++k) experience[k] = std::max(0.0, experience[k] + lessons[k]);
}

bool Helper::equip() {
  if (job_.deadline.passed()) return false;
  try {
    kit_ = make_kit_(job_, briefing_.recipe);
  } catch (const Stopped&) {
    return false;
  }
  if (job_.deadline.passed()) return false;
  if (kit_.bounder->layout() != briefing_.layout) {
    throw Error(
        "the ranks reformulate the model in different ways; run one build of Infimum, on machines of one "
        "kind");
  }
  kit_.bounder->adopt(briefing_.lore);
  worker_.emplace(*kit_.bounder, *kit_.goal, job_.deadline);
  return true;
}

Report Helper::carry_out(Task task) {
  if (!worker_ && !equip()) return {.open = std::move(task.nodes)};
  Worker& worker = *worker_;
  worker.start_afresh();
  worker.merge({.best = std::move(task.best)});
  const double best_before = worker.best();
  const std::span<double> experience = kit_.bounder->experience();
  learn(experience, task.lessons);
  const std::vector<double> known(experience.begin(), experience.end());

  Queue queue(task.memory_limit);
  for (Node& node : task.nodes) queue.push(std::move(node));
  std::int64_t dives = 0;
  for (; !queue.empty() && !worker.course().halt && !job_.deadline.passed(); ++dives) {
    const Budget left{task.budget.work - worker.course().work, task.budget.nodes - worker.course().nodes};
    if (left.work <= 0 || left.nodes <= 0) break;
    worker.dive(queue, left, task.rival_bound);
  }

  Report report{queue.take_all(), worker.findings(), worker.course(), lessons_since(known, experience),
                dives};
  if (worker.best() == best_before) report.findings.best = {};
  return report;
}

}  // namespace infimum
