#pragma once

#include <string_view>

#include "solver/mesh/curves.hpp"
#include "solver/mesh/raw_mesh.hpp"

// One reader per format. Each takes the decoded text of a file, or the bytes of a binary one, and throws
// InputError at a fault. None runs Gmsh, which misreads some valid files and runs others as scripts.
namespace savflow {

RawMesh readGmsh(std::string_view content);
RawMesh readMedit(std::string_view content);
RawMesh readFreeFem(std::string_view content);
RawMesh readSu2(std::string_view content);
RawMesh readUnv(std::string_view content);
RawMesh readDolfin(std::string_view content);
RawMesh readComsol(std::string_view content);
RawMesh readNetgen(std::string_view content);
RawMesh readFluent(std::string_view content);

/// Triangles that share their nodes, in a group for each named solid.
RawMesh readStl(std::string_view content);
bool isBinaryStl(std::string_view bytes);

/// In the file's own numbers, from the trailing edge over the top and back.
std::vector<Point> readAirfoilPoints(std::string_view text);
/// Whether a list of points is a slender section with a tail, whole or damaged, rather than other outlines.
bool looksLikeAirfoil(std::string_view text);
/// One closed outline or several, as lists of x and y.
std::vector<Curve> readPointOutlines(std::string_view text);

}  // namespace savflow
