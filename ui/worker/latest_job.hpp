#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <utility>

namespace savflow {

/// A thread that works on the newest job only: starting one asks the one before to stop, without
/// waiting for it. Jobs must not throw.
class LatestJob {
 public:
  using Job = std::function<void(const std::stop_token&)>;

  LatestJob() : thread_([this](const std::stop_token& closing) { serve(closing); }) {}
  ~LatestJob() { cancel(); }

  /// Returns the job's stop token, by which its owner can tell whether a result is still wanted.
  std::stop_token start(Job job) {
    const std::lock_guard lock(mutex_);
    stop_.request_stop();
    stop_ = {};
    next_ = std::move(job);
    wake_.notify_one();
    return stop_.get_token();
  }
  void cancel() { start({}); }

 private:
  void serve(const std::stop_token& closing) {
    std::unique_lock lock(mutex_);
    while (wake_.wait(lock, closing, [this] { return static_cast<bool>(next_); })) {
      const Job job = std::exchange(next_, {});
      const std::stop_token stop = stop_.get_token();
      lock.unlock();
      job(stop);
      lock.lock();
    }
  }

  std::mutex mutex_;
  std::condition_variable_any wake_;
  Job next_;
  std::stop_source stop_;
  std::jthread thread_;
};

}  // namespace savflow
