#pragma once

#include <optional>
#include <vector>

#include "ui/common/theme.hpp"
#include "ui/views/stage.hpp"

class QFontMetrics;
class QPainter;

namespace savflow {

/// For a 2D mesh without a flow: each name beside the middle of its boundary, where there is room.
std::vector<Stage::Label> boundaryLabels(const Stage& stage, const QFontMetrics& metrics);

/// Paints what the editor shows on top of a view.
void paintOverlay(QPainter& painter, const Stage& stage, const Theme& theme,
                  const std::optional<Point>& nextCorner);

}  // namespace savflow
