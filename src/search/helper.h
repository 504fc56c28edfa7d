// A *task* is some open nodes, the best point and a budget. A helper answers it with a *report*: the nodes
// left open, and what it has settled. Both are plain numbers, so a helper may be a thread or a process.
//
// A report depends only on the tasks that this helper has had, never on a clock or on another helper.
#pragma once

#include <optional>
#include <vector>

#include "search/recipe.h"
#include "search/worker.h"

namespace infimum {

/// What a helper is told before the first task of a search.
struct Briefing {
  Recipe recipe;
  /// Of the bounder that began the search.
  Word layout = 0;
  Words lore;

  static auto fields(auto& self) { return std::tie(self.recipe, self.layout, self.lore); }
};

/// What has been added to a bounder's experience.
using Lessons = std::vector<double>;

Lessons lessons_since(std::span<const double> before, std::span<const double> now);
void learn(std::span<double> experience, const Lessons& lessons);

struct Task {
  std::vector<Node> nodes;
  Incumbent best;  ///< Empty if the helper has been told before.
  /// The least bound of the open nodes that are not in this task.
  double rival_bound = kInfinity;
  Budget budget;
  Lessons lessons;                  ///< Of the other helpers.
  double memory_limit = kInfinity;  ///< For the helper's queue, in bytes.

  static auto fields(auto& self) {
    return std::tie(self.nodes, self.best, self.rival_bound, self.budget, self.lessons, self.memory_limit);
  }
};

struct Report {
  std::vector<Node> open;
  Findings findings = {};  ///< With a point only if this task found it.
  Course course = {};
  Lessons lessons = {};
  std::int64_t dives = 0;

  static auto fields(auto& self) {
    return std::tie(self.open, self.findings, self.course, self.lessons, self.dives);
  }
};

class Helper {
 public:
  /// The kit is made for the first task, on the thread that carries that out.
  Helper(const Job& job, KitMaker make_kit, const Briefing& briefing)
      : job_(job), make_kit_(make_kit), briefing_(briefing) {}

  /// Throws `Error` if its bounder's layout is not the briefing's.
  Report carry_out(Task task);

 private:
  /// False if the deadline passes first.
  bool equip();

  Job job_;
  KitMaker make_kit_;
  const Briefing& briefing_;
  Kit kit_;
  std::optional<Worker> worker_;
};

}  // namespace infimum
