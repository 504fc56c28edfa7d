// A solve's checkpoints: what it resumes from, and when and where it saves.
//
// A solve may run several searches, one after another or one within another. A resumed solve starts from the
// top, and each search that finds its key here goes on from where it was; a finished one ends at once.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "model/problem.h"
#include "search/checkpoint.h"
#include "search/session.h"

namespace infimum {

class Journal {
 public:
  /// Throws `Error` for a checkpoint that cannot be resumed, or a file that must not be overwritten.
  Journal(const Problem& problem, Session& session);

  /// Null if there is no such search.
  const SavedSearch* find(const SearchKey& key) const;
  SavedSearch take(const SearchKey& key);
  bool holds_searches(bool subproblems) const;
  /// Says that a main search did not find itself. That is worth a warning unless an earlier one did.
  void note_miss();
  /// Says that what was resumed will not all be in the next checkpoint, so the old file is worth keeping.
  void note_loss() { replaces_own_file_ = false; }

  /// From now on, and until the matching `leave`, checkpoints hold what the function shows.
  void enter(std::function<SearchView()> show) { running_.push_back(std::move(show)); }
  void leave() { running_.pop_back(); }
  bool has_running_search() const { return !running_.empty(); }
  /// For a search that has ended.
  void keep(SavedSearch search);

  void save_if_due();
  /// Warns if the file cannot be written.
  void save();
  std::int64_t saves() const { return saves_; }

  /// For a run that was stopped: fills in the resumed point and bound, where they are better than its own.
  void complete(Result& result) const;

 private:
  void resume_from(const std::string& path);
  void prepare(const std::string& path);
  void write(const std::string& path);
  void warn_of(const std::exception& failure);

  const Problem& problem_;
  Session& session_;
  Word fingerprint_;
  std::vector<SavedSearch> resting_;  ///< The latest comes last.
  std::vector<std::function<SearchView()>> running_;
  std::optional<SearchState> resumed_;
  bool has_served_ = false;
  bool replaces_own_file_ = true;
  double next_save_ = 0;
  std::int64_t saves_ = 0;
};

}  // namespace infimum
