#include "app/mesher/skin.hpp"

#include "app/mesher/entities.hpp"
#include "app/mesher/exact_surfaces.hpp"
#include "app/mesher/narrows.hpp"
#include "app/mesher/surface_file.hpp"
#include "solver/base/text.hpp"

#include <numeric>
#include <set>

namespace savflow::mesher {
namespace {

namespace model = gmsh::model;
using Facet = SizeField::Facet;

double areaOf(const Surface& surface, const std::function<bool(int face)>& counts) {
  double area = 0;
  for (int t = 0; t < surface.count(); ++t)
    area += counts(surface.faces[t]) ? norm(normalOf(surface.corners(t))) : 0;
  return area;
}

// Each shell has a number of its own, below those of Gmsh's.
std::vector<Facet> facetsOf(const Surface& surface, const std::vector<double>& sizes) {
  std::vector<Facet> facets;
  int number = -1;
  for (const Surface& shell : shellsOf(surface)) {
    --number;
    for (int t = 0; t < shell.count(); ++t) {
      const double own = sizes[shell.faces[t]], longest = longestEdge(shell.corners(t));
      facets.push_back({shell.corners(t),
                        longest > 0.6 * own ? own : std::min(own, std::max(1.2 * longest, own / 12)),
                        number});
    }
  }
  return facets;
}

}  // namespace

Skin::Skin(const MesherJob& job, Fluid& fluid) : job_(job), fluid_(fluid) {
  const int exactPieces = static_cast<int>(fluid.boundary.size());
  const auto isExact = [&](int face) { return face < exactPieces; };
  Surface exact;
  if (exactPieces > 0) {
    exact = triangulated(job, fluid);
    orientAlike(exact);
    exact = asSolid(exact);
  }
  cutBodies(exact);
  Entities parts;
  model::getEntities(parts, 3);
  model::removeEntities(parts);
  if (std::abs(areaOf(surface_, isExact) - areaOf(exact, isExact)) <= 1e-11 * areaOf(exact, isExact)) {
    std::vector<int> own;
    for (int t = 0; t < surface_.count(); ++t)
      if (!isExact(surface_.faces[t])) own.push_back(t);
    surface_ = partOf(surface_, own);
    return;
  }
  if (!job.periodic.empty())
    throw InputError(
        "A surface of triangles meets the sides of a domain that is periodic. Move it wholly inside, or use "
        "a STEP file.",
        "geometry.body");
  gmsh::clear();
  for (BoundaryPiece& piece : fluid.boundary) piece.tag = 0;
}

Surface Skin::placed(const Shape& shape, bool isDomain) {
  SolidSurface solid = readSolidSurface(shape.file);
  for (Point& node : solid.surface.nodes) node = shape.center + shape.scale * node;
  for (int& face : solid.surface.faces)
    face = static_cast<int>(fluid_.boundary.size()) + (isDomain ? face : 0);
  for (std::size_t face = 0; face < (isDomain ? solid.info.faces.size() : 1); ++face)
    fluid_.boundary.push_back({0, fluid_.nameIndex(isDomain ? solid.info.faces[face].name : shape.name),
                               std::min(job_.size, shape.size.value_or(job_.size)), &shape});
  for (const std::string& warning : solid.info.warnings)
    fluid_.warnings.push_back(shape.file.filename().string() + ": " + warning);
  return std::move(solid.surface);
}

void Skin::cutBodies(const Surface& exact) {
  const bool filled = isSurfaceFile(job_.domain);
  surface_ = filled ? placed(job_.domain, true) : exact;
  const auto subtract = [&](Surface body, const std::string& label, const std::string& key) {
    std::optional<Surface> rest;
    // The reach is far below a cell, and far above the round-off of a file. Another one avoids a chance
    // pinch.
    for (const double reach : {3e-4, 1.1e-3}) {
      pushThrough(body, surface_, reach * bounds(body.nodes).diagonal());
      if ((rest = combined(surface_, Combination::Difference, body))) break;
    }
    if (!rest)
      throw InputError(
          label + " crosses itself where it meets a wall or another body. Move it clear of them, or mend it.",
          key);
    if (rest->triangles.empty())
      throw InputError("The bodies cover the whole domain. Make them smaller, or the domain larger.",
                       "geometry.body");
    surface_ = withoutSlivers(*rest);
  };
  if (filled && !exact.triangles.empty()) subtract(exact, "A body", "geometry.body");
  for (std::size_t k = 0; k < job_.bodies.size(); ++k)
    if (const Shape& body = job_.bodies[k]; isSurfaceFile(body))
      subtract(placed(body, false), "The body " + inQuotes(body.name), "geometry.body." + std::to_string(k));
  for (std::size_t k = 0; k < job_.bodies.size(); ++k)
    if (const Shape& body = job_.bodies[k];
        (filled || isSurfaceFile(body)) &&
        areaOf(surface_, [&](int face) { return fluid_.boundary[face].owner == &body; }) == 0)
      throw InputError(
          "The body " + inQuotes(body.name) + " lies outside the fluid. Move it inside, or remove it.",
          "geometry.body." + std::to_string(k));
}

SizeField Skin::mesh(std::vector<Facet> others) {
  const bool asGiven = job_.attempt + 1 == meshingAttempts;
  std::vector<double> sizes;
  for (const BoundaryPiece& piece : fluid_.boundary)
    sizes.push_back((job_.attempt == 1 ? 0.8 : 1) * piece.size);
  const GivenSurface given(surface_, sizes);
  Remesher remesher(given);
  // A first mesh with each face's own size tells where the gaps are.
  std::vector<Facet> sources = given.tightBends(sizes);
  const std::size_t bends = sources.size();
  std::set<std::array<long, 3>> sampled;
  for (int t = 0; t < surface_.count(); ++t) {
    const Corners corners = surface_.corners(t);
    const double size = sizes[surface_.faces[t]];
    const Point cell = 2 / size * centerOf(corners);
    if (sampled.insert({std::lround(cell[0]), std::lround(cell[1]), std::lround(cell[2])}).second ||
        longestEdge(corners) > size)
      sources.push_back({corners, size, -1});
  }
  asGiven ? remesher.divide(SizeField(job_, sources)) : remesher.adapt(SizeField(job_, sources), 4);
  sources.resize(bends);
  std::vector<Facet> trial = asGiven ? std::vector<Facet>() : facetsOf(remesher.result(), sizes);
  trial.insert(trial.end(), others.begin(), others.end());
  refineGaps(trial, 3);
  sources.insert(sources.end(), trial.begin(), trial.end());
  // Where the two sides of a thin part cross, the cells are too large for it.
  for (int round = 0;; ++round) {
    SizeField field(job_, sources);
    if (!asGiven) remesher.adapt(field, round == 0 ? 4 : 2);
    const Surface result = remesher.result();
    const auto crossed = crossings(result);
    if (crossed.empty()) {
      surface_ = result;
      if (!asGiven) midpoints_ = remesher.midpoints();
      return field;
    }
    if (asGiven) {
      const Shape& owner = *fluid_.boundary[result.faces[crossed[0][0]]].owner;
      throw InputError(
          "The surface crosses itself at " +
              pointText(1 / owner.scale * (centerOf(result.corners(crossed[0][0])) - owner.center), 3) +
              ", in the file's numbers, so it bounds no solid. Mend it there, for example with MeshLab.",
          "geometry");
    }
    if (round == 4) throw std::runtime_error("the new surface crosses itself");
    for (const auto& pair : crossed)
      for (const int t : pair)
        sources.push_back({result.corners(t),
                           std::max(0.5 * longestEdge(result.corners(t)), sizes[result.faces[t]] / 60), -1});
  }
}

void Skin::enclose() {
  constexpr int triangleType = 2;
  model::mesh::generate(2);
  std::vector<std::size_t> tags;
  std::vector<double> coordinates, unused;
  model::mesh::getNodes(tags, coordinates, unused, -1, -1, false, false);
  const std::size_t first = tags.empty() ? 1 : std::ranges::max(tags) + 1;
  tags.resize(surface_.nodes.size());
  std::iota(tags.begin(), tags.end(), first);
  coordinates.clear();
  for (const Point& node : surface_.nodes) coordinates.insert(coordinates.end(), node.begin(), node.end());
  std::map<int, std::vector<std::size_t>> cornersOf;
  for (int t = 0; t < surface_.count(); ++t)
    for (const int node : surface_.triangles[t]) cornersOf[surface_.faces[t]].push_back(first + node);
  for (const auto& [face, corners] : cornersOf) {
    const int tag = fluid_.boundary[face].tag = model::addDiscreteEntity(2);
    if (face == cornersOf.begin()->first) model::mesh::addNodes(2, tag, tags, coordinates);
    model::mesh::addElementsByType(tag, triangleType, {}, corners);
  }
  std::erase_if(fluid_.boundary, [](const BoundaryPiece& piece) { return piece.tag == 0; });
  std::vector<int> faces;
  faces.reserve(fluid_.boundary.size());
  for (const BoundaryPiece& piece : fluid_.boundary) faces.push_back(piece.tag);
  fluid_.parts = {model::geo::addVolume({model::geo::addSurfaceLoop(faces)})};
  model::geo::synchronize();
}

void Skin::curve() const {
  constexpr int curvedTriangleType = 9;
  const std::vector<Point> at = nodesByTag();
  std::vector<std::size_t> elements, nodes;
  model::mesh::getElementsByType(curvedTriangleType, elements, nodes);
  for (auto node = nodes.begin(); node != nodes.end(); node += 6)
    for (int k = 0; k < 3; ++k)
      if (const auto middle = midpoints_.find(std::minmax(at[node[k]], at[node[(k + 1) % 3]]));
          middle != midpoints_.end())
        model::mesh::setNode(node[3 + k], {middle->second.begin(), middle->second.end()}, {});
}

}  // namespace savflow::mesher
