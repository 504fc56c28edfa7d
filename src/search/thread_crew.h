// Helpers on the threads of this process. None is started before a search begins to use them.
#pragma once

#include <memory>

#include "search/crew.h"
#include "support/pool.h"

namespace infimum {

class ThreadCrew : public Crew {
 public:
  /// As many as `options.threads`. The problem and the options must outlive the crew.
  ThreadCrew(const Problem& problem, const Options& options, KitMaker make_kit)
      : problem_(problem), options_(options), make_kit_(make_kit) {}
  ~ThreadCrew() override { end(); }

  int size() override;
  void begin(Briefing briefing, const Deadline& deadline) override;
  void send(int helper, Task task) override;
  std::optional<Report> receive(int helper, Patience patience) override;
  void end() noexcept override;

 private:
  class Shift;

  const Problem& problem_;
  const Options& options_;
  KitMaker make_kit_;
  int size_ = 0;
  std::optional<Pool> pool_;
  std::shared_ptr<Shift> shift_;  ///< Shared with the pool's jobs, which may start late.
};

}  // namespace infimum
