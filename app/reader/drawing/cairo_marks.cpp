#include "app/reader/drawing/cairo_marks.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <pugixml.hpp>

#include "app/reader/drawing/faces.hpp"
#include "solver/base/text.hpp"
#include "solver/formats/scanner.hpp"
#include "solver/mesh/polyline.hpp"

namespace savflow::reader {
namespace {

/// Arcs come as cubic curves, which miss them by 3e-4 of the radius.
Curve cubicCurve(const std::array<Point, 4>& controls) {
  constexpr int steps = 48;
  Curve curve{Curve::Kind::Spline};
  std::vector<Point>& points = curve.points;
  for (int step = 0; step <= steps; ++step) {
    const double t = 1.0 * step / steps, s = 1 - t;
    points.push_back(s * s * s * controls[0] + 3 * s * s * t * controls[1] + 3 * s * t * t * controls[2] +
                     t * t * t * controls[3]);
  }
  const Point &half = points[steps / 2],
              center = centerThrough(points[0], points[steps / 3], points[2 * steps / 3]);
  const double radius = norm(points[0] - center);
  const bool round = length(curve) > 0.3 * radius && std::ranges::all_of(points, [&](const Point& point) {
                       return std::abs(norm(point - center) - radius) < 1.2e-3 * radius;
                     });
  return round ? arcBetween(controls[0], controls[3], 2 * turnBetween(half - controls[0], controls[3] - half))
               : curve;
}

std::vector<Path> pathsOf(std::string_view data) {
  std::vector<Path> paths;
  Point start{}, at{};
  for (Scanner in(data); !in.atEnd();) {
    const std::string_view command = in.word();
    const Point next = command == "Z" ? start : in.point(2);
    if (command == "M") {
      paths.emplace_back();
      start = at = next;
    } else if (command == "C") {
      const std::array controls{at, next, in.point(2), in.point(2)};
      paths.back().push_back(cubicCurve(controls));
      at = controls[3];
    } else if (next != at) {
      paths.back().push_back({Curve::Kind::Line, {std::exchange(at, next), next}});
    }
  }
  std::erase_if(paths, [](const Path& path) { return path.empty(); });
  return paths;
}

/// Of "matrix(a,b,c,d,e,f)", or nothing.
Placement placementOf(const pugi::xml_node& node) {
  const std::string text = node.attribute("transform").as_string("matrix(1,0,0,1,0,0)");
  std::vector<double> m;
  for (const std::string& number : splitValues(text.substr(7, text.size() - 8)))
    m.push_back(toNumber(number).value_or(0));
  m.resize(6);
  return {{m[0], m[1], 0}, {m[2], m[3], 0}, {m[4], m[5], 0}};
}

/// Cairo 1.16 writes it into the style, and later versions as an attribute.
std::string propertyOf(const pugi::xml_node& node, const std::string& name, const char* otherwise) {
  const std::string style = ';' + std::string(trimmed(node.attribute("style").value()));
  const std::size_t at = style.find(';' + name + ':'), from = at + name.size() + 2;
  return at == std::string::npos ? node.attribute(name.c_str()).as_string(otherwise)
                                 : style.substr(from, style.find(';', from) - from);
}

Figure figureOf(const pugi::xml_node& node, const Placement& placement) {
  Figure figure{pathsOf(node.attribute("d").value()), placement};
  const auto has = [&](const std::string& paint) {
    return propertyOf(node, paint, "none") != "none" && propertyOf(node, paint + "-opacity", "1") != "0";
  };
  // A straight line has no inside, though SVG fills all with black unless it is told not to.
  const bool filled = has("fill") && std::ranges::any_of(figure.paths, [](const Path& path) {
                        const std::vector<Point> points = pointsOf(path);
                        return hullArea(points) > 1e-6 * std::pow(bounds(points).diagonal(), 2);
                      });
  std::string colour = propertyOf(node, "fill", "none");
  std::erase(colour, ' ');
  const bool white = colour == "rgb(100%,100%,100%)";
  if (figure.paths.empty() && has("stroke") && propertyOf(node, "stroke-linecap", "") == "round") {
    // A line of no length is a dot.
    Scanner in(node.attribute("d").value());
    const double radius = toNumber(propertyOf(node, "stroke-width", "1")).value_or(0) / 2;
    while (!in.atEnd())
      if (in.word() == "M") figure.paths.push_back({arc(in.point(2), radius, 0, 2 * std::numbers::pi)});
    figure.paint = "stroke";
  } else if (filled && !(white && has("stroke"))) {
    figure.paint = white ? blankPaint : colour.starts_with("url") ? "pattern" : colour;
    figure.evenOdd = propertyOf(node, "fill-rule", "") == "evenodd";
  } else if (has("stroke")) {
    const std::string cap = propertyOf(node, "stroke-linecap", ""),
                      join = propertyOf(node, "stroke-linejoin", "");
    figure.pen = Pen{.width = toNumber(propertyOf(node, "stroke-width", "1")).value_or(0),
                     .cap = cap == "round"    ? Pen::Cap::Round
                            : cap == "square" ? Pen::Cap::Square
                                              : Pen::Cap::Butt,
                     .join = join == "round"   ? Pen::Join::Round
                             : join == "bevel" ? Pen::Join::Bevel
                                               : Pen::Join::Mitre,
                     .mitreLimit = toNumber(propertyOf(node, "stroke-miterlimit", "4")).value_or(4)};
    if (filled || !propertyOf(node, "stroke-dasharray", "").empty()) figure.pen->means = Pen::Means::Nothing;
  }
  return figure;
}

class MarkReader {
 public:
  explicit MarkReader(const std::string& written) {
    document_.load_buffer(written.data(), written.size());
    for (const pugi::xml_node& node : document_.child("svg").child("defs"))
      defined_[node.attribute("id").value()] = node;
    readChildren(document_.child("svg"), {}, {});
  }

  std::vector<Mark> marks;

 private:
  /// Of "#name" or "url(#name)".
  pugi::xml_node named(std::string_view link) {
    link.remove_prefix(link.find('#') + 1);
    return defined_[std::string(link.substr(0, link.find(')')))];
  }

  void readChildren(const pugi::xml_node& parent, const Placement& outer, const std::vector<Bounds>& clips) {
    for (const pugi::xml_node& node : parent) {
      const std::string_view name = node.name();
      const Placement placement = outer(placementOf(node));
      // What is translucent is drawn aside, and then used.
      if (name == "use") readChildren(named(node.attribute("xlink:href").value()), placement, clips);
      if (name == "path") readPath(node, placement, clips);
      if (name != "g") continue;
      std::vector<Bounds> inner = clips;
      for (const Path& path :
           pathsOf(named(node.attribute("clip-path").value()).child("path").attribute("d").value()))
        inner.push_back(bounds(pointsOf(placement(path))));
      readChildren(node, placement, inner);
    }
  }

  void readPath(const pugi::xml_node& node, const Placement& placement, const std::vector<Bounds>& clips) {
    Mark mark{node.attribute("d").value() + pointText(placement.origin, 2) + pointText(placement.x, 2) +
                  propertyOf(node, "stroke", "") + propertyOf(node, "stroke-width", ""),
              figureOf(node, placement)};
    for (const Path& path : mark.figure.paths)
      for (const Curve& curve : path) {
        checkDrawingSize(++curves_, points_ += curve.points.size());
        for (const Bounds& clip : clips)
          mark.clipped = mark.clipped || std::ranges::any_of(curve.points, [&](const Point& point) {
                           return clip.distance(placement(point)) > 1e-3 * clip.diagonal();
                         });
      }
    marks.push_back(std::move(mark));
  }

  pugi::xml_document document_;
  std::map<std::string, pugi::xml_node> defined_;
  std::size_t curves_ = 0, points_ = 0;
};

}  // namespace

std::vector<Mark> readMarks(const std::string& written) {
  return MarkReader(written).marks;
}

}  // namespace savflow::reader
