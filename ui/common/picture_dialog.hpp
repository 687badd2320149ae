#pragma once

#include <QStringList>
#include <QWidget>
#include <optional>

#include "ui/common/figure_size.hpp"

namespace savflow {

struct PictureChoice {
  int subject = 0;  ///< Index into the subjects on offer.
  FigureSize size;
  bool toClipboard = false;
  int seconds = 0;  ///< The most that a video may last.
};
/// Children for tests: "pictureSubject" and "pictureUse" (QComboBox), "pictureWidth" and "pictureHeight"
/// (QSpinBox), "pictureSave" and "pictureCopy" (QPushButton).
std::optional<PictureChoice> askPicture(QWidget* parent, const QStringList& subjects, bool video,
                                        const QString& note = {});

}  // namespace savflow
