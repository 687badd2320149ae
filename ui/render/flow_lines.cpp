#include "ui/render/flow_lines.hpp"

#include <vtkAppendPolyData.h>
#include <vtkCallbackCommand.h>
#include <vtkGlyph3D.h>
#include <vtkImageData.h>
#include <vtkInterpolatedVelocityField.h>
#include <vtkPointData.h>
#include <vtkStreamTracer.h>
#include <vtkTubeFilter.h>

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
    if (found_) std::ranges::copy(1 / norm(*found_) * *found_, f);
    return found_ ? 1 : 0;
  }

  std::function<std::optional<Point>(const Point&)> at;  ///< Nothing where a line ends.

 private:
  std::optional<Point> last_, found_;
};

/// Traces streamlines by the midpoint rule. VTK gives single precision, so it works in steps from the seed.
class StreamTracer {
 public:
  /// Sees each point of a line, with its steps from the seed, which are negative upstream.
  using Ends = std::function<bool(const Point& point, int steps)>;

  StreamTracer(const VelocityField& velocity, double step, int mostSteps) : step_(step) {
    vtkNew<vtkImageData> cell;
    cell->SetDimensions(2, 2, 2);
    const auto unused = arrayOf(std::array<double, 24>{}, 3);
    unused->SetName("velocity");
    cell->GetPointData()->SetVectors(unused);
    vtkNew<Heading> heading;
    heading->at = [this, &velocity](const Point& x) {
      const auto u = velocity(seed_ + step_ * x);
      return u && norm(*u) > 1e-6 * velocity.topSpeed ? u : std::nullopt;
    };
    tracer_->SetInputData(cell);
    tracer_->SetInterpolatorPrototype(heading);
    tracer_->SetIntegrationDirectionToBoth();
    tracer_->SetIntegrationStepUnit(vtkStreamTracer::LENGTH_UNIT);
    tracer_->SetInitialIntegrationStep(1);
    tracer_->SetMaximumPropagation(mostSteps);
    tracer_->SetMaximumNumberOfSteps(mostSteps);
    tracer_->SetComputeVorticity(false);
    tracer_->AddCustomTerminationCallback(
        [](void* data, vtkPoints* points, vtkDataArray*, int direction) {
          auto& self = *static_cast<StreamTracer*>(data);
          self.steps_ = std::exchange(self.direction_, direction) == direction ? self.steps_ + direction : 0;
          return self.ends_ && self.ends_(self.pointOf(points, points->GetNumberOfPoints() - 1), self.steps_);
        },
        this, vtkStreamTracer::FIXED_REASONS_FOR_TERMINATION_COUNT);
  }

  /// The line through a seed, in the direction of the flow.
  std::vector<Point> trace(const Point& seed, Ends ends = {}) {
    std::tie(seed_, ends_, direction_) = std::tuple(seed, std::move(ends), 0);
    tracer_->Modified();
    tracer_->Update();
    // The half downstream comes first. Both start at the seed.
    std::vector<Point> line;
    vtkPolyData* halves = tracer_->GetOutput();
    for (vtkIdType i = 0; i < halves->GetNumberOfPoints(); ++i)
      if (const Point point = pointOf(halves->GetPoints(), i); i > 0 && point == seed)
        std::ranges::reverse(line);
      else
        line.push_back(point);
    std::ranges::reverse(line);
    return line;
  }

 private:
  Point pointOf(vtkPoints* points, vtkIdType index) const {
    Point x{};
    points->GetPoint(index, x.data());
    return seed_ + step_ * x;
  }

  double step_;
  Point seed_{};
  Ends ends_;
  int direction_ = 0, steps_ = 0;
  vtkNew<vtkStreamTracer> tracer_;
};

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
  PolyData both = outputOf(append);
  for (vtkIdType i = 0; i < both->GetNumberOfPoints(); ++i) {
    Point point{};
    both->GetPoint(i, point.data());
    both->GetPoints()->SetPoint(i, velocity.inSpace(point).data());
  }
  return both;
}

/// Which line, and how far along it, first came through each square of a grid.
class Coverage {
 public:
  struct Visit {
    int line = -1, step = 0;
  };

  Coverage(const Bounds& region, double side)
      : origin_(region.min),
        side_(side),
        columns_(static_cast<int>((region.max[0] - origin_[0]) / side) + 3),
        visits_(static_cast<std::size_t>(columns_) *
                (static_cast<int>((region.max[1] - origin_[1]) / side) + 3)) {}

  Visit& at(const Point& point, int right = 0, int up = 0) {
    const auto index = [&](int k) { return static_cast<int>((point[k] - origin_[k]) / side_) + 1; };
    return visits_[(index(1) + up) * columns_ + index(0) + right];
  }

  bool clearAround(const Point& point) {
    for (int i = 0; i < 9; ++i)
      if (at(point, i % 3 - 1, i / 3 - 1).line >= 0) return false;
    return true;
  }

 private:
  Point origin_;
  double side_;
  int columns_;
  std::vector<Visit> visits_;
};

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
  const auto countAlong = [&](int k) {
    return static_cast<int>(std::clamp(extent[k] / spacing, 1.0, 200.0));
  };
  const int columns = countAlong(0), rows = countAlong(1);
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
  StreamTracer tracer(velocity, spacing / 4, 4000);
  Coverage coverage(region, spacing / 2);
  Polylines lines;
  std::vector<Point> tips, headings;
  const int seeds = static_cast<int>(3 * region.sides()[0] * region.sides()[1] / (spacing * spacing));
  for (int index = 0; index < seeds; ++index) {
    const Point seed = spreadPoint(region, index);
    if (!coverage.clearAround(seed) || !velocity(seed)) continue;
    // A line ends where it comes near another, or closes on itself.
    const std::vector<Point> line = tracer.trace(seed, [&](const Point& point, int steps) {
      if (region.distance(point) > 0) return true;
      Coverage::Visit& visit = coverage.at(point);
      if (visit.line < 0) visit = {index, steps};
      return visit.line != index || std::abs(visit.step - steps) > 6;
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
  StreamTracer tracer(velocity, reach / steps, steps);
  Polylines lines;
  for (const Point& seed : seeds)
    if (std::vector<Point> line = tracer.trace(seed); line.size() > 2) lines.push_back(std::move(line));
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
