#include "app/reader/readers.hpp"
#include "solver/base/text.hpp"
#include "solver/formats/scanner.hpp"
#include "solver/mesh/limits.hpp"
#include "solver/mesh/polyline.hpp"

#include <dxflib/dl_creationadapter.h>
#include <dxflib/dl_dxf.h>
#include <cmath>
#include <numbers>
#include <set>
#include <sstream>

namespace savflow::reader {
namespace {

using std::numbers::pi;

struct Nurbs {
  int degree = 3;
  std::vector<std::array<double, 3>> controls;  // x w, y w, w
  std::vector<double> knots;

  // By de Boor's recursion, within the span that starts at knots[span].
  Point at(int span, double t) const {
    std::vector<Point> d(controls.begin() + span - degree, controls.begin() + span + 1);
    for (int level = 1; level <= degree; ++level)
      for (int j = degree; j >= level; --j) {
        const double low = knots[span - degree + j], share = (t - low) / (knots[span + 1 + j - level] - low);
        d[j] = (1 - share) * d[j - 1] + share * d[j];
      }
    return {d[degree][0] / d[degree][2], d[degree][1] / d[degree][2], 0};
  }
};

struct Insertion {
  DL_InsertData data;
  bool mirrored;
  std::string layer;
};

struct Block {
  Point base{};
  std::vector<Curve> curves;
  std::vector<Insertion> insertions;
};

class DxfReader : public DL_CreationAdapter {
 public:
  explicit DxfReader(std::map<std::string, int> ignored) : ignored_(std::move(ignored)) {}

  Sketch finish() {
    flush();
    place(
        blocks_[""], [](const Point& point) { return point; }, true, "0", 0);
    sketch_.noteLeftOut("they bound nothing", ignored_);
    sketch_.noteLeftOut("they are not shown in the model", hidden_);
    if (highest_ - lowest_ > 1e-9 * (std::abs(highest_) + std::abs(lowest_)))
      sketch_.warnings.emplace_back("The curves lie at several heights. They are taken as seen from above.");
    return std::move(sketch_);
  }

  void setVariableInt(const std::string& key, int value, int /*code*/) override {
    const std::map<int, double> units{{1, 0.0254}, {2, 0.3048}, {3, 1609.344}, {4, 1e-3},    {5, 1e-2},
                                      {6, 1},      {7, 1e3},    {8, 2.54e-8},  {9, 2.54e-5}, {10, 0.9144},
                                      {12, 1e-9},  {13, 1e-6},  {14, 0.1}};
    if (key == "$INSUNITS" && units.contains(value)) sketch_.metres = units.at(value);
  }

  void addLayer(const DL_LayerData& layer) override {
    if ((layer.flags & 1) != 0 || layer.off || attributes.getColor() < 0) hiddenLayers_.insert(layer.name);
  }

  void addBlock(const DL_BlockData& block) override {
    flush();
    block_ = "block " + lowerCase(block.name);
    blocks_[block_].base = {block.bpx, block.bpy, 0};
  }

  void endBlock() override {
    flush();
    block_.clear();
  }

  void addInsert(const DL_InsertData& insert) override {
    begin(insert.ipz);
    if (shown_) blocks_[block_].insertions.push_back({insert, mirrored_, layer_});
  }

  void addLine(const DL_LineData& line) override {
    begin(line.z1, false);
    noteHeight(line.z2);
    add({Curve::Kind::Line, {{line.x1, line.y1, 0}, {line.x2, line.y2, 0}}});
  }

  void addArc(const DL_ArcData& given) override {
    begin(given.cz);
    if (!std::isfinite(given.angle2 - given.angle1))
      throw InputError("An arc's angle is not a number. Export the drawing again.");
    const double turn = std::fmod(std::fmod(given.angle2 - given.angle1, 360) + 360, 360);
    add(arc({given.cx, given.cy, 0}, given.radius, std::fmod(given.angle1, 360) * pi / 180,
            (turn == 0 ? 360 : turn) * pi / 180));
  }

  void addCircle(const DL_CircleData& circle) override {
    addArc({circle.cx, circle.cy, circle.cz, circle.radius, 0, 360});
  }

  void addEllipse(const DL_EllipseData& ellipse) override {
    begin(ellipse.cz);
    const Point major{ellipse.mx, ellipse.my, 0}, minor = (std::exchange(mirrored_, false) ? -1 : 1) *
                                                          ellipse.ratio * Point{-ellipse.my, ellipse.mx, 0};
    double turn = std::fmod(std::fmod(ellipse.angle2 - ellipse.angle1, 2 * pi) + 2 * pi, 2 * pi);
    if (!(turn > 1e-5 && turn < 2 * pi - 1e-5)) turn = 2 * pi;
    Curve curve{Curve::Kind::Spline};
    const int steps = static_cast<int>(turn * 60) + 4;
    for (int k = 0; k <= steps; ++k)
      curve.points.push_back(Point{ellipse.cx, ellipse.cy, 0} +
                             std::cos(ellipse.angle1 + turn * k / steps) * major +
                             std::sin(ellipse.angle1 + turn * k / steps) * minor);
    add(curve);
  }

  void addPolyline(const DL_PolylineData& polyline) override {
    begin(polyline.elevation, (polyline.flags & 8) == 0);
    closed_ = (polyline.flags & 1) != 0;
    if ((polyline.flags & (16 | 64)) == 0) return;
    shown_ = false;
    ++ignored_["meshes of polygons"];
  }

  void addVertex(const DL_VertexData& vertex) override {
    vertices_.push_back({vertex.x, vertex.y, vertex.bulge});
  }

  void addSpline(const DL_SplineData& spline) override {
    begin(NAN, false);
    closed_ = (spline.flags & 1) != 0;
    nurbs_.degree = static_cast<int>(spline.degree);
  }

  void addControlPoint(const DL_ControlPointData& point) override {
    nurbs_.controls.push_back({point.x * point.w, point.y * point.w, point.w});
  }
  void addKnot(const DL_KnotData& knot) override { nurbs_.knots.push_back(knot.k); }
  void addFitPoint(const DL_FitPointData& point) override { fitPoints_.push_back({point.x, point.y, 0}); }

 private:
  using Map = std::function<Point(const Point&)>;

  void noteHeight(double z) {
    if (!shown_ || !block_.empty()) return;
    lowest_ = std::min(lowest_, z);
    highest_ = std::max(highest_, z);
  }

  // Most entities are in coordinates of their own, whose x runs backwards if they face down.
  void begin(double z, bool ownCoordinates = true) {
    flush();
    const double* normal = getExtrusion()->getDirection();
    layer_ = attributes.getLayer();
    mirrored_ = ownCoordinates && normal[2] < 0;
    const bool slants = ownCoordinates && std::hypot(normal[0], normal[1]) > 1e-6 * std::abs(normal[2]);
    shown_ = !attributes.isInPaperSpace() && !hiddenLayers_.contains(layer_) && !slants;
    if (!shown_)
      ++(slants ? ignored_["out of the plane"]
                : hidden_[attributes.isInPaperSpace() ? "on the paper" : "on the layer " + inQuotes(layer_)]);
    noteHeight(mirrored_ ? -z : z);
  }

  void add(Curve curve) {
    for (Point& point : curve.points) point[0] *= mirrored_ ? -1 : 1;
    curve.name = layer_;
    if (shown_) blocks_[block_].curves.push_back(std::move(curve));
    if (++curves_ > maxDrawingCurves)
      throw InputError("The drawing has more than " + std::to_string(maxDrawingCurves) +
                       " curves. Save only the outlines that are needed.");
  }

  // Polylines and splines come in parts, and are whole once the next entity starts.
  void flush() {
    const std::vector<Point> vertices = std::exchange(vertices_, {});
    for (std::size_t k = 0; k + (closed_ ? 0 : 1) < vertices.size(); ++k) {
      const Point &from = vertices[k], &to = vertices[(k + 1) % vertices.size()];
      add(arcBetween({from[0], from[1], 0}, {to[0], to[1], 0},
                     std::isfinite(from[2]) ? 4 * std::atan(from[2]) : 0));
    }
    std::vector<Point> through = std::exchange(fitPoints_, {});
    if (const Nurbs nurbs = std::exchange(nurbs_, {}); !nurbs.controls.empty()) return addNurbs(nurbs);
    through.erase(std::unique(through.begin(), through.end()), through.end());
    const bool returns = through.size() > 3 && through.front() == through.back();
    if (returns && closed_) through.pop_back();
    if (through.size() > 1)
      for (const Curve& curve : splineThrough(through, closed_, std::vector<bool>(through.size())))
        add(curve);
  }

  void addNurbs(const Nurbs& nurbs) {
    if (nurbs.degree < 1 || nurbs.degree > 11 ||
        std::ssize(nurbs.knots) != std::ssize(nurbs.controls) + nurbs.degree + 1 ||
        !std::ranges::is_sorted(nurbs.knots))
      throw InputError(
          "A spline's knots do not suit its points. Export the drawing again, or with its splines as "
          "polylines.");
    const int steps = nurbs.degree == 1 ? 1 : nurbs.controls.size() > 200 ? 6 : 32;
    for (int span = nurbs.degree; span < std::ssize(nurbs.controls); ++span) {
      if (nurbs.knots[span] == nurbs.knots[span + 1]) continue;
      Curve curve{steps == 1 ? Curve::Kind::Line : Curve::Kind::Spline};
      for (int k = 0; k <= steps; ++k)
        curve.points.push_back(
            nurbs.at(span, std::lerp(nurbs.knots[span], nurbs.knots[span + 1], 1.0 * k / steps)));
      add(curve);
    }
  }

  // What a block has on the layer "0" takes the layer of its insertion.
  void place(const Block& block, const Map& map, bool keepsCircles, const std::string& layer, int depth) {
    if (depth > maxNesting)
      throw InputError("Blocks are nested more than " + std::to_string(maxNesting) +
                       " deep, or one holds itself. Explode them, and save the drawing again.");
    if (++placements_ > 10 * maxDrawingCurves)
      throw InputError(
          "The drawing's blocks are inserted too many times. Save only the outlines that are needed.");
    for (Curve curve : block.curves) {
      std::ranges::transform(curve.points, curve.points.begin(), map);
      if (curve.kind == Curve::Kind::Arc && !keepsCircles) curve.kind = Curve::Kind::Spline;
      if (curve.name == "0") curve.name = layer;
      sketch_.add(std::move(curve));
    }
    for (const Insertion& insertion : block.insertions) {
      const DL_InsertData& insert = insertion.data;
      const auto inner = blocks_.find("block " + lowerCase(insert.name));
      if (inner == blocks_.end()) ++ignored_["of the missing block " + inQuotes(insert.name)];
      for (long copy = 0;
           inner != blocks_.end() && copy < 1L * std::max(insert.cols, 1) * std::max(insert.rows, 1);
           ++copy) {
        const std::ldiv_t cell = std::ldiv(copy, std::max(insert.cols, 1));
        const auto placed = [&](const Point& point) {
          const Point own = point - inner->second.base;
          Point at = Point{insert.ipx, insert.ipy, 0} +
                     turned({insert.sx * own[0] + insert.colSp * static_cast<double>(cell.rem),
                             insert.sy * own[1] + insert.rowSp * static_cast<double>(cell.quot), 0},
                            insert.angle);
          at[0] *= insertion.mirrored ? -1 : 1;
          return map(at);
        };
        place(inner->second, placed, keepsCircles && std::abs(insert.sx) == std::abs(insert.sy),
              insertion.layer == "0" ? layer : insertion.layer, depth + 1);
      }
    }
  }

  Sketch sketch_;
  std::map<std::string, Block> blocks_;  // The model is the one without a name.
  std::string block_, layer_;
  std::set<std::string> hiddenLayers_;
  std::map<std::string, int> ignored_, hidden_;
  bool shown_ = true, mirrored_ = false, closed_ = false;
  std::vector<Point> vertices_, fitPoints_;  // A vertex has its bulge in the place of z.
  Nurbs nurbs_;
  double lowest_ = HUGE_VAL, highest_ = -HUGE_VAL;
  int curves_ = 0, placements_ = 0;
};

// dxflib takes any two lines for a code and its value, and any word for a number. It passes over what it does
// not know, which is counted in `others`.
std::string checkedPairs(const std::string& text, std::map<std::string, int>& others) {
  const std::set<std::string_view> known{"LINE",       "ARC",    "CIRCLE", "ELLIPSE", "POLYLINE",
                                         "LWPOLYLINE", "VERTEX", "SEQEND", "SPLINE",  "INSERT",
                                         "BLOCK",      "ENDBLK", "ENDSEC", "VIEWPORT"};
  bool drawn = false;
  std::string pairs;
  Scanner in(text);
  for (std::string_view value; value != "EOF";) {
    const std::string_view line = in.line();
    const std::int64_t code = toInteger(line).value_or(-1);
    if (code < 0) in.unexpected(line, "a group code");
    const bool real = (code >= 10 && code < 60) || (code >= 210 && code < 240),
               count = code >= 70 && code < 100;
    value = real || count || code == 0 ? in.line() : in.restOfLine();
    std::string number(value);
    std::ranges::replace(number, ',', '.');
    if (real && !toNumber(number)) in.unexpected(value, "a number");
    pairs += std::to_string(code) + '\n' +
             (real ? exactText(*toNumber(number)) : std::string(value.substr(0, 1000))) + '\n';
    if (code == 0 && drawn && !known.contains(value)) ++others[std::string(value.substr(0, 40))];
    if (code == 2 ? value == "ENTITIES" || value == "BLOCKS" : code == 0 && value == "ENDSEC")
      drawn = code == 2;
    if (code != 0) value = {};
  }
  return pairs;
}

}  // namespace

Sketch readDxf(const std::string& text) {
  std::map<std::string, int> others;
  std::istringstream stream(checkedPairs(text, others));
  DxfReader reader(others);
  DL_Dxf().in(stream, &reader);
  return reader.finish();
}

}  // namespace savflow::reader
