#pragma once

#include <optional>
#include <string>

#include <infimum/result.h>

namespace infimum::app {

/// The live table of a long solve. A short one gets none, and rows thin out as a solve goes on.
class ProgressTable {
 public:
  /// The lines to print now; mostly none.
  std::string update(const Progress& progress);

 private:
  bool is_due(const Progress& progress) const;

  std::optional<Progress> shown_;
  int rows_ = 0;
};

}  // namespace infimum::app
