#include <dxflib/dl_creationadapter.h>
#include <dxflib/dl_dxf.h>
#include <cmath>
#include <numbers>
#include <sstream>

#include "app/reader/drawing/dxf_blocks.hpp"
#include "app/reader/drawing/dxf_curves.hpp"
#include "app/reader/drawing/dxf_pairs.hpp"
#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"
#include "solver/formats/scanner.hpp"
#include "solver/mesh/polyline.hpp"

namespace savflow::reader {
namespace {

constexpr double radiansPerDegree = std::numbers::pi / 180;

Path hatchEdge(const DL_HatchEdgeData& edge) {
  Path path;
  // The angles of an edge that runs clockwise are counted clockwise.
  const double first = edge.ccw ? edge.angle1 : -edge.angle2, last = edge.ccw ? edge.angle2 : -edge.angle1;
  if (edge.type == 0) {
    std::vector<DxfVertex> corners;
    for (const std::vector<double>& vertex : edge.vertices)
      if (vertex.size() > 1)
        corners.push_back({{vertex[0], vertex[1], 0}, vertex.size() > 2 ? vertex[2] : 0});
    path = dxfPolyline(corners, true);
  } else if (edge.type == 1) {
    path = {{Curve::Kind::Line, {{edge.x1, edge.y1, 0}, {edge.x2, edge.y2, 0}}}};
  } else if (edge.type == 2 || edge.type == 3) {
    const Point center{edge.cx, edge.cy, 0};
    const auto parameter = [&](double angle) {
      return std::atan2(std::sin(angle), edge.ratio * std::cos(angle));
    };
    path = {edge.type == 2
                ? dxfArc(center, edge.radius, first / radiansPerDegree, last / radiansPerDegree)
                : dxfEllipse(center, {edge.mx, edge.my, 0}, edge.ratio, parameter(first), parameter(last))};
    if (!edge.ccw) path = reversed(path);
  } else {
    DxfSpline spline{.degree = static_cast<int>(edge.degree), .knots = edge.knots};
    for (std::size_t k = 0; k < edge.controlPoints.size(); ++k)
      if (const double weight = k < edge.weights.size() ? edge.weights[k] : 1;
          edge.controlPoints[k].size() > 1)
        spline.controls.push_back(weight * Point{edge.controlPoints[k][0], edge.controlPoints[k][1], 1});
    path = dxfSpline(spline);
  }
  return path;
}

class DxfReader : public DL_CreationAdapter {
 public:
  explicit DxfReader(std::map<std::string, int> ignored) { model_.ignored = std::move(ignored); }

  Sketch finish() {
    flush();
    Sketch sketch = sketchOf(std::move(model_));
    sketch.metres = metres_;
    if (highest_ - lowest_ > 1e-9 * (std::abs(highest_) + std::abs(lowest_)))
      sketch.warnings.emplace_back("The curves lie at several heights. They are taken as seen from above.");
    return sketch;
  }

  // dxflib hands an entity over when the next one starts, and without its widths, flags and visibility.
  void note(int code, const std::string& value) {
    if (code == 0) finished_ = std::exchange(arriving_, {});
    arriving_.emplace_back(code, toNumber(value).value_or(0));
  }

  void setVariableInt(const std::string& key, int value, int /*code*/) override {
    const std::map<int, double> units{
        {1, 0.0254}, {2, 0.3048},  {3, 1609.344}, {4, 1e-3},    {5, 1e-2},          {6, 1},
        {7, 1e3},    {8, 2.54e-8}, {9, 2.54e-5},  {10, 0.9144}, {11, 1e-10},        {12, 1e-9},
        {13, 1e-6},  {14, 0.1},    {15, 10},      {16, 100},    {21, 1200.0 / 3937}};
    if (key == "$INSUNITS" && units.contains(value)) metres_ = units.at(value);
  }

  void addLayer(const DL_LayerData& layer) override {
    if ((layer.flags & 1) != 0) model_.frozen.insert(dxfKey(layer.name));
    if (layer.off || given(62) < 0) model_.off.insert(dxfKey(layer.name));
  }

  void addBlock(const DL_BlockData& block) override {
    flush();
    block_ = "block " + dxfKey(block.name);
    model_.blocks[block_].base = {block.bpx, block.bpy, 0};
    model_.blocks[block_].external = (block.flags & 4) != 0;
  }

  void endBlock() override {
    flush();
    block_.clear();
  }

  void addInsert(const DL_InsertData& insert) override {
    begin(insert.ipz);
    const Placement turn = figure_.placement(Placement{
        turned({1, 0, 0}, insert.angle), turned({0, 1, 0}, insert.angle), {insert.ipx, insert.ipy, 0}});
    if (shown_)
      model_.blocks[block_].insertions.push_back({insert.name,
                                                  figure_.layer,
                                                  turn,
                                                  {insert.sx, insert.sy, 0},
                                                  {insert.colSp, insert.rowSp, 0},
                                                  std::max(insert.cols, 1),
                                                  std::max(insert.rows, 1)});
  }

  void addLine(const DL_LineData& line) override {
    begin(line.z1, false);
    noteHeight(line.z2);
    add({{Curve::Kind::Line, {{line.x1, line.y1, 0}, {line.x2, line.y2, 0}}}});
  }

  void addArc(const DL_ArcData& given) override {
    begin(given.cz);
    add({dxfArc({given.cx, given.cy, 0}, given.radius, given.angle1, given.angle2)});
  }

  void addCircle(const DL_CircleData& circle) override {
    addArc({circle.cx, circle.cy, circle.cz, circle.radius, 0, 360});
  }

  void addEllipse(const DL_EllipseData& ellipse) override {
    begin(ellipse.cz);
    const double facing = std::exchange(figure_.placement, {}).x[0];
    add({dxfEllipse({ellipse.cx, ellipse.cy, 0}, {ellipse.mx, ellipse.my, 0}, facing * ellipse.ratio,
                    ellipse.angle1, ellipse.angle2)});
  }

  void addPolyline(const DL_PolylineData& polyline) override {
    begin(polyline.elevation, (polyline.flags & 8) == 0);
    closed_ = (polyline.flags & 1) != 0;
    // A light polyline lists its vertices itself, each with widths of its own.
    const bool light = given(90) > 0;
    const double constant = given(43);
    for (const auto& [code, value] : finished_) {
      if (code == 10 && light) lightWidths_.push_back({constant, constant});
      if ((code == 40 || code == 41) && value != 0 && !lightWidths_.empty())
        lightWidths_.back()[code - 40] = value;
    }
    usualWidths_ = {given(40), given(41)};
    if ((polyline.flags & (16 | 64)) == 0) return;
    shown_ = false;
    ++model_.ignored["meshes of polygons"];
  }

  void addVertex(const DL_VertexData& vertex) override {
    constexpr int ofSplineFrame = 16;
    const bool light = vertices_.size() < lightWidths_.size();
    if (light || (static_cast<int>(given(70)) & ofSplineFrame) == 0)
      vertices_.push_back({{vertex.x, vertex.y, 0},
                           vertex.bulge,
                           light ? lightWidths_[vertices_.size()]
                                 : std::array{given(40, usualWidths_[0]), given(41, usualWidths_[1])}});
  }

  void addSpline(const DL_SplineData& spline) override {
    begin(NAN, false);
    spline_ = {.degree = static_cast<int>(spline.degree),
               .closed = (spline.flags & 1) != 0,
               .tangents = {Point{given(12), given(22), 0}, Point{given(13), given(23), 0}}};
  }

  void addControlPoint(const DL_ControlPointData& point) override {
    spline_.controls.push_back({point.x * point.w, point.y * point.w, point.w});
  }
  void addKnot(const DL_KnotData& knot) override { spline_.knots.push_back(knot.k); }
  void addFitPoint(const DL_FitPointData& point) override {
    spline_.through.push_back({point.x, point.y, 0});
  }

  void addSolid(const DL_SolidData& solid) override {
    begin(solid.z[0]);
    figure_.paint = "SOLID";
    closed_ = true;
    for (const int k : {0, 1, 3, 2}) vertices_.push_back({{solid.x[k], solid.y[k], 0}});
  }
  void addTrace(const DL_TraceData& trace) override { addSolid(trace); }

  void addHatch(const DL_HatchData& hatch) override {
    begin(NAN);
    figure_.paint = hatch.solid ? "solid HATCH" : "HATCH";
    figure_.evenOdd = true;
  }
  void addHatchLoop(const DL_HatchLoopData& /*loop*/) override { figure_.paths.emplace_back(); }

  void addHatchEdge(const DL_HatchEdgeData& edge) override {
    if (!shown_ || figure_.paths.empty()) return;
    try {
      Path path = hatchEdge(edge);
      count(path);
      std::ranges::move(path, std::back_inserter(figure_.paths.back()));
    } catch (const InputError&) {
      shown_ = false;  // Most hatches are not needed.
      ++model_.ignored["faulty HATCH"];
    }
  }

 private:
  double given(int code, double otherwise = 0) const {
    const auto pair = std::ranges::find(finished_, code, &std::pair<int, double>::first);
    return pair == finished_.end() ? otherwise : pair->second;
  }

  void noteHeight(double z) {
    if (!shown_ || !block_.empty() || !model_.shows(figure_.layer)) return;
    lowest_ = std::min(lowest_, z);
    highest_ = std::max(highest_, z);
  }

  // Most entities are in coordinates of their own, whose x runs backwards if they face down.
  void begin(double z, bool ownCoordinates = true) {
    flush();
    const double* normal = getExtrusion()->getDirection();
    const std::string layer = dxfName(attributes.getLayer());
    figure_.layer = spellings_.try_emplace(dxfKey(layer), layer).first->second;
    figure_.placement.x[0] = ownCoordinates && normal[2] < 0 ? -1 : 1;
    const bool slants = ownCoordinates && std::hypot(normal[0], normal[1]) > 1e-6 * std::abs(normal[2]);
    shown_ = !attributes.isInPaperSpace() && given(60) == 0 && !slants;
    if (!shown_)
      ++(slants ? model_.ignored["out of the plane"]
                : model_.hidden[given(60) == 0 ? "on the paper" : "invisible"]);
    noteHeight(figure_.placement.x[0] * z);
  }

  void count(const Path& path) {
    for (const Curve& curve : path) checkDrawingSize(++curves_, points_ += curve.points.size());
  }

  void add(Path path) {
    count(path);
    if (!path.empty()) figure_.paths.push_back(std::move(path));
  }

  // Polylines, splines and hatches come in parts, and are whole once the next entity starts.
  void flush() {
    add(dxfSpline(std::exchange(spline_, {})));
    add(dxfPolyline(vertices_, closed_));
    Pen pen{.mitreLimit = 10, .means = Pen::Means::Shape};
    for (std::size_t k = 0; k + (closed_ ? 0 : 1) < vertices_.size(); ++k) {
      pen.tapers.push_back(vertices_[k].widths);
      pen.width = std::max({pen.width, vertices_[k].widths[0], vertices_[k].widths[1]});
    }
    if (pen.width > 0) figure_.pen = pen;
    std::erase_if(figure_.paths, [](const Path& path) { return path.empty(); });
    vertices_.clear();
    lightWidths_.clear();
    if (Figure figure = std::exchange(figure_, {}); shown_ && !figure.paths.empty())
      model_.blocks[block_].figures.push_back(std::move(figure));
  }

  DxfModel model_;
  double metres_ = 0;
  std::string block_;
  std::map<std::string, std::string> spellings_;  // Of each layer, the first.
  std::vector<std::pair<int, double>> arriving_, finished_;
  Figure figure_;
  bool shown_ = true, closed_ = false;
  std::vector<DxfVertex> vertices_;
  std::vector<std::array<double, 2>> lightWidths_;
  std::array<double, 2> usualWidths_{};
  DxfSpline spline_;
  double lowest_ = HUGE_VAL, highest_ = -HUGE_VAL;
  std::size_t curves_ = 0, points_ = 0;
};

}  // namespace

Sketch readDxf(const std::string& text) {
  std::map<std::string, int> others;
  const auto pairs = checkedPairs(text, others);
  DxfReader reader(others);
  DL_Dxf library;
  std::istringstream pair;
  for (const auto& [code, value] : pairs) {
    reader.note(code, value);
    pair.clear();
    pair.str(std::to_string(code) + '\n' + value + '\n');
    library.readDxfGroups(pair, &reader);
  }
  return reader.finish();
}

}  // namespace savflow::reader
