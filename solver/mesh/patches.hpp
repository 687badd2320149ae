#pragma once

#include <array>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "solver/mesh/mesh.hpp"
#include "solver/mesh/simplex_table.hpp"

// Dividing the boundary of a mesh into named patches.
namespace savflow {

/// The vertices of a facet, as a key.
SimplexTable::Key facetKey(const Mesh& mesh, const Facet& facet);

/// "left", "right", "bottom", "top", "back", "front": the low and the high side along each axis.
const std::array<std::string, 6>& boxSideNames();

/// In radians: 40 degrees.
constexpr double sharpCorner = 0.698;

/// The normal of a facet, halfway between two of its vertices. Of a segment they are one and the same.
using NormalAt = std::function<Point(int facet, int a, int b)>;

/// The connected pieces of a curve or a surface that have no sharp corner inside, as lists of indices.
std::vector<std::vector<int>> smoothPieces(const std::vector<SimplexTable::Key>& facets,
                                           const NormalAt& normalAt);

/// Of cells that touch but are not joined.
void warnOfSeams(Mesh& mesh, const std::vector<Facet>& boundary);

/// Gives each facet of the boundary to one patch: to the smallest of the groups that claim it, or else to a
/// new patch that ends at sharp corners. Warns of what is not plain.
void makePatches(Mesh& mesh, const std::vector<Facet>& boundary, std::vector<Patch> groups);

/// The pairs of patches that one of these translations maps onto each other. A patch that holds both sides
/// of a link is divided.
std::vector<std::array<std::string, 2>> linkPatches(Mesh& mesh, const std::vector<Point>& translations);

/// Patches that end up with one name merge.
void renamePatches(Mesh& mesh, const std::map<std::string, std::string>& names);

/// Whether it is a wall of no thickness, with fluid on both sides.
bool isTwoSided(const Mesh& mesh, const Patch& patch);

}  // namespace savflow
