#include "app/mesher/exact_surfaces.hpp"

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Polygon_mesh_processing/corefinement.h>
#include <CGAL/Polygon_mesh_processing/orient_polygon_soup.h>
#include <CGAL/Polygon_mesh_processing/self_intersections.h>
#include <CGAL/Polygon_mesh_processing/triangulate_hole.h>
#include <CGAL/Surface_mesh.h>

namespace savflow::mesher {
namespace {

namespace pmp = CGAL::Polygon_mesh_processing;
using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Polyhedron = CGAL::Surface_mesh<Kernel::Point_3>;
using Facet = Polyhedron::Face_index;

auto facesOf(const Polyhedron& mesh) {
  return mesh.property_map<Facet, int>("f:face").first;
}

Polyhedron polyhedronOf(const Surface& surface) {
  Polyhedron mesh;
  const auto faces = mesh.add_property_map<Facet, int>("f:face").first;
  for (const Point& node : surface.nodes) mesh.add_vertex({node[0], node[1], node[2]});
  for (int t = 0; t < surface.count(); ++t) {
    const auto vertex = [&](int k) { return Polyhedron::Vertex_index(surface.triangles[t][k]); };
    const Facet facet = mesh.add_face(vertex(0), vertex(1), vertex(2));
    if (facet == Polyhedron::null_face()) throw std::runtime_error("more than two triangles share an edge");
    faces[facet] = surface.faces[t];
  }
  return mesh;
}

struct FaceKeeper : pmp::Corefinement::Default_visitor<Polyhedron> {
  void before_subface_creations(Facet whole, const Polyhedron& mesh) { face = facesOf(mesh)[whole]; }
  void after_subface_created(Facet part, const Polyhedron& mesh) const { facesOf(mesh)[part] = face; }
  static void after_face_copy(Facet from, const Polyhedron& source, Facet to, const Polyhedron& target) {
    facesOf(target)[to] = facesOf(source)[from];
  }
  int face = 0;
};

}  // namespace

void orientAlike(Surface& surface) {
  std::vector<std::array<std::size_t, 3>> triangles;
  triangles.reserve(surface.triangles.size());
  for (const Triangle& triangle : surface.triangles)
    std::ranges::copy(triangle, triangles.emplace_back().begin());
  pmp::orient_polygon_soup(surface.nodes, triangles);
  for (int t = 0; t < surface.count(); ++t) std::ranges::copy(triangles[t], surface.triangles[t].begin());
}

std::vector<Triangle> spanning(std::span<const Point> loop) {
  std::vector<Kernel::Point_3> points;
  for (const Point& point : loop) points.emplace_back(point[0], point[1], point[2]);
  std::vector<CGAL::Triple<int, int, int>> found;
  pmp::triangulate_hole_polyline(points, std::back_inserter(found));
  std::vector<Triangle> triangles;
  for (const auto& each : found)
    std::ranges::sort(triangles.emplace_back(Triangle{each.first, each.second, each.third}));
  return triangles;
}

std::vector<std::array<int, 2>> crossings(const Surface& surface) {
  std::vector<std::pair<Facet, Facet>> found;
  pmp::self_intersections(polyhedronOf(surface), std::back_inserter(found));
  std::vector<std::array<int, 2>> pairs;
  pairs.reserve(found.size());
  for (const auto& [a, b] : found) pairs.push_back({static_cast<int>(a), static_cast<int>(b)});
  return pairs;
}

std::optional<Surface> combined(const Surface& first, Combination how, const Surface& second) {
  Polyhedron a = polyhedronOf(first), b = polyhedronOf(second), result = polyhedronOf({});
  const auto options = CGAL::parameters::visitor(FaceKeeper()).throw_on_self_intersection(true);
  try {
    if (!(how == Combination::Union ? pmp::corefine_and_compute_union(a, b, result, options)
                                    : pmp::corefine_and_compute_difference(a, b, result, options)))
      return std::nullopt;
  } catch (const pmp::Corefinement::Self_intersection_exception&) {
    return std::nullopt;
  }
  result.collect_garbage();
  Surface surface;
  for (const Kernel::Point_3& point : result.points())
    surface.nodes.push_back({point.x(), point.y(), point.z()});
  for (const Facet facet : result.faces()) {
    const auto edge = result.halfedge(facet);
    surface.add({static_cast<int>(result.source(edge)), static_cast<int>(result.target(edge)),
                 static_cast<int>(result.target(result.next(edge)))},
                facesOf(result)[facet]);
  }
  return surface;
}

}  // namespace savflow::mesher
