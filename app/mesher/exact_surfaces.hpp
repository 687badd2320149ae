#pragma once

#include "app/mesher/surface.hpp"

#include <optional>
#include <span>

namespace savflow::mesher {

// What needs exact arithmetic, or CGAL's other means. Only this file pays for compiling it.

/// Makes neighbours run the same way round. Where more than two sheets meet, it parts them.
void orientAlike(Surface& surface);
/// Triangles that span a closed line and run the way that it does, by its points' indices. Empty if there are
/// none.
std::vector<Triangle> spanning(std::span<const Point> loop);
/// The pairs that cross or touch. A flat triangle pairs with itself.
std::vector<std::array<int, 2>> crossings(const Surface& surface);

enum class Combination { Union, Difference };
/// Of two closed surfaces, whose triangles keep their faces. Nothing if either crosses itself where they
/// meet, or if the result would pinch.
std::optional<Surface> combined(const Surface& first, Combination how, const Surface& second);

}  // namespace savflow::mesher
