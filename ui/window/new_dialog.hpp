#pragma once

#include <QWidget>
#include <optional>

#include "solver/case/case.hpp"

namespace savflow {

/// What the user wants to start from.
struct Beginning {
  std::optional<Case> setup;  ///< Empty for a file.
  bool toBeDrawn = false;     ///< Its domain only holds the place of the user's own.
};
/// Children for tests: "newKind" (QTreeWidget); "newShape" and "newFluid" (QComboBox); "newLength",
/// "newWidth", "newSize", "newSpeed", "newReynolds", "newWarmerBy" and "newRayleigh" (QLineEdit); "newCreate"
/// (QPushButton).
std::optional<Beginning> askNewCase(QWidget* parent);

}  // namespace savflow
