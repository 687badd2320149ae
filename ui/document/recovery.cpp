#include "ui/document/recovery.hpp"

#include <QDir>
#include <QSaveFile>
#include <QStandardPaths>
#include <QUuid>

#include "solver/base/errors.hpp"
#include "solver/case/case_file.hpp"
#include "ui/common/strings.hpp"

namespace savflow {
namespace {

/// A copy's first line is a comment that names the case's own file.
const QByteArray heading = "# Unsaved changes of: ";

QDir folder() {
  return QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery";
}

}  // namespace

CaseRecovery::CaseRecovery(Document& document)
    : document_(document),
      file_(folder().filePath(QUuid::createUuid().toString(QUuid::Id128) + ".toml")),
      lock_(file_ + ".lock") {
  delay_.setSingleShot(true);
  delay_.setInterval(300);
  connect(&delay_, &QTimer::timeout, this, &CaseRecovery::write);
  connect(&document, &Document::changed, &delay_, qOverload<>(&QTimer::start));
  connect(&document, &Document::saved, this, &CaseRecovery::write);
}

CaseRecovery::~CaseRecovery() {
  if (delay_.isActive()) write();
}

void CaseRecovery::discard() {
  delay_.stop();
  QFile::remove(file_);
}

QString CaseRecovery::findOrphan() {
  for (const QFileInfo& copy : folder().entryInfoList({"*.toml"}, QDir::Files, QDir::Time)) {
    QLockFile lock(copy.filePath() + ".lock");
    lock.setStaleLockTime(0);  // Only the death of its owner frees a lock, not its age.
    if (lock.tryLock()) return copy.filePath();
  }
  return {};
}

void CaseRecovery::restore(const QString& orphan) {
  QFile copy(orphan);
  const QByteArray first = copy.open(QIODevice::ReadOnly) ? copy.readLine().trimmed() : QByteArray();
  try {
    document_.open(readCase(toPath(orphan)), QByteArray::fromPercentEncoding(first.mid(heading.size())));
  } catch (const InputError& error) {
    copy.rename(orphan + ".unread");
    throw InputError(error.what() + (" It is kept as " + copy.fileName() + '.').toStdString());
  }
  document_.undoStack().resetClean();
  write();
  if (QFile::exists(file_)) copy.remove();
}

void CaseRecovery::write() {
  if (!document_.modified()) {
    QFile::remove(file_);
    return;
  }
  // Without a writable data folder the window still works, only without this safety net.
  if (!folder().mkpath(".") || (!lock_.isLocked() && !lock_.tryLock())) return;
  QSaveFile copy(file_);
  if (!copy.open(QIODevice::WriteOnly)) return;
  copy.write(heading + document_.file().toUtf8().toPercentEncoding("/") + '\n');
  copy.write(QByteArray::fromStdString(caseText(document_.setup())));
  copy.commit();
}

}  // namespace savflow
