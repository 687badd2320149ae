#include "app/reader/readers.hpp"
#include "solver/base/text.hpp"
#include "solver/formats/scanner.hpp"
#include "solver/mesh/limits.hpp"

#include <QGuiApplication>
#include <QPaintEngine>
#include <QPainter>
#include <QPainterPath>
#include <QSvgRenderer>
#include <numbers>
#include <pugixml.hpp>
#include <sstream>

namespace savflow::reader {
namespace {

/// Keeps the outlines of what Qt draws, and paints nothing.
class Tracer : public QPaintEngine, public QPaintDevice {
 public:
  Tracer() : QPaintEngine(AllFeatures) {}

  Sketch sketch;

  bool begin(QPaintDevice* /*device*/) override { return true; }
  bool end() override { return true; }
  Type type() const override { return User; }
  QPaintEngine* paintEngine() const override { return const_cast<Tracer*>(this); }
  void updateState(const QPaintEngineState& /*state*/) override {}
  void drawPixmap(const QRectF& /*to*/, const QPixmap& /*pixmap*/, const QRectF& /*from*/) override {}

  void drawPolygon(const QPointF* points, int count, PolygonDrawMode mode) override {
    QPainterPath path;
    path.addPolygon(QList<QPointF>(points, points + count));
    if (mode != PolylineMode) path.closeSubpath();
    drawPath(path);
  }

  void drawEllipse(const QRectF& box) override {
    Curve curve = arc({}, 1, 0, 2 * std::numbers::pi);
    for (Point& point : curve.points)
      point = placed(box.center() + QPointF(point[0] * box.width(), point[1] * box.height()) / 2);
    addSmooth(curve.points, 1e-9);
  }

  void drawPath(const QPainterPath& path) override {
    // Qt draws a shape's filling and its line in turn.
    if (std::exchange(last_, std::pair(path, painter()->transform())) == last_) return;
    Point start{}, at{};
    // A filled outline is closed, whether it says so or not.
    const auto close = [&] {
      if (painter()->brush().style() != Qt::NoBrush && at != start)
        sketch.add({Curve::Kind::Line, {at, start}});
    };
    for (int k = 0; k < path.elementCount(); ++k) {
      const Point next = placed(path.elementAt(k));
      if (path.elementAt(k).isMoveTo()) {
        close();
        start = at = next;
      } else if (path.elementAt(k).isLineTo()) {
        sketch.add({Curve::Kind::Line, {std::exchange(at, next), next}});
      } else {
        const Point third = placed(path.elementAt(k + 1)), end = placed(path.elementAt(k + 2));
        std::vector<Point> points;
        for (int step = 0; step <= 48; ++step) {
          const double t = step / 48.0, s = 1 - t;
          points.push_back(s * s * s * at + 3 * s * s * t * next + 3 * s * t * t * third + t * t * t * end);
        }
        addSmooth(points, 4e-4);
        at = end;
        k += 2;
      }
    }
    close();
  }

 protected:
  int metric(PaintDeviceMetric which) const override {
    return which == PdmDevicePixelRatio         ? 1
           : which == PdmDevicePixelRatioScaled ? static_cast<int>(devicePixelRatioFScale())
           : which == PdmDepth                  ? 32
                                                : 96;
  }

 private:
  Point placed(const QPointF& point) const {
    const QPointF at = painter()->transform().map(point);
    return {at.x(), at.y(), 0};
  }

  // Qt gives an arc as Bézier curves, which miss it by 3e-4 of its radius.
  void addSmooth(const std::vector<Point>& points, double tolerance) {
    const Point center = centerThrough(points[0], points[points.size() / 3], points[points.size() * 2 / 3]);
    const double radius = norm(points[0] - center),
                 turn = turnBetween(points.front() - center, points.back() - center);
    const double whole = length({.points = points});
    const bool round = whole > 0.3 * radius && std::ranges::all_of(points, [&](const Point& point) {
                         return std::abs(norm(point - center) - radius) < 3 * tolerance * radius;
                       });
    if (!round) return sketch.add({Curve::Kind::Spline, points});
    if (whole > 6 * radius) return sketch.add(arc(center, radius, 0, 2 * std::numbers::pi));
    const Point half = points[points.size() / 2];
    sketch.add(std::abs(turn) * radius > 0.9 * whole
                   ? arcBetween(points.front(), points.back(),
                                2 * turnBetween(half - points.front(), points.back() - half))
                   : Curve{Curve::Kind::Spline, points});
  }

  std::pair<QPainterPath, QTransform> last_;
};

// Of a length such as "210mm", or 0.
double metresOf(std::string_view length) {
  for (const auto& [unit, metres] :
       {std::pair{"mm", 1e-3}, {"cm", 1e-2}, {"in", 0.0254}, {"pt", 0.0254 / 72}, {"pc", 0.0254 / 6}})
    if (trimmed(length).ends_with(unit))
      return metres * toNumber(trimmed(trimmed(length).substr(0, trimmed(length).size() - 2))).value_or(0);
  return 0;
}

// Qt rounds the radii of a rectangle's corners to a whole percent of its sides.
void roundedToPath(pugi::xml_node rectangle) {
  const auto number = [&](const char* name, const char* otherwise) {
    return toNumber(rectangle.attribute(name).as_string(otherwise)).value_or(NAN);
  };
  const double x = number("x", "0"), y = number("y", "0"), width = number("width", ""),
               height = number("height", "");
  const double a = std::min(number("rx", rectangle.attribute("ry").value()), width / 2),
               b = std::min(number("ry", rectangle.attribute("rx").value()), height / 2);
  if (!(a * b > 0) || std::isnan(x + y + width + height)) return;
  const auto pair = [](double first, double second) { return exactText(first) + ' ' + exactText(second); };
  const std::string corner = " A " + pair(a, b) + " 0 0 1 ";
  rectangle.set_name("path");
  rectangle.append_attribute("d") =
      ("M " + pair(x + a, y) + " L " + pair(x + width - a, y) + corner + pair(x + width, y + b) + " L " +
       pair(x + width, y + height - b) + corner + pair(x + width - a, y + height) + " L " +
       pair(x + a, y + height) + corner + pair(x, y + height - b) + " L " + pair(x, y + b) + corner +
       pair(x + a, y) + " Z")
          .c_str();
}

// What draws nothing, or would have Qt look for other files and for fonts, goes first.
void prune(pugi::xml_node parent, std::map<std::string, int>& removed, int depth) {
  if (depth > maxNesting)
    throw InputError("Groups are nested more than " + std::to_string(maxNesting) +
                     " deep. Ungroup them, and save the drawing again.");
  for (pugi::xml_node node = parent.first_child(), next; node; node = next) {
    next = node.next_sibling();
    const std::string name = node.name();
    if (name == "symbol") {  // Qt 6.4 knows only groups.
      node.set_name("g");
      parent.insert_child_before("defs", node).append_move(node);
    }
    if (name == "rect") roundedToPath(node);
    if (name == "use" && node.attribute("href") && !node.attribute("xlink:href"))
      node.attribute("href").set_name("xlink:href");
    if (name == "text" || name == "image" || name == "foreignObject" || name == "clipPath" ||
        name == "mask" || name == "svg" || name == "marker" || name == "pattern") {
      ++removed[name];
      parent.remove_child(node);
    } else {
      prune(node, removed, depth + 1);
    }
  }
}

}  // namespace

Sketch readSvg(const std::string& text) {
  pugi::xml_document document;
  if (!document.load_buffer(text.data(), text.size(), pugi::parse_default | pugi::parse_fragment,
                            pugi::encoding_utf8) ||
      !document.child("svg"))
    throw InputError("The XML is damaged or was cut off. Copy or export the file again.");
  pugi::xml_node svg = document.child("svg");
  std::map<std::string, int> removed;
  prune(svg, removed, 0);
  std::string box = svg.attribute("viewBox").value();
  std::ranges::replace(box, ',', ' ');
  const auto numbers = wordsOf(box);
  const auto number = [&](std::size_t k) {
    return numbers.size() == 4 ? toNumber(numbers[k]).value_or(0) : 0;
  };
  const double metres = number(2) > 0 ? metresOf(svg.attribute("width").value()) / number(2) : 0,
               bottom = 2 * number(1) + number(3);
  // With this frame Qt draws in the file's own numbers.
  for (const auto& [name, value] : {std::pair{"viewBox", "0 0 100 100"},
                                    {"width", "100"},
                                    {"height", "100"},
                                    {"xmlns:xlink", "http://www.w3.org/1999/xlink"}}) {
    svg.remove_attribute(name);
    svg.append_attribute(name) = value;
  }
  std::ostringstream plain;
  svg.print(plain, "", pugi::format_raw);

  qputenv("QT_QPA_PLATFORM", "minimal");
  int count = 0;
  const QGuiApplication application(count, nullptr);
  static std::vector<std::string> complaints;
  qInstallMessageHandler([](QtMsgType, const QMessageLogContext& context, const QString& message) {
    if (context.category != nullptr && std::string_view(context.category).starts_with("qt.svg"))
      complaints.push_back(message.left(200).toStdString());
  });
  QSvgRenderer renderer(QByteArray::fromStdString(plain.str()));
  Tracer tracer;
  {
    QPainter painter(&tracer);
    renderer.render(&painter, QRectF(0, 0, 100, 100));
  }
  if (!renderer.isValid())
    throw InputError("The SVG cannot be drawn (" + (complaints.empty() ? "" : complaints[0]) +
                     "). Save it again as plain SVG.");
  Sketch sketch = std::move(tracer.sketch);
  // In SVG, y runs downwards.
  for (Curve& curve : sketch.curves)
    for (Point& point : curve.points) point[1] = bottom - point[1];
  sketch.metres = metres;
  sketch.noteLeftOut("they are no plain outlines", removed);
  if (!complaints.empty()) sketch.warnings.push_back("Part of the SVG could not be drawn: " + complaints[0]);
  return sketch;
}

}  // namespace savflow::reader
