#pragma once

#include <map>
#include <vector>

#include "solver/mesh/patch_nodes.hpp"
#include "solver/mesh/simplex.hpp"

namespace savflow {

/// A quadrature point on a boundary facet.
struct FacetPoint {
  FacetPoint(const Mesh& mesh, const Facet& facet, const QuadraturePoint& point);
  Basis basis;
  CellMap map;
  Point normal;   ///< Outwards, of length 1.
  Point area;     ///< That, times the point's share of the facet's measure.
  double length;  ///< That share without the weight of axisymmetry.
};

std::vector<FacetPoint> facetPoints(const Mesh& mesh, const Facet& facet);

/// The outward unit normal of a facet at one of the cell's nodes.
Point normalAtNode(const Mesh& mesh, const Facet& facet, int localNode);

/// The outward unit normal at each of the mesh's nodes on a patch, averaged over the facets that meet there.
std::map<int, Point> patchNormals(const Mesh& mesh, const Patch& patch);

}  // namespace savflow
