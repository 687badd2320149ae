#pragma once

#include <QCoreApplication>
#include <QPointer>
#include <QThreadPool>

#include "ui/common/mailbox.hpp"

namespace savflow {

/// From any thread: calls `call` on the GUI thread, unless `context` is gone by then.
inline void deliver(const QPointer<QObject>& context, std::function<void()> call) {
  // It is never destroyed, since other threads may deliver until the program ends.
  static Mailbox* const ofGuiThread = [] {
    auto* const mailbox = new Mailbox;
    mailbox->moveToThread(QCoreApplication::instance()->thread());
    return mailbox;
  }();
  ofGuiThread->post([context, call = std::move(call)] {
    if (context) call();
  });
}

/// A job for another thread. `done` is then called on the GUI thread, unless `context` is gone, with what
/// `work` returned, if anything, and the message of what it threw, or an empty one.
template <class Work, class Done>
std::function<void()> reporting(QObject* context, Work work, Done done) {
  return [context = QPointer(context), work = std::move(work), done = std::move(done)]() mutable {
    constexpr bool returns = !std::is_void_v<decltype(work())>;
    std::conditional_t<returns, decltype(work()), bool> result{};
    QString error;
    try {
      if constexpr (returns)
        result = work();
      else
        work();
    } catch (const std::exception& fault) {
      error = fault.what();
    }
    deliver(context, [result = std::move(result), error, done = std::move(done)]() mutable {
      if constexpr (returns)
        done(std::move(result), error);
      else
        done(error);
    });
  };
}

/// Reads and writes files off the window's thread, in order. Destroying it waits for what was started.
class Background : public QObject {
 public:
  Background() { pool_.setMaxThreadCount(1); }
  template <class Work, class Done>
  void start(Work work, Done done) {
    pool_.start(reporting(this, std::move(work), std::move(done)));
  }

 private:
  QThreadPool pool_;
};

}  // namespace savflow
