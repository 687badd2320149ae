#include "app/reader/drawing/faces.hpp"

#include <geos_c.h>
#include <cmath>
#include <memory>

#include "app/reader/drawing/curve_index.hpp"
#include "solver/base/errors.hpp"
#include "solver/mesh/disjoint_sets.hpp"
#include "solver/mesh/polyline.hpp"

namespace savflow::reader {
namespace {

using Geos = std::unique_ptr<GEOSGeometry, decltype(&GEOSGeom_destroy)>;

Geos checked(GEOSGeometry* made) {
  if (made == nullptr)
    throw InputError(
        "The curves of the drawing cannot be told apart. Save only the outlines that are needed.");
  return {made, GEOSGeom_destroy};
}

GEOSGeometry* lineThrough(std::span<const Point> points) {
  [[maybe_unused]] static const bool started = (initGEOS(nullptr, nullptr), true);
  GEOSCoordSequence* sequence = GEOSCoordSeq_create(points.size(), 2);
  for (unsigned k = 0; k < points.size(); ++k) GEOSCoordSeq_setXY(sequence, k, points[k][0], points[k][1]);
  return GEOSGeom_createLineString(sequence);
}

Geos collected(std::vector<GEOSGeometry*> lines) {
  return checked(GEOSGeom_createCollection(GEOS_MULTILINESTRING, lines.data(), lines.size()));
}

Ring pointsOf(const GEOSGeometry* line) {
  const GEOSCoordSequence* sequence = GEOSGeom_getCoordSeq(line);
  unsigned count = 0;
  GEOSCoordSeq_getSize(sequence, &count);
  Ring ring(count);
  for (unsigned k = 0; k < count; ++k) GEOSCoordSeq_getXY(sequence, k, ring[k].data(), &ring[k][1]);
  return ring;
}

/// The curves in sets that do not touch each other: each outline that nothing comes near, and all the rest.
std::vector<std::vector<int>> loneSets(const std::vector<Curve>& curves, double margin) {
  DisjointSets chains(curves.size());
  std::map<Point, int> endingAt;
  for (int k = 0; k < std::ssize(curves); ++k)
    for (const Point& end : {curves[k].points.front(), curves[k].points.back()})
      chains.join(k, endingAt.try_emplace(end, k).first->second);
  std::map<int, std::vector<int>> members;
  for (int k = 0; k < std::ssize(curves); ++k) members[chains.find(k)].push_back(k);
  const CurveIndex index(curves);
  std::vector<std::vector<int>> sets(1);
  for (const auto& chain : members) {
    std::vector<Point> points;
    for (const int k : chain.second)
      points.insert(points.end(), curves[k].points.begin(), curves[k].points.end());
    const Point middle = bounds(points).middle();
    double radius = 0;
    for (const Point& point : points) radius = std::max(radius, norm(point - middle));
    const bool alone =
        !index.touches(middle, radius + margin, [&](int k) { return chains.find(k) != chain.first; });
    std::ranges::copy(chain.second, std::back_inserter(alone ? sets.emplace_back() : sets[0]));
  }
  return sets;
}

/// GEOS's time grows faster than the number of points that it cuts at once.
Geos cutAtCrossings(const std::vector<Curve>& curves, double size) {
  const double grid = std::pow(10.0, std::floor(std::log10(size)) - 9);
  std::vector<GEOSGeometry*> pieces;
  for (const std::vector<int>& set : loneSets(curves, 10 * grid)) {
    std::vector<GEOSGeometry*> lines;
    lines.reserve(set.size());
    for (const int k : set) lines.push_back(lineThrough(curves[k].points));
    if (!lines.empty())
      pieces.push_back(checked(GEOSUnaryUnionPrec(collected(std::move(lines)).get(), grid)).release());
  }
  return checked(GEOSGeom_createCollection(GEOS_GEOMETRYCOLLECTION, pieces.data(), pieces.size()));
}

/// Of lines that meet only at their ends.
Faces polygonized(const Geos& lines, double size) {
  std::array<GEOSGeometry*, 3> unused{};
  const Geos polygons = checked(GEOSPolygonize_full(lines.get(), unused.data(), &unused[1], &unused[2]));
  Faces found;
  for (GEOSGeometry* kind : unused) {
    const Geos group = checked(kind);
    for (int k = 0; k < GEOSGetNumGeometries(kind); ++k)
      if (const Ring line = pointsOf(GEOSGetGeometryN(kind, k)); perimeter(line) > 1e-5 * size)
        found.strays.push_back(line.back());
  }
  for (int k = 0; k < GEOSGetNumGeometries(polygons.get()); ++k) {
    const GEOSGeometry* polygon = GEOSGetGeometryN(polygons.get(), k);
    Face face{.rings = {pointsOf(GEOSGetExteriorRing(polygon))}};
    for (int hole = 0; hole < GEOSGetNumInteriorRings(polygon); ++hole)
      face.rings.push_back(pointsOf(GEOSGetInteriorRingN(polygon, hole)));
    for (Ring& ring : face.rings) {
      ring.pop_back();
      if ((signedArea(ring) > 0) != (&ring == face.rings.data())) std::ranges::reverse(ring);
      std::rotate(ring.begin(), std::ranges::min_element(ring), ring.end());
      face.area += signedArea(ring);
    }
    face.inside = pointsOf(checked(GEOSPointOnSurface(polygon)).get()).at(0);
    found.faces.push_back(std::move(face));
  }
  return found;
}

/// A side of a ring.
struct RingSide {
  const Point *low, *high;
  int face;
  bool ofHole;

  auto ends() const { return std::tie(*low, *high); }
};

/// Calls visit(side, twin) once for each, with a null twin where no other face has it.
template <class Visit>
void forSides(const std::vector<Face>& faces, Visit visit) {
  std::vector<RingSide> sides;
  for (int face = 0; face < std::ssize(faces); ++face)
    for (const Ring& ring : faces[face].rings)
      for (std::size_t k = 0; k < ring.size(); ++k) {
        const auto [low, high] = std::minmax(ring[k], ring[(k + 1) % ring.size()]);
        sides.push_back({&low, &high, face, &ring != faces[face].rings.data()});
      }
  std::ranges::sort(sides, [](const RingSide& a, const RingSide& b) { return a.ends() < b.ends(); });
  for (std::size_t k = 0; k < sides.size(); ++k) {
    const bool shared = k + 1 < sides.size() && sides[k].ends() == sides[k + 1].ends();
    visit(sides[k], shared ? &sides[k + 1] : nullptr);
    k += shared ? 1 : 0;
  }
}

void paintFaces(std::vector<Face>& faces, const std::vector<Figure>& closed, const Cover& cover) {
  for (Face& face : faces) {
    face.figures = cover.at(face.inside);
    for (const int figure : face.figures)
      if (!closed[figure].paint.empty() || face.paint == blankPaint) face.paint = closed[figure].paint;
  }
}

/// With one face for those between which `vanishes(face, other)`.
template <class Vanishes>
std::vector<Face> merged(const std::vector<Face>& faces, double size, Vanishes vanishes) {
  std::vector<GEOSGeometry*> lines;
  forSides(faces, [&](const RingSide& side, const RingSide* twin) {
    if (twin == nullptr || !vanishes(side.face, twin->face))
      lines.push_back(lineThrough(std::array{*side.low, *side.high}));
  });
  return polygonized(collected(std::move(lines)), size).faces;
}

/// The film between two copies of a curve is no face. It goes to a neighbour, or it would be a crack.
std::vector<Face> withoutFilms(std::vector<Face> faces, double size) {
  const auto isFilm = [&](const Face& face) {
    double rim = 0;
    for (const Ring& ring : face.rings) rim += perimeter(ring);
    return !(2 * face.area > 1e-5 * size * rim);
  };
  std::map<int, std::map<int, double>> besideFilms;
  for (int face = 0; face < std::ssize(faces); ++face)
    if (isFilm(faces[face])) besideFilms[face];
  if (besideFilms.empty()) return faces;
  forSides(faces, [&](const RingSide& side, const RingSide* twin) {
    for (const auto& [own, other] : {std::pair{&side, twin}, {twin, &side}})
      if (twin != nullptr && besideFilms.contains(own->face))
        besideFilms[own->face][other->face] += norm(*side.high - *side.low);
  });
  DisjointSets sets(faces.size());
  for (const auto& entry : besideFilms) {
    const auto rank = [&](const auto& side) {
      return std::pair(!besideFilms.contains(side.first), side.second);
    };
    if (!entry.second.empty())
      sets.join(entry.first, std::ranges::max_element(entry.second, {}, rank)->first);
  }
  faces = merged(faces, size, [&](int face, int other) { return sets.find(face) == sets.find(other); });
  std::erase_if(faces, isFilm);
  return faces;
}

/// The seams in a stroke, and between it and the painted shapes that it joins.
std::vector<Face> withoutSeams(const std::vector<Face>& faces, const std::vector<Figure>& closed,
                               double size) {
  const auto top = [&](const Face& face) {
    const auto last = std::find_if(face.figures.rbegin(), face.figures.rend(),
                                   [&](int figure) { return !closed[figure].paint.empty(); });
    return last == face.figures.rend() ? nullptr : &closed[*last];
  };
  // A painted shape nearly as large as the drawing is the ground on which the strokes lie.
  std::vector<char> isGround;
  isGround.reserve(closed.size());
  for (const Figure& figure : closed)
    isGround.push_back(
        figure.kind == Figure::Kind::Shape &&
        (figure.paint == blankPaint ||
         std::ranges::any_of(figure.paths, [&](const Path& loop) { return diagonalOf(loop) > 0.6 * size; })));
  std::vector<char> stroked, joins;
  for (const Face& face : faces) {
    stroked.push_back(
        std::ranges::any_of(face.figures, [&](int k) { return closed[k].kind != Figure::Kind::Shape; }));
    joins.push_back(top(face) != nullptr && !isGround[top(face) - closed.data()]);
  }
  return merged(faces, size, [&](int face, int other) {
    return joins[face] && joins[other] && (stroked[face] || stroked[other]);
  });
}

void markOpenStrokes(std::vector<Face>& faces, const std::vector<Point>& onThem) {
  std::vector<Cover::Area> areas;
  areas.reserve(faces.size());
  for (const Face& face : faces) areas.push_back({face.rings});
  const Cover cover(std::move(areas));
  for (const Point& point : onThem)
    for (const int face : cover.at(point)) faces[face].onOpenStroke = true;
}

void findNeighbours(std::vector<Face>& faces) {
  forSides(faces, [&](const RingSide& side, const RingSide* twin) {
    const double length = norm(*side.high - *side.low);
    for (const auto& [own, other] : {std::pair{&side, twin}, {twin, &side}}) {
      if (own == nullptr || own->ofHole) continue;
      Face& face = faces[own->face];
      if (other != nullptr && other->ofHole) face.holder = other->face;
      (other == nullptr || other->ofHole ? face.outside : face.beside[other->face]) += length;
    }
  });
}

}  // namespace

Cover::Cover(std::vector<Area> areas) : areas_(std::move(areas)) {
  std::vector<Bounds> boxes;
  for (int area = 0; area < std::ssize(areas_); ++area)
    for (int ring = 0; ring < std::ssize(areas_[area].rings); ++ring) {
      rings_.emplace_back(area, ring);
      boxes.push_back(bounds(areas_[area].rings[ring]));
    }
  tree_ = BoxTree(std::move(boxes));
}

std::vector<int> Cover::at(const Point& point) const {
  std::map<int, int> windings;
  tree_.search(point, 0.0, [&](int k) {
    windings[rings_[k].first] += winding(areas_[rings_[k].first].rings[rings_[k].second], point);
  });
  std::vector<int> covering;
  for (const auto& [area, turns] : windings)
    if ((areas_[area].evenOdd ? turns % 2 : turns) != 0) covering.push_back(area);
  return covering;
}

Faces facesOf(const std::vector<Curve>& curves, const std::vector<Figure>& closed, double size) {
  Faces found = polygonized(cutAtCrossings(curves, size), size);
  std::vector<Face>& faces = found.faces;

  std::vector<Cover::Area> areas;
  for (const Figure& figure : closed) {
    areas.push_back({{}, figure.evenOdd});
    for (const Path& loop : figure.paths) areas.back().rings.push_back(savflow::pointsOf(loop));
  }
  const Cover cover(std::move(areas));
  const auto isStroke = [&](int figure) { return closed[figure].kind != Figure::Kind::Shape; };
  std::vector<Point> onOpenStrokes;
  if (std::ranges::any_of(closed, [](const Figure& figure) { return figure.kind != Figure::Kind::Shape; })) {
    paintFaces(faces, closed, cover);
    for (const Face& face : faces)
      if (std::ranges::any_of(face.figures,
                              [&](int k) { return closed[k].kind == Figure::Kind::OpenStroke; }))
        onOpenStrokes.push_back(face.inside);
    faces = withoutSeams(faces, closed, size);
    std::erase_if(found.strays,
                  [&](const Point& point) { return std::ranges::any_of(cover.at(point), isStroke); });
  }
  faces = withoutFilms(std::move(faces), size);
  paintFaces(faces, closed, cover);
  if (!onOpenStrokes.empty()) markOpenStrokes(faces, onOpenStrokes);
  // Equal ones go by their place, so that the numbers do not depend on the order of the file.
  const auto rank = [](const Face& face) {
    return std::pair(-std::round(1e4 * std::log(face.area)), face.rings[0][0]);
  };
  std::ranges::sort(faces, [&](const Face& a, const Face& b) {
    return rank(a) != rank(b) ? rank(a) < rank(b) : a.rings < b.rings;
  });
  findNeighbours(faces);
  return found;
}

double hullArea(const std::vector<Point>& points) {
  double area = 0;
  GEOSArea(checked(GEOSConvexHull(checked(lineThrough(points)).get())).get(), &area);
  return area;
}

}  // namespace savflow::reader
