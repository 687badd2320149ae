// A frame with things in it is either a domain with obstacles or a chip with channels. docs/files.md gives
// the rules.
#include "app/reader/drawing/fluid_choice.hpp"

#include <functional>
#include <numeric>

#include "solver/mesh/polyline.hpp"

namespace savflow::reader {
namespace {

// Lengths over widths. An airfoil has 10 to 25.
constexpr double longish = 15, slender = 40, threadlike = 300;
constexpr int manyPillars = 12;

struct Form {
  double area = 0, rim = 0, outlined = 0, hull = 0, span = 0;
  int holes = 0, pieces = 0;
  Point sides{};
  bool stroke = false;

  double width() const { return 2 * area / rim; }
  double slenderness() const { return rim / 2 / width(); }
  bool convex() const { return outlined > 0.9 * hull; }
  bool winding() const { return outlined < 0.5 * hull; }
  /// As a channel with a well at each end.
  bool assembled() const { return pieces > 2 && !convex() && slenderness() > longish; }
  bool network() const {
    return assembled() || holes > manyPillars || (stroke && slenderness() > longish) ||
           (winding() && slenderness() > slender);
  }
};

class FluidChooser {
 public:
  FluidChooser(const std::vector<Face>& faces, const std::vector<Point>& ports)
      : faces_(faces), ports_(ports) {
    Part all(faces.size());
    std::iota(all.begin(), all.end(), 0);
    for (Part& group : partsOf(faces, all)) {
      int holder = -1;
      for (const int face : group) holder = std::max(holder, faces[face].holder);
      groupsIn_[holder].push_back(std::move(group));
    }
  }

  FluidChoice choose() {
    const std::vector<Part> tops = groupsIn_[-1];
    if (tops.empty()) return {};
    Part chosen;
    for (const Part& group : tops)
      for (const Part& part : fluidOf(group, 0)) chosen.insert(chosen.end(), part.begin(), part.end());
    FluidChoice choice{partsOf(faces_, chosen), std::ranges::min(tops)};
    // A legend beside a domain, or a label beside a chip, makes no body of it.
    const Form form = formOf(choice.parts[0]);
    choice.scattered = tops.size() > 1 && !form.network() && form.holes == 0 &&
                       formOf(tops[1]).area > form.area / 100 &&
                       std::ranges::count(tops, choice.parts[0]) > 0;
    return choice;
  }

 private:
  Form formOf(const Part& part) const {
    Form form;
    std::vector<Point> points;
    std::map<int, std::size_t> covered;
    for (const int k : part) {
      for (const int figure : faces_[k].figures) ++covered[figure];
      const Face& face = faces_[k];
      points.insert(points.end(), face.rings[0].begin(), face.rings[0].end());
      form.area += face.area;
      form.outlined += signedArea(face.rings[0]);
      form.holes += static_cast<int>(face.rings.size()) - 1;
      form.stroke = form.stroke || face.onOpenStroke;
      for (const Ring& ring : face.rings) form.rim += perimeter(ring);
      for (const auto& [other, length] : face.beside)
        form.rim -= std::ranges::binary_search(part, other) ? length : 0;
    }
    for (const auto& entry : covered) form.pieces += entry.second < part.size() ? 1 : 0;
    form.hull = hullArea(points);
    form.span = bounds(points).longestSide();
    form.sides = bounds(points).sides();
    return form;
  }

  template <class Test>
  Part those(const Part& group, Test test) const {
    Part some;
    std::ranges::copy_if(group, std::back_inserter(some), [&](int k) { return test(faces_[k]); });
    return some;
  }

  static bool isColoured(const Face& face) { return !face.paint.empty() && face.paint != blankPaint; }

  std::vector<Part> groupsWithin(const Part& group) {
    std::vector<Part> inner;
    for (const int face : group) std::ranges::copy(groupsIn_[face], std::back_inserter(inner));
    return inner;
  }

  /// Without the land that its pieces enclose, and what is rubbed out. `under` figures cover the ground.
  Part drawnFaces(const Part& group, std::size_t under) const {
    const bool coloured = !those(group, isColoured).empty();
    const Part drawn = those(group, [&](const Face& face) {
      if (coloured && face.paint == blankPaint) return false;
      if (face.figures.size() > under || face.outside > 0) return true;
      double byPieces = 0;
      for (const auto& [other, length] : face.beside)
        byPieces += faces_[other].figures.size() > under ? length : 0;
      return byPieces < perimeter(face.rings[0]) / 2;
    });
    return drawn.empty() ? group : drawn;
  }

  /// Those of the parts that are channels in this ground.
  std::vector<Part> channelsAmong(std::vector<Part> parts, const Form& ground) const {
    const bool lone = parts.size() == 1;
    std::erase_if(parts, [&](const Part& part) {
      const Form form = formOf(part);
      const double share = form.span / ground.span;
      if (1.5 * form.width() > ground.width()) return true;
      return !(form.network() && (share > 0.25 || form.assembled() || form.holes > manyPillars ||
                                  form.slenderness() > threadlike)) &&
             !(form.slenderness() > longish && share > 0.6 && (lone || !form.convex()));
    });
    return parts;
  }

  bool hasPorts(const Part& group) const {
    return std::ranges::any_of(group, [&](int face) {
      const Ring& ring = faces_[face].rings[0];
      const double reach = ports_.empty() ? 0 : 1e-3 * bounds(ring).diagonal();
      for (const Point& port : ports_)
        for (std::size_t k = 0; k < ring.size(); ++k)
          if (distanceToSegment(port, ring[k], ring[(k + 1) % ring.size()]) < reach) return true;
      return false;
    });
  }

  /// In the holes of a frame, or of a frame in it.
  std::vector<Part> channelsWithin(const Part& frame) {
    const std::vector<Part> groups = groupsWithin(frame);
    if (groups.empty() || hasPorts(frame)) return {};
    const Form ground = formOf(frame);
    if (!ground.convex()) return {};
    std::vector<Part> parts;
    for (const Part& group : groups)
      std::ranges::copy(partsOf(faces_, drawnFaces(group, faces_[frame[0]].figures.size())),
                        std::back_inserter(parts));
    parts = channelsAmong(std::move(parts), ground);
    if (parts.empty())
      for (const Part& group : groups) std::ranges::copy(channelsWithin(group), std::back_inserter(parts));
    return parts;
  }

  /// The faces of a frame that nothing else in it covers; empty if the group is no frame.
  Part groundOf(const Part& group, std::size_t under) const {
    const auto count = [&](int face) { return faces_[face].figures.size(); };
    const std::vector<int>& fewest = faces_[std::ranges::min(group, {}, count)].figures;
    const Part ground = those(group, [&](const Face& face) { return face.figures == fewest; });
    const bool framed = fewest.size() > under
                            ? those(group,
                                    [&](const Face& face) {
                                      return std::ranges::binary_search(face.figures, fewest.back());
                                    }) == group
                            : !those(ground, [](const Face& face) { return face.outside > 0; }).empty();
    return framed && ground != group && formOf(group).convex() ? ground : Part();
  }

  /// The drawing on a page or a sheet, as against an obstacle in a domain; or empty.
  Part drawingOn(const Part& page) {
    const std::vector<Part> groups = groupsWithin(page);
    if (groups.empty() || hasPorts(page)) return {};
    const Part& largest = *std::ranges::max_element(
        groups, {}, [&](const Part& group) { return signedArea(faces_[group[0]].rings[0]); });
    const Form all = formOf(page), form = formOf(largest);
    const Face &ground = faces_[page[0]], &own = faces_[largest[0]];
    const bool large = form.outlined > all.outlined / 5,
               compact = form.convex() && form.span < 0.7 * all.span;
    const bool holdsBodies = form.holes > 0 && form.area > form.outlined / 2 && form.span > all.span / 4;
    const bool standsOut = ground.paint == blankPaint ? !compact || (large && own.paint.empty())
                                                      : isColoured(ground) && isColoured(own) &&
                                                            own.paint != ground.paint && large && !compact;
    return all.convex() && (holdsBodies || standsOut) ? largest : Part();
  }

  /// Of a frame that other figures reach into or lie across; empty if they only divide it.
  std::vector<Part> fluidInFrame(const Part& group, const Part& ground) const {
    const Face& plain = faces_[ground[0]];
    const auto inserts =
        partsOf(faces_, those(group, [&](const Face& face) { return face.figures != plain.figures; }));
    const Form whole = formOf(group);
    Form frame = formOf(ground);
    frame.span = whole.span;
    if (auto channels = channelsAmong(inserts, frame); !channels.empty()) return channels;
    // Paint that reaches across the frame is the flow's way through it. Other paint is an obstacle.
    const auto isPainted = [&](const Face& face) { return !face.paint.empty() && face.paint != plain.paint; };
    if (const Part painted = those(group, isPainted); !painted.empty()) {
      const auto coloured = partsOf(faces_, painted),
                 bare = partsOf(faces_, those(group, std::not_fn(isPainted)));
      return formOf(painted).area > whole.area / 2 || bare.size() > coloured.size() ? coloured : bare;
    }
    // So is an outline on a wall, or one that a centre line joins to it. A zone from wall to wall is none.
    const auto isZone = [&](const Part& part) {
      const Point sides = formOf(part).sides;
      return sides[0] > 0.99 * whole.sides[0] || sides[1] > 0.99 * whole.sides[1];
    };
    return std::ranges::any_of(inserts, isZone) ? std::vector<Part>() : partsOf(faces_, ground);
  }

  std::vector<Part> fluidOf(const Part& group, std::size_t under) {
    if (auto channels = channelsWithin(group); !channels.empty()) return channels;
    if (const Part drawing = drawingOn(group); !drawing.empty())
      return fluidOf(drawing, faces_[group[0]].figures.size());
    if (const Part ground = groundOf(group, under); !ground.empty())
      if (auto fluid = fluidInFrame(group, ground); !fluid.empty()) return fluid;
    return partsOf(faces_, drawnFaces(group, under));
  }

  const std::vector<Face>& faces_;
  const std::vector<Point>& ports_;
  std::map<int, std::vector<Part>> groupsIn_;  // By the face in whose hole they lie, or -1.
};

}  // namespace

FluidChoice chooseFluid(const std::vector<Face>& faces, const std::vector<Point>& ports) {
  return FluidChooser(faces, ports).choose();
}

std::vector<Part> partsOf(const std::vector<Face>& faces, const std::vector<int>& chosen) {
  std::set<int> left(chosen.begin(), chosen.end());
  std::vector<std::pair<double, Part>> found;
  while (!left.empty()) {
    Part part{left.extract(left.begin()).value()};
    double area = 0;
    for (std::size_t k = 0; k < part.size(); ++k) {
      area += faces[part[k]].area;
      for (const auto& side : faces[part[k]].beside)
        if (left.erase(side.first) > 0) part.push_back(side.first);
    }
    std::ranges::sort(part);
    found.emplace_back(-std::round(1e4 * std::log(area)), std::move(part));
  }
  std::ranges::sort(found);
  std::vector<Part> parts;
  parts.reserve(found.size());
  for (auto& entry : found) parts.push_back(std::move(entry.second));
  return parts;
}

}  // namespace savflow::reader
