#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "solver/case/case.hpp"

namespace savflow {

struct Side {
  std::string name;
  std::optional<Point> center;  ///< Of a flat side. The one side without it is all the rest.
};

/// The boundaries of the domain, by the names that the mesh gives them: left, right, bottom, top (back,
/// front); side1, side2, ... from each corner of a polygon to the next; outer; or inlet, outlet, wall. Empty
/// for a File, whose faces are face1, face2, ...
std::vector<Side> domainSides(const Geometry& geometry);

}  // namespace savflow
