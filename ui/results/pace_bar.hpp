#pragma once

#include <QWidget>

#include "ui/document/session.hpp"

namespace savflow {

/// How fast and how long a run in time goes. The pace is remembered.
/// Children for tests: "pace" (QComboBox), "fullSpeed" and "endless" (QToolButton).
QWidget* paceBar(const Document& document, Session& session);

}  // namespace savflow
