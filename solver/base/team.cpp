#include "solver/base/team.hpp"

#include <sched.h>

#include <algorithm>
#include <cmath>
#include <system_error>
#include <utility>

#include "solver/base/control_groups.hpp"

namespace savflow {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::uint64_t jobStride = 256;
// Beyond this the serial top of the elimination tree and the memory bus leave nothing to gain.
constexpr int mostDefaultThreads = 8;
// Longer than the serial stretches inside a step, since waking a sleeper costs as much as a task.
constexpr auto spinBeforeSleep = std::chrono::microseconds(300);

void relax() {
#if defined(__x86_64__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  asm volatile("yield");
#endif
}

}  // namespace

int defaultThreadCount() {
  cpu_set_t set;
  const double cores =
      sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : std::thread::hardware_concurrency();
  static const double quota = controlGroupCores();
  return static_cast<int>(std::clamp<double>(std::min(cores, std::round(quota)), 1, mostDefaultThreads));
}

Team::Team(int threads) {
  if (threads <= 0) threads = defaultThreadCount();
  try {
    for (int index = 1; index < std::min(threads, maxTasks); ++index)
      helpers_.emplace_back([this, index] { serve(index); });
  } catch (const std::system_error&) {
    // Under a limit on threads or on memory, those that did start share the work.
  }
}

Team::~Team() {
  quit_ = true;
  ++alarm_;
  alarm_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
}

void Team::dispatch(int count, const void* task, Call call) {
  if (alone_ || helpers_.empty() || count <= 1) {
    for (int index = 0; index < count; ++index) call(task, index);
    return;
  }
  task_ = task;
  call_ = call;
  unfinished_.store(count, std::memory_order_relaxed);
  const std::uint64_t job = (job_.load(std::memory_order_relaxed) / jobStride + 1) * jobStride + count;
  job_ = job;
  if (sleepers_ > 0) {
    ++alarm_;
    alarm_.notify_all();
  }
  work(job, 0);
  for (int spins = 0; unfinished_.load(std::memory_order_acquire) > 0; ++spins) {
    if (spins < 4096)
      relax();
    else
      std::this_thread::yield();
  }
  if (failed_.load(std::memory_order_relaxed)) {
    failed_ = false;
    std::rethrow_exception(std::exchange(failure_, nullptr));
  }
}

// A helper may come late, with a job that is over. All its claims then fail, so it never reads task_.
void Team::work(std::uint64_t job, int first) {
  const int count = static_cast<int>(job % jobStride);
  for (int offset = 0; offset < count; ++offset) {
    const int index = (first + offset) % count;
    std::uint64_t claimed = claims_[index].job.load(std::memory_order_relaxed);
    if (claimed >= job || !claims_[index].job.compare_exchange_strong(claimed, job)) continue;
    try {
      call_(task_, index);
    } catch (...) {
      if (!failed_.exchange(true)) failure_ = std::current_exception();
    }
    unfinished_.fetch_sub(1, std::memory_order_release);
  }
}

void Team::serve(int index) {
  std::uint64_t done = 0;
  auto idleSince = Clock::now();
  while (!quit_) {
    if (const std::uint64_t job = job_; job != done) {
      work(job, index);
      done = job;
      idleSince = Clock::now();
    } else if (Clock::now() - idleSince < spinBeforeSleep) {
      relax();
    } else {
      ++sleepers_;
      const std::uint32_t alarm = alarm_;
      if (job_ == done && !quit_) alarm_.wait(alarm);
      --sleepers_;
    }
  }
}

Team::Round::Round(Team& team) : team_(team), start_(Clock::now()) {
  team_.alone_ = team_.pace_.alone();
}

Team::Round::~Round() {
  team_.pace_.record(std::chrono::duration<double>(Clock::now() - start_).count());
  team_.alone_ = false;
}

}  // namespace savflow
