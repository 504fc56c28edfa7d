// One solve's link to its user: the options, the clock, progress and messages.
#pragma once

#include <string>
#include <vector>

#include <infimum/options.h>

#include "support/deadline.h"

namespace infimum {

class Session {
 public:
  explicit Session(const Options& options);

  const Options& options() const { return *options_; }
  const Deadline& deadline() const { return deadline_; }

  void note(std::string_view text) const;
  /// A repeated warning is given once.
  void warn(const std::string& text);
  /// Cheap enough to call at every step: it passes on what improves the objective or is due. The values are
  /// in the user's terms, and the seconds are filled in here. If the user asks to stop, the deadline has
  /// passed.
  void report(Progress progress);

  /// Adds the time, the warnings and the history.
  void finish(Result& result);

 private:
  void record(const Progress& progress);

  const Options* options_;
  Deadline deadline_;
  std::vector<std::string> warnings_;
  std::vector<Progress> history_;
  double last_call_ = 0;
};

/// Why a deadline has passed.
inline Status stop_reason(const Deadline& deadline) {
  return deadline.interrupted() ? Status::interrupted : Status::time_limit;
}

}  // namespace infimum
