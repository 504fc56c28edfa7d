#pragma once

#include <atomic>
#include <chrono>
#include <limits>

namespace infimum {

/// The clock of one solve, and the flag by which a user stops it. Every long loop polls `passed()`.
class Deadline {
 public:
  using Clock = std::chrono::steady_clock;

  Deadline() = default;
  Deadline(Clock::time_point start, double limit, const std::atomic<bool>* interrupt)
      : start_(start), limit_(limit), interrupt_(interrupt) {}

  double elapsed() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  double remaining() const { return limit_ - reserve_ - elapsed(); }
  bool interrupted() const { return cancelled_ || (interrupt_ != nullptr && *interrupt_); }
  bool passed() const { return interrupted() || (limit_ < kNever && remaining() <= 0); }
  void cancel() { cancelled_ = true; }
  /// Brings the limit forward by so many seconds, in place of any earlier reserve.
  void reserve(double seconds) { reserve_ = seconds; }
  /// One with the same limit and flag, that is cancelled by itself.
  Deadline twin() const { return {start_, limit_, interrupt_}; }

 private:
  static constexpr double kNever = std::numeric_limits<double>::infinity();

  Clock::time_point start_ = Clock::now();
  double limit_ = kNever;
  double reserve_ = 0;
  const std::atomic<bool>* interrupt_ = nullptr;
  std::atomic<bool> cancelled_ = false;
};

}  // namespace infimum
