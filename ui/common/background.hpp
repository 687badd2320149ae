#pragma once

#include <QCoreApplication>
#include <QObject>
#include <QPointer>
#include <QThreadPool>
#include <functional>
#include "ui/common/mailbox.hpp"

namespace savflow {

/// Reads and writes files off the window's thread, in order. Destroying it waits for what was started.
class Background : public QObject {
 public:
  Background() { pool_.setMaxThreadCount(1); }

  /// `done` is called on the window's thread, with the message of what `work` threw, or an empty one.
  void start(std::function<void()> work, std::function<void(const QString& error)> done) {
    pool_.start([this, work = std::move(work), done = std::move(done)] {
      QString error;
      try {
        work();
      } catch (const std::exception& fault) {
        error = fault.what();
      }
      QMetaObject::invokeMethod(this, [done, error] { done(error); });
    });
  }

 private:
  QThreadPool pool_;
};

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

}  // namespace savflow
