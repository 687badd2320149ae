#include "app/mesher/surface_file.hpp"

#include "app/mesher/exact_surfaces.hpp"
#include "app/mesher/stitched_surface.hpp"
#include "solver/base/text.hpp"
#include "solver/mesh/disjoint_sets.hpp"
#include "solver/mesh/limits.hpp"
#include "solver/mesh/patches.hpp"
#include "solver/mesh/simplex_cells.hpp"
#include "solver/shapes/mesher.hpp"

#include <map>
#include <numeric>

namespace savflow::mesher {
namespace {

std::string counted(std::size_t count, const std::string& one, const std::string& many) {
  return count == 1 ? one : std::to_string(count) + ' ' + many;
}

std::vector<int> allOf(const Surface& surface) {
  std::vector<int> all(surface.count());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

/// The edges that have one triangle, each the way that it runs there, and that triangle.
std::map<Edge, int> freeEdges(const Surface& surface) {
  SimplexTable edges;
  std::vector<int> onlyUse;
  for (int use = 0; use < 3 * surface.count(); ++use) {
    const Triangle& c = surface.triangles[use / 3];
    const auto [number, isNew] = edges.insert(SimplexTable::key(c[use % 3], c[(use + 1) % 3]));
    isNew ? onlyUse.push_back(use) : void(onlyUse[number] = -1);
  }
  std::map<Edge, int> found;
  for (const int use : onlyUse)
    if (use >= 0)
      found[{surface.triangles[use / 3][use % 3], surface.triangles[use / 3][(use + 1) % 3]}] = use / 3;
  return found;
}

std::vector<Triangle> fanOf(Surface& surface, const std::vector<int>& loop) {
  std::vector<Triangle> fan;
  Point middle{};
  for (std::size_t k = 0; k < loop.size(); ++k) {
    middle = middle + (1.0 / static_cast<double>(loop.size())) * surface.nodes[loop[k]];
    fan.push_back({loop[k], loop[(k + 1) % loop.size()], static_cast<int>(surface.nodes.size())});
  }
  surface.nodes.push_back(middle);
  return fan;
}

// A fan about the middle is the flattest, where it does not fold.
std::vector<Triangle> lidOf(Surface& surface, const std::vector<int>& loop) {
  std::vector<Point> points;
  Point middle{}, normal{};
  for (const int node : loop)
    middle = middle + (1.0 / static_cast<double>(loop.size())) * points.emplace_back(surface.nodes[node]);
  const auto blade = [&](std::size_t k) {
    return normalOf({points[k], points[(k + 1) % points.size()], middle});
  };
  for (std::size_t k = 0; k < loop.size(); ++k) normal = normal + blade(k);
  bool folds = loop.size() == 3;
  for (std::size_t k = 0; k < loop.size(); ++k) folds = folds || cosine(blade(k), normal) < 0.5;
  std::vector<Triangle> lid = folds ? spanning(points) : std::vector<Triangle>();
  for (Triangle& triangle : lid)
    for (int& corner : triangle) corner = loop[corner];
  if (!lid.empty()) return lid;
  return loop.size() == 3 ? std::vector<Triangle>{{loop[0], loop[1], loop[2]}} : fanOf(surface, loop);
}

class Mender {
 public:
  explicit Mender(RawMesh raw) {
    splitIntoSimplices(raw);
    if (raw.dimension() != 2)
      throw InputError(
          raw.dimension() == 3
              ? "This is a mesh of cells, not a surface. Give it as mesh.file."
              : "The file has no faces. Export the surface with its triangles, not only its points.");
    if (std::ssize(raw.elements) > maxSurfaceTriangles)
      throw InputError("The surface has more than " + std::to_string(maxSurfaceTriangles) +
                       " triangles. Export it more coarsely.");
    if (!std::ranges::all_of(raw.nodes, [](const Point& node) { return norm(node) < 1e30; }))
      throw InputError("A coordinate is not a number. Export the file again.");
    info_.warnings = raw.warnings;
    std::vector<int> labelOf(raw.elements.size());
    for (const auto& [id, group] : raw.groups) {
      if (id.first != 2) continue;
      for (const int element : group.elements) labelOf[element] = static_cast<int>(labels_.size());
      labels_.push_back(group.name);
    }
    surface_.nodes = raw.nodes;
    for (std::size_t k = 0; k < raw.elements.size(); ++k)
      if (const auto& c = raw.elements[k].corner; raw.elements[k].dimension() == 2)
        surface_.add({c[0], c[1], c[2]}, labelOf[k]);
    surface_ = partOf(surface_, allOf(surface_));
    if (const std::size_t unused = raw.nodes.size() - surface_.nodes.size(); unused > 0)
      note(counted(unused, "A point is in no triangle, and is", "points are in no triangle, and are") +
           " left out.");
  }

  SolidSurface mended() {
    weld();
    if (surface_.triangles.empty()) throw InputError("The surface encloses no volume. Export a solid.");
    const Surface given = surface_;
    orientAlike(surface_);
    noteFlips(given);
    closeOpenings();
    dropSheets();
    surface_ = asSolid(withoutSlivers(std::move(surface_)));
    divideIntoFaces();
    info_.bounds = bounds(surface_.nodes);
    info_.volume = enclosedVolume(surface_);
    return {std::move(surface_), std::move(info_)};
  }

 private:
  void note(const std::string& text) { info_.warnings.push_back(text); }

  // Joins the free nodes that lie closer than round-off, and then those far closer than their edges are long.
  void weld() {
    const double diagonal = bounds(surface_.nodes).diagonal();
    dropRepeats();
    for (const double tolerance : {1e-9 * diagonal, 1e-3 * diagonal}) {
      std::map<int, double> reachAt;
      for (const auto& [edge, triangle] : freeEdges(surface_))
        for (const int node : {edge.first, edge.second}) {
          double& reach = reachAt.try_emplace(node, tolerance).first->second;
          reach = std::min(reach, 0.1 * norm(surface_.nodes[edge.first] - surface_.nodes[edge.second]));
        }
      const std::vector<std::pair<int, double>> loose(reachAt.begin(), reachAt.end());
      std::vector<Point> places;
      places.reserve(loose.size());
      for (const auto& entry : loose) places.push_back(surface_.nodes[entry.first]);
      const BoxTree tree = pointTree(places);
      DisjointSets same(surface_.nodes.size());
      for (const auto& entry : loose)
        tree.search(surface_.nodes[entry.first], entry.second,
                    [&](int other) { same.join(entry.first, loose[other].first); });
      for (Triangle& triangle : surface_.triangles)
        for (int& node : triangle) node = same.find(node);
      if (const std::size_t joined = surface_.nodes.size() - same.count();
          joined > 0 && tolerance > 1e-6 * diagonal)
        note(counted(joined, "A loose vertex was", "loose vertices were") + " joined to the nearest.");
    }
    dropRepeats();
  }

  void dropRepeats() {
    SimplexTable seen;
    std::vector<int> kept;
    std::size_t repeats = 0;
    for (int t = 0; t < surface_.count(); ++t) {
      const Triangle& c = surface_.triangles[t];
      if (c[0] == c[1] || c[1] == c[2] || c[2] == c[0]) continue;
      seen.insert(SimplexTable::key(c)).second ? kept.push_back(t) : void(++repeats);
    }
    if (repeats > 0)
      note(counted(repeats, "A repeated triangle was", "repeated triangles were") + " left out.");
    surface_ = partOf(surface_, kept);
  }

  void noteFlips(const Surface& given) {
    int flipped = 0;
    for (int t = 0; t < given.count(); ++t)
      flipped += dot(normalOf(given.corners(t)), normalOf(surface_.corners(t))) < 0 ? 1 : 0;
    if (flipped > 0)
      note(counted(std::min(flipped, given.count() - flipped), "A flipped triangle was",
                   "flipped triangles were") +
           " turned round.");
  }

  // A lid that carries the surface on mends a hole. One that meets it at an edge all round caps an open end.
  void closeOpenings() {
    const std::map<Edge, int> edges = freeEdges(surface_);
    std::map<int, int> before;
    for (const auto& entry : edges) before[entry.first.second] = entry.first.first;
    double whole = 0;
    for (int t = 0; t < surface_.count(); ++t) whole += norm(normalOf(surface_.corners(t)));
    const StitchedSurface open(edges.empty() ? Surface() : surface_);
    std::vector<Point> holes;
    while (!before.empty()) {
      std::vector<int> loop;
      for (auto step = before.extract(before.begin()); step; step = before.extract(step.mapped()))
        loop.push_back(step.key());
      if (loop.size() > maxOutlinePoints)
        throw InputError("An open end of the surface has more than " + std::to_string(maxOutlinePoints) +
                         " edges. Export it more coarsely, or closed.");
      std::vector<Triangle> lid = lidOf(surface_, loop);
      double area = 0, rim = 0, sharpRim = 0;
      bool doubles = false;
      for (const Triangle& c : lid) {
        const Point normal = normalOf({surface_.nodes[c[0]], surface_.nodes[c[1]], surface_.nodes[c[2]]});
        area += norm(normal);
        for (int k = 0; k < 3; ++k) {
          const int a = c[(k + 1) % 3], b = c[k];
          const auto beside = edges.find({a, b});
          doubles = doubles || (std::max(a, b) < std::ssize(open.all.nodes) && open.wings(a, b).exist());
          if (beside == edges.end()) continue;
          rim += open.length({a, b});
          if (cosine(normal, normalOf(surface_.corners(beside->second))) < std::cos(sharpCorner))
            sharpRim += open.length({a, b});
        }
      }
      if (doubles) lid = fanOf(surface_, loop);
      const bool hole = area < 1e-3 * rim * rim ||
                        (sharpRim < 0.75 * rim && (area < 0.02 * whole || loop.size() <= 4)) ||
                        (loop.size() <= 4 && surface_.count() > 200 && area < 4 * whole / surface_.count());
      if (hole) holes.push_back(surface_.nodes[loop[0]]);
      const int face = hole ? surface_.faces[edges.at({loop[1], loop[0]})] : -++ends_;
      for (const Triangle& triangle : lid) surface_.add(triangle, face);
    }
    if (!holes.empty())
      note(counted(holes.size(), "A small hole was filled, at ", "small holes were filled, one of them at ") +
           pointText(holes[0], 3) + ".");
  }

  void dropSheets() {
    std::vector<Surface> shells = shellsOf(surface_);
    const std::size_t dropped = std::erase_if(shells, [](const Surface& shell) {
      return !(std::abs(enclosedVolume(shell)) > 1e-9 * std::pow(bounds(shell.nodes).diagonal(), 3));
    });
    if (shells.empty()) throw InputError("The surface encloses no volume. Export a solid.");
    if (dropped == 0) return;
    note(counted(dropped, "A sheet that encloses no volume was", "sheets that enclose no volume were") +
         " left out.");
    surface_ = {};
    for (const Surface& shell : shells) surface_.append(shell);
  }

  // The faces end at sharp edges and where the file's groups do. The caps come last.
  void divideIntoFaces() {
    std::vector<int> own;
    std::vector<SimplexTable::Key> keys;
    std::map<int, std::vector<int>> caps;
    for (int t = 0; t < surface_.count(); ++t) {
      (surface_.faces[t] < 0 ? caps[surface_.faces[t]] : own).push_back(t);
      if (surface_.faces[t] >= 0) keys.push_back(SimplexTable::key(surface_.triangles[t]));
    }
    const bool rough = isRough(surface_);
    std::vector<std::vector<int>> faces, further;
    for (const std::vector<int>&piece : smoothPieces(
             keys, [&](int k, int, int) { return rough ? Point{} : normalOf(surface_.corners(own[k])); })) {
      std::map<int, std::vector<int>> byLabel;
      for (const int k : piece) byLabel[surface_.faces[own[k]]].push_back(own[k]);
      const auto largest =
          std::ranges::max_element(byLabel, {}, [&](const auto& entry) { return areaOf(entry.second); });
      for (const auto& entry : byLabel)
        (entry.first == largest->first ? faces : further).push_back(entry.second);
    }
    faces.insert(faces.end(), further.begin(), further.end());
    for (const std::vector<int>& face : faces)
      addFace(face, faceName(info_.faces.size()), labels_.size() > 2 ? labels_[surface_.faces[face[0]]] : "");
    std::vector<std::vector<int>> ends;
    ends.reserve(caps.size());
    for (const auto& entry : caps) ends.push_back(entry.second);
    std::ranges::stable_sort(ends, std::greater(), [&](const std::vector<int>& end) { return areaOf(end); });
    for (std::size_t k = 0; k < ends.size(); ++k) addFace(ends[k], "end" + std::to_string(k + 1), {});
    if (!ends.empty())
      note(counted(ends.size(), "An open end was", "open ends were") + " capped, and can be picked as " +
           (ends.size() == 1 ? "a boundary." : "boundaries."));
  }

  double areaOf(const std::vector<int>& triangles) const {
    double area = 0;
    for (const int t : triangles) area += norm(normalOf(surface_.corners(t)));
    return area;
  }

  void addFace(const std::vector<int>& triangles, const std::string& name, const std::string& label) {
    for (const int t : triangles) surface_.faces[t] = static_cast<int>(info_.faces.size());
    info_.faces.push_back({name, label, areaOf(triangles)});
  }

  Surface surface_;  // Until the end, its faces index labels_, or are -1, -2, ... on the caps.
  std::vector<std::string> labels_{""};
  int ends_ = 0;
  SolidInfo info_;
};

// Judged by points a hair inside the shell.
bool liesWithin(const Surface& shell, const Surface& solid) {
  const double hair = 1e-4 * bounds(shell.nodes).diagonal();
  for (int t = 0; t < shell.count(); t += shell.count() / 64 + 1) {
    const Point normal = normalOf(shell.corners(t));
    if (norm(normal) > 0 && !encloses(solid, centerOf(shell.corners(t)) - hair / norm(normal) * normal))
      return false;
  }
  return true;
}

}  // namespace

bool isSurfaceFile(const Shape& shape) {
  return shape.kind == ShapeKind::File && !isCad(readInputFile(shape.file).format);
}

SolidSurface readSolidSurface(const std::filesystem::path& file) {
  return Mender(readCells(file, readInputFile(file))).mended();
}

Surface asSolid(const Surface& closed) {
  std::vector<Surface> shells = shellsOf(closed);
  std::vector<int> shellOf;
  std::vector<Bounds> boxes;
  std::vector<double> volumes;
  Surface whole;
  for (Surface& shell : shells) {
    if (enclosedVolume(shell) < 0) shell.turnInsideOut();
    whole.append(shell);
    shellOf.resize(whole.count(), static_cast<int>(boxes.size()));
    boxes.push_back(bounds(shell.nodes));
    volumes.push_back(enclosedVolume(shell));
  }
  if (shells.size() == 1) return whole;
  std::vector<bool> meets(shells.size());
  for (const auto& [a, b] : crossings(whole))
    if (shellOf[a] != shellOf[b])
      meets[volumes[shellOf[a]] < volumes[shellOf[b]] ? shellOf[a] : shellOf[b]] = true;
  // The caps of a tube within a tube lie in one plane, but for round-off.
  for (std::size_t k = 0; k < shells.size(); ++k)
    meets[k] = meets[k] || std::ranges::min(shells[k].faces) < 0;
  Surface solid;
  for (std::size_t k = 0; k < shells.size(); ++k) {
    if (meets[k]) continue;
    int depth = 0;
    for (std::size_t other = 0; other < shells.size(); ++other)
      if (const Point& node = shells[k].nodes[0];
          volumes[other] > volumes[k] && boxes[other].distance(node) == 0 && encloses(shells[other], node))
        ++depth;
    Surface shell = shells[k];
    if (depth % 2 == 1) shell.turnInsideOut();
    solid.append(shell);
  }
  std::vector<int> order(shells.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](int k) { return volumes[k]; });
  for (const int k : order) {
    if (!meets[k]) continue;
    const bool within = !solid.triangles.empty() && liesWithin(shells[k], solid);
    if (!solid.triangles.empty())
      pushThrough(shells[k], solid, (within ? 1e-4 : -1e-4) * boxes[k].diagonal());
    const std::optional<Surface> both =
        solid.triangles.empty()
            ? shells[k]
            : combined(solid, within ? Combination::Difference : Combination::Union, shells[k]);
    if (!both)
      throw InputError(
          "Parts of the surface meet near " + pointText(boxes[k].middle(), 3) +
          " in a way that bounds no solid. Unite them in the program that made them, or export STEP.");
    solid = withoutSlivers(*both);
  }
  return solid;
}

bool isRough(const Surface& surface) {
  if (surface.count() < 2000) return false;
  // A part made in CAD has long, thin triangles along its sharp edges.
  const StitchedSurface mesh(surface);
  int sharp = 0;
  for (const auto& [a, b] : mesh.edges()) {
    const StitchedSurface::Wings w = mesh.wings(a, b);
    const Corners left = surface.corners(w.left), right = surface.corners(w.right);
    if (cosine(normalOf(left), normalOf(right)) < std::cos(sharpCorner) &&
        std::min(shapeQuality(left), shapeQuality(right)) > 0.5)
      ++sharp;
  }
  return sharp > 0.12 * surface.count();
}

}  // namespace savflow::mesher
