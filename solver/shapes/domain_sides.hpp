#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "solver/case/case.hpp"

namespace savflow {

struct Side {
  std::string name;
  std::optional<Point> center;  ///< Its centroid. The one side without it is all the rest.
  bool wholePlane = false;      ///< It is all that lies at the z of its centre.
};

/// The boundaries of the domain, by the names that the mesh gives them: left, right, bottom, top (back,
/// front); side1, side2, ... from each corner of a polygon to the next; outer; or inlet, outlet, wall. Empty
/// for a File, whose faces are face1, face2, ... A side of several curves comes once for each.
std::vector<Side> domainSides(const Geometry& geometry);

}  // namespace savflow
