#pragma once

#include <QObject>
#include <deque>
#include <functional>
#include <mutex>

namespace savflow {

/// Calls that any thread leaves for the thread on which this lives. They are made in order. Unlike Qt's
/// queued calls they pass a lock that ThreadSanitizer sees, so that it can tell a hand-over from a race.
class Mailbox final : public QObject {
 public:
  void post(std::function<void()> call);

 private:
  void customEvent(QEvent* event) override;

  std::mutex mutex_;
  std::deque<std::function<void()>> calls_;
};

}  // namespace savflow
