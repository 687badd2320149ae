#include "ui/render/flow_lines.hpp"

#include <vtkAppendPolyData.h>
#include <vtkCallbackCommand.h>
#include <vtkGlyph3D.h>
#include <vtkImageData.h>
#include <vtkInterpolatedVelocityField.h>
#include <vtkStreamTracer.h>
#include <vtkTubeFilter.h>

#include <map>

namespace savflow {
namespace {

/// Point `index` of a low-discrepancy sequence, which fills a box evenly.
Point spreadPoint(const Bounds& box, int index) {
  constexpr Point strides{0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
  Point point{};
  for (int k = 0; k < 3; ++k)
    point[k] = std::lerp(box.min[k], box.max[k], std::fmod(0.5 + index * strides[k], 1));
  return point;
}

/// Has VTK integrate the quadratic velocity itself, and not a linear stand-in. It only gives directions.
class Heading : public vtkInterpolatedVelocityField {
 public:
  static Heading* New() { VTK_STANDARD_NEW_BODY(Heading); }
  vtkObjectBase* NewInstanceInternal() const override { return New(); }
  void CopyParameters(vtkAbstractInterpolatedVelocityField* from) override {
    at = static_cast<Heading*>(from)->at;
  }

  using vtkInterpolatedVelocityField::FunctionValues;
  int FunctionValues(double* x, double* f) override {
    // The tracer asks which cell of its input it is in. There is one, which only serves for that.
    if (LastCellId < 0) vtkInterpolatedVelocityField::FunctionValues(Point{0.5, 0.5, 0.5}.data(), f);
    // Each step starts where the last was checked.
    if (const Point point{x[0], x[1], x[2]}; std::exchange(last_, point) != point) found_ = at(point);
    if (found_) std::ranges::copy(unit(*found_), f);
    return found_ ? 1 : 0;
  }

  std::function<std::optional<Point>(const Point&)> at;  ///< Nothing where a line ends.

 private:
  std::optional<Point> last_, found_;
};

/// The line through a seed, in the direction of the flow, by the midpoint rule. `ends` sees each point that
/// is tried, with its half steps from the seed. VTK gives single precision, so it works in steps from the
/// seed.
std::vector<Point> streamline(const VelocityField& velocity, const Point& seed, double step, int mostSteps,
                              const std::function<bool(const Point&, int)>& ends = {}) {
  vtkNew<Heading> heading;
  heading->at = [&, halfSteps = 0](const Point& x) mutable {
    halfSteps = x == Point{} ? 0 : halfSteps + 1;
    const auto u = ends && ends(seed + step * x, halfSteps) ? std::nullopt : velocity(seed + step * x);
    return u && norm(*u) > 1e-6 * velocity.topSpeed ? u : std::nullopt;
  };
  vtkNew<vtkImageData> cell;
  cell->SetDimensions(2, 2, 2);
  cell->GetPointData()->SetVectors(arrayOf(std::array<double, 24>{}, 3, "unused"));
  vtkNew<vtkStreamTracer> tracer;
  tracer->SetInputData(cell);
  tracer->SetInterpolatorPrototype(heading);
  tracer->SetIntegrationDirectionToBoth();
  tracer->SetIntegrationStepUnit(vtkStreamTracer::LENGTH_UNIT);
  tracer->SetInitialIntegrationStep(1);
  tracer->SetMaximumPropagation(mostSteps);
  tracer->SetComputeVorticity(false);
  // The half downstream comes first. Both start at the seed.
  std::vector<Point> line;
  for (const Point& x : pointsIn(outputOf(tracer)))
    x == Point{} && !line.empty() ? void(std::ranges::reverse(line)) : line.push_back(seed + step * x);
  std::ranges::reverse(line);
  return line;
}

PolyData linesOf(const Polylines& lines) {
  std::vector<Point> points;
  vtkNew<vtkCellArray> cells;
  for (const std::vector<Point>& line : lines) {
    cells->InsertNextCell(static_cast<int>(line.size()));
    for (const Point& point : line) {
      cells->InsertCellPoint(std::ssize(points));
      points.push_back(point);
    }
  }
  PolyData data = PolyData::New();
  data->SetPoints(pointsOf(points));
  data->SetLines(cells);
  return data;
}

/// At each place a copy of `shape`, whose unit vector along x is turned and stretched into a vector.
PolyData glyphs(const std::vector<Point>& shape, const std::vector<Point>& places,
                const std::vector<Point>& vectors) {
  PolyData input = polyDataOf(Figure{.points = places});
  if (places.empty()) return input;
  input->GetPointData()->SetVectors(arrayOf(flattened(vectors), 3));
  vtkNew<vtkGlyph3D> glyph;
  glyph->SetInputData(input);
  glyph->SetSourceData(linesOf({shape}));
  glyph->SetScaleModeToScaleByVector();
  glyph->SetOutputPointsPrecision(vtkAlgorithm::DOUBLE_PRECISION);
  return outputOf(glyph);
}

/// Lines of the velocity's plane, with an arrowhead at each tip, as long as its heading.
PolyData withArrowheads(const VelocityField& velocity, vtkPolyData* lines, const std::vector<Point>& tips,
                        const std::vector<Point>& headings) {
  vtkNew<vtkAppendPolyData> append;
  append->AddInputData(lines);
  append->AddInputData(glyphs({{-1, 0.45}, {0, 0}, {-1, -0.45}}, tips, headings));
  return moved(outputOf(append), [&](const Point& point) { return velocity.inSpace(point); });
}

}  // namespace

VelocityField withinPlane(const VelocityField& velocity, const Slice& plane, const Bounds& region) {
  // The floor keeps the round-off of a flow straight through the plane from being drawn.
  VelocityField flat{velocity.snapshot, velocity.locator, 1e-3 * velocity.topSpeed, plane};
  for (int i = 0; i < 500; ++i)
    flat.topSpeed = std::max(flat.topSpeed, norm(flat(spreadPoint(region, i)).value_or(Point{})));
  return flat;
}

PolyData arrows(const VelocityField& velocity, const Bounds& region, double spacing) {
  const Point extent = region.sides();
  const int columns = std::clamp<int>(extent[0] / spacing, 1, 200),
            rows = std::clamp<int>(extent[1] / spacing, 1, 200);
  std::vector<Point> tips, shafts, heads;
  for (int row = 0; row < rows; ++row)
    for (int column = 0; column < columns; ++column) {
      const Point at =
          region.min + Point{extent[0] * (column + 0.5) / columns, extent[1] * (row + 0.5) / rows};
      const auto u = velocity(at);
      if (!u || norm(*u) < 0.02 * velocity.topSpeed) continue;
      const Point& shaft = shafts.emplace_back(spacing / std::max(velocity.topSpeed, norm(*u)) * *u);
      tips.push_back(at + 0.5 * shaft);
      heads.push_back(std::min(0.6, 0.22 * spacing / norm(shaft)) * shaft);
    }
  return withArrowheads(velocity, glyphs({{-1, 0}, {0, 0}}, tips, shafts), tips, heads);
}

// vtkEvenlySpacedStreamlines2D spreads from one seed, and would leave out fluid that the view shows apart.
PolyData evenStreamlines(const VelocityField& velocity, const Bounds& region, double spacing) {
  constexpr std::size_t stepsPerHead = 60;
  // By square: which line came through it first, and how far along itself.
  std::map<std::pair<long, long>, std::pair<int, int>> visits;
  const auto square = [&](const Point& point, int right = 0, int up = 0) {
    return std::pair(std::lround(2 * point[0] / spacing) + right, std::lround(2 * point[1] / spacing) + up);
  };
  Polylines lines;
  std::vector<Point> tips, headings;
  for (int index = 0; index < 3 * region.sides()[0] * region.sides()[1] / (spacing * spacing); ++index) {
    const Point seed = spreadPoint(region, index);
    bool clear = true;
    for (int i = 0; i < 9; ++i) clear = clear && !visits.contains(square(seed, i % 3 - 1, i / 3 - 1));
    if (!clear || !velocity(seed)) continue;
    // A line ends where it comes near another, or closes on itself.
    int overlap = 0;
    const auto line = streamline(velocity, seed, spacing / 4, 2000, [&](const Point& point, int halfSteps) {
      const auto [first, when] = visits.try_emplace(square(point), index, halfSteps).first->second;
      return region.distance(point) > 0 || first != index ||
             (std::abs(when - halfSteps) > 12 && ++overlap > 4);
    });
    if (line.size() < 4) continue;
    lines.push_back(line);
    // Counted from the seed, the heads of neighbours lie apart, and hold still as the flow changes.
    const std::size_t first = std::ranges::find(line, seed) - line.begin();
    for (std::size_t i = 1 + (first + 5) % stepsPerHead; i < line.size(); i += stepsPerHead) {
      tips.push_back(line[i]);
      headings.push_back(1.4 * (line[i] - line[i - 1]));
    }
  }
  return withArrowheads(velocity, linesOf(lines), tips, headings);
}

std::vector<Point> seedsIn(const VelocityField& velocity, const Bounds& box) {
  constexpr int count = 28;
  std::vector<Point> seeds;
  for (int tried = 0; std::ssize(seeds) < count && tried < 100 * count; ++tried)
    if (const Point seed = spreadPoint(box, tried); velocity(seed)) seeds.push_back(seed);
  return seeds;
}

std::vector<Point> seedsAlong(const Segment& line) {
  std::vector<Point> seeds(16);
  for (int i = 0; i < std::ssize(seeds); ++i)
    seeds[i] = line[0] + (i + 0.5) / static_cast<double>(seeds.size()) * (line[1] - line[0]);
  return seeds;
}

Polylines seededStreamlines(const VelocityField& velocity, const std::vector<Point>& seeds, double reach) {
  constexpr int steps = 250;
  Polylines lines;
  for (const Point& seed : seeds)
    if (std::vector<Point> line = streamline(velocity, seed, reach / steps, steps); line.size() > 2)
      lines.push_back(std::move(line));
  return lines;
}

PolyData tubes(const Polylines& lines, double radius, const VelocityField& velocity,
               const std::vector<double>& nodal) {
  std::vector<double> values;
  for (const std::vector<Point>& line : lines)
    for (const Point& point : line) {
      const std::optional<Location> location = velocity.locator.find(point);
      values.push_back(location ? interpolate(*velocity.snapshot.mesh, nodal, *location) : NAN);
    }
  vtkNew<vtkTubeFilter> tube;
  tube->SetInputData(withScalars(linesOf(lines), values));
  tube->SetRadius(radius);
  tube->SetNumberOfSides(6);
  tube->AddObserver(vtkCommand::WarningEvent, vtkNew<vtkCallbackCommand>());  // Of a line that turns back.
  return outputOf(tube);
}

}  // namespace savflow
