#pragma once

#include <optional>

#include "solver/case/case.hpp"

class QWidget;

namespace savflow {

/// Shows the examples with their thumbnails ("galleryList"), and returns the chosen one.
std::optional<Case> askExample(QWidget* parent);

}  // namespace savflow
