#pragma once

#include <QWidget>
#include <optional>

#include "solver/study/study.hpp"
#include "ui/editing/sweepable.hpp"

namespace savflow {

/// Asks for a range of the number, and makes the study of it.
/// Children for tests: "sweepFrom" and "sweepTo" (QLineEdit), "sweepCount" (QSpinBox), "sweepRun"
/// (QPushButton), "sweepValues" (QLabel).
std::optional<Study> askSweep(QWidget* parent, const Case& setup, const Sweepable& number);

}  // namespace savflow
