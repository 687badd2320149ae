#pragma once

#include <QString>
#include <QWidget>

namespace savflow {

/// Shows resources/help/PAGE.html in a window of its own, and returns at once.
void showHelp(QWidget* parent, const QString& page, const QString& title);

}  // namespace savflow
