#pragma once

#include <QSize>
#include <QStringList>
#include <optional>

class QWidget;

// The small dialogs. Each waits for its answer, while the run and the views go on.
namespace savflow {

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
