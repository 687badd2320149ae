#pragma once

#include <QSize>
#include <QStringList>
#include <optional>

class QWidget;

// The small dialogs. Each waits for its answer, while the run and the views go on.
namespace savflow {

/// File dialogs start in the folder that was last used, and return nothing if the user cancels.
QString askFileToOpen(QWidget* parent, const QString& title, const QString& filter);
/// A name without a suffix gets that of the chosen filter.
QString askFileToSave(QWidget* parent, const QString& title, const QString& filter, const QString& name);
QString askFolder(QWidget* parent, const QString& title);

struct PictureChoice {
  int subject = 0;  ///< Index into the subjects on offer.
  QSize size;
  bool toClipboard = false;
  int seconds = 0;  ///< The most that a video may last.
};
std::optional<PictureChoice> askPicture(QWidget* parent, const QStringList& subjects, bool video);

/// Shows resources/help/PAGE.html in a window of its own, and returns at once.
void showHelp(QWidget* parent, const QString& page, const QString& title);

}  // namespace savflow
