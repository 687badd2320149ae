#pragma once

#include <optional>

#include "solver/case/case.hpp"
#include "solver/mesh/mesh.hpp"

namespace savflow {

// The room around a body in a stream.

/// A body with a force monitor, between sides on which the fluid slips.
bool isFreeStream(const Case& setup);

/// The domain's width across the stream, in sizes of this body, where that is so little as to change its
/// forces by several per cent.
std::optional<double> crampedRoom(const Case& setup, const Mesh& mesh, const ForceMonitor& force);

/// Whether the case seems meant as a free stream, and makeFreeStream() can make it one.
bool standsForFreeStream(const Case& setup);

/// Puts the drawn bodies into a uniform stream along x, with far sides and a graded wake.
void makeFreeStream(Case& setup, double speed);

}  // namespace savflow
