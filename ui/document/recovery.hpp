#pragma once

#include <QLockFile>
#include <QObject>
#include <QTimer>

#include "ui/document/document.hpp"

namespace savflow {

/// Keeps a copy of unsaved changes in the user's data folder until the user saves or discards
/// them. A copy that outlasts its window tells of a crash or a kill.
class CaseRecovery : public QObject {
 public:
  explicit CaseRecovery(Document& document);
  ~CaseRecovery() override;

  void discard();

  /// The newest copy that a crashed window left, or nothing. Other living windows' are left alone.
  static QString findOrphan();
  /// Opens it as the unsaved case that it was. Throws InputError, and then sets the copy aside.
  void restore(const QString& orphan);

 private:
  void write();

  Document& document_;
  QString file_;
  QLockFile lock_;
  QTimer delay_;
};

}  // namespace savflow
