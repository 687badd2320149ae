#pragma once

#include <QObject>

#include "ui/common/background.hpp"
#include "ui/window/workspace.hpp"

namespace savflow {

/// Asks where to, and writes pictures, fields and tables in the background. Faults become banners.
class Exports : public QObject {
  Q_OBJECT

 public:
  Exports(Document& document, Session& session, Workspace& workspace);

  /// Like every export of a moment, it takes that of the call, and not that at which its dialogs end.
  void screenshot();
  /// A negative `view` means all.
  void copyViews(int view = -1);
  void video();
  /// The state that the timeline is at.
  void fields();
  void chart();
  void mesh();
  /// Of the run on show.
  void checkpoint();
  void report();
  /// Starts or stops keeping the run's files in a folder.
  void toggleRecording();

 Q_SIGNALS:
  /// As "Wrote /home/ada/flow.png".
  void done(const QString& what);

 private:
  QStringList viewNames() const;
  QString ask(const QString& title, const QString& filter);
  void write(const QString& file, std::function<void()> work, const std::function<void()>& written = {});
  /// Without a file, to the clipboard.
  void deliver(std::function<QImage()> draw, const QString& file, int dotsPerInch = 144);
  void announce(const QString& file, const QString& error);

  Document& document_;
  Session& session_;
  Workspace& workspace_;
  Background background_;
};

}  // namespace savflow
