#pragma once

#include "solver/case/case.hpp"
#include "solver/mesh/curves.hpp"

namespace savflow {

/// The sides of a polygon or a line, or the centre line of a channel, with their corners rounded or smoothed.
/// They are called side1, side2, ..., and the arcs between them "corners".
Path pathThroughCorners(const Shape& shape);
/// A channel's outline: "wall", "outlet", "wall", "inlet".
Path channelOutline(const Shape& channel);

}  // namespace savflow
