#include "ui/common/mailbox.hpp"

#include <QCoreApplication>
#include <QEvent>
#include <memory>
#include <utility>

namespace savflow {

void Mailbox::post(std::function<void()> call) {
  auto event = std::make_unique<QEvent>(QEvent::User);
  const std::lock_guard lock(mutex_);
  calls_.push_back(std::move(call));
  QCoreApplication::postEvent(this, event.release());
}

void Mailbox::customEvent(QEvent* /*event*/) {
  std::unique_lock lock(mutex_);
  const std::function<void()> call = std::move(calls_.front());
  calls_.pop_front();
  lock.unlock();
  call();
}

}  // namespace savflow
