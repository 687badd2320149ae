#pragma once

#include <QString>

class QImage;
class QWidget;

namespace savflow {

/// File dialogs start in the folder that was last used, and return nothing if the user cancels.
QString askFileToOpen(QWidget* parent, const QString& title, const QString& filter);

/// A name without a suffix gets that of the chosen filter.
QString askFileToSave(QWidget* parent, const QString& title, const QString& filter, const QString& name);

QString askFolder(QWidget* parent, const QString& title);

/// As a PNG, in one move. Throws std::runtime_error, and then leaves an older file whole.
void savePicture(const QImage& image, const QString& file, int dotsPerInch = 144);

}  // namespace savflow
