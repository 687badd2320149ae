#pragma once

#include <optional>

#include "ui/views/stage.hpp"

namespace savflow {

/// What to do with a tool, in one line.
QString toolHint(const Stage& stage);

/// Why the tool cannot be used on this case, or nothing.
QString toolObstacle(const Stage& stage);

/// The shape that the tool makes of a drag, or of a click (without `to`) at a size that suits the domain.
Shape newShape(const Stage& stage, const Point& from, const std::optional<Point>& to, const Snap& snap);

/// Whether the tool takes a click for each corner.
bool takesCorners(const Stage& stage);
/// What it makes of them.
Shape shapeThrough(const Stage& stage, const std::vector<Point>& corners);

}  // namespace savflow
