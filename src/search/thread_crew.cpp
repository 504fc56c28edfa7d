#include "search/thread_crew.h"

#include <condition_variable>
#include <deque>
#include <mutex>
#include <utility>

namespace infimum {
namespace {

/// If no thread has taken up a task for so long, the one that waits for it does.
constexpr std::chrono::milliseconds kLongestNeglect(5);

}  // namespace

/// The helpers of one search, and their mail.
class ThreadCrew::Shift {
 public:
  Shift(ThreadCrew& crew, Briefing briefing, const Deadline& deadline)
      : briefing_(std::move(briefing)), deadline_(deadline.twin()), lanes_(crew.size()) {
    for (Lane& lane : lanes_)
      lane.helper.emplace(Job{crew.problem_, crew.options_, deadline_}, crew.make_kit_, briefing_);
  }

  /// True if a thread must be called to it.
  bool add(int helper, Task task) {
    const std::lock_guard lock(mutex_);
    Lane& lane = lanes_[helper];
    lane.tasks.push_back(std::move(task));
    if (lane.busy || lane.called) return false;
    lane.called = Deadline::Clock::now();
    return true;
  }

  void answer_call(int helper) {
    std::unique_lock lock(mutex_);
    Lane& lane = lanes_[helper];
    lane.called.reset();
    while (!lane.busy && !lane.tasks.empty()) carry_out_next(lane, lock);
  }

  std::optional<Report> take_report(int helper, Patience patience) {
    std::unique_lock lock(mutex_);
    Lane& lane = lanes_[helper];
    const auto has_mail = [&] { return !lane.reports.empty() || failure_; };
    if (!has_mail() && !lane.busy && lane.called && Deadline::Clock::now() > *lane.called + kLongestNeglect) {
      carry_out_next(lane, lock);
      // A thread that came meanwhile has left again.
      while (!lane.called && !lane.busy && !lane.tasks.empty()) carry_out_next(lane, lock);
    }
    if (!lane.changed.wait_for(lock, patience, has_mail)) return std::nullopt;
    if (failure_) std::rethrow_exception(failure_);
    Report report = std::move(lane.reports.front());
    lane.reports.pop_front();
    return report;
  }

  /// After this, nothing of the user's is touched again.
  void close() {
    deadline_.cancel();
    std::unique_lock lock(mutex_);
    for (Lane& lane : lanes_) lane.tasks.clear();
    for (Lane& lane : lanes_) {
      lane.changed.wait(lock, [&] { return !lane.busy; });
      lane.helper.reset();
    }
  }

 private:
  struct Lane {
    std::optional<Helper> helper;  ///< Belongs to the thread that has set `busy`.
    bool busy = false;
    std::optional<Deadline::Clock::time_point> called;  ///< Since when a thread is on its way.
    std::deque<Task> tasks;
    std::deque<Report> reports;
    std::condition_variable changed;
  };

  void carry_out_next(Lane& lane, std::unique_lock<std::mutex>& lock) {
    Task task = std::move(lane.tasks.front());
    lane.tasks.pop_front();
    lane.busy = true;
    lock.unlock();
    try {
      Report report = lane.helper->carry_out(std::move(task));
      lock.lock();
      lane.reports.push_back(std::move(report));
    } catch (...) {
      if (!lock) lock.lock();
      failure_ = std::current_exception();
      lane.tasks.clear();
    }
    lane.busy = false;
    lane.changed.notify_one();
  }

  Briefing briefing_;
  Deadline deadline_;
  std::mutex mutex_;
  std::vector<Lane> lanes_;
  std::exception_ptr failure_;
};

int ThreadCrew::size() {
  if (size_ == 0) size_ = options_.threads ? static_cast<int>(*options_.threads) : available_cores();
  return size_;
}

void ThreadCrew::begin(Briefing briefing, const Deadline& deadline) {
  if (!pool_) pool_.emplace(size());
  shift_ = std::make_shared<Shift>(*this, std::move(briefing), deadline);
}

void ThreadCrew::send(int helper, Task task) {
  if (shift_->add(helper, std::move(task)))
    pool_->post([shift = shift_, helper] { shift->answer_call(helper); });
}

std::optional<Report> ThreadCrew::receive(int helper, Patience patience) {
  return shift_->take_report(helper, patience);
}

void ThreadCrew::end() noexcept {
  if (shift_) std::exchange(shift_, nullptr)->close();
}

}  // namespace infimum
