#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ui/views/stage.hpp"

// What lies under the pointer.
namespace savflow {

/// The boundaries under the pointer, the likeliest first. In 3D they include those that are hidden.
std::vector<std::string> boundariesAt(const Stage& stage, QPointF position);

/// The first of those, or nothing.
std::string boundaryAt(const Stage& stage, QPointF position);
/// The probe, body or region under the pointer.
Selection partAt(const Stage& stage, QPointF position);

std::optional<Handle> handleAt(const Stage& stage, QPointF position);

bool onSliceFrame(const Stage& stage, QPointF position);

}  // namespace savflow
