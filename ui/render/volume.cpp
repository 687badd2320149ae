#include "ui/render/volume.hpp"

#include <vtk3DLinearGridPlaneCutter.h>
#include <vtkCellArray.h>
#include <vtkContour3DLinearGrid.h>
#include <vtkDoubleArray.h>
#include <vtkPlane.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkUnstructuredGrid.h>

#include <vtkCallbackCommand.h>
#include <vtkPolyDataNormals.h>
#include <vtkTriangleFilter.h>
#include <vtkTubeFilter.h>
#include <vtkWindowedSincPolyDataFilter.h>
#include <map>

namespace savflow {
namespace {

// The four corners of a quadratic tetrahedron, and the octahedron between them, all positively oriented.
constexpr std::array<std::array<int, 4>, 8> linearCells{{{0, 4, 6, 7},
                                                         {4, 1, 5, 8},
                                                         {6, 5, 2, 9},
                                                         {7, 8, 9, 3},
                                                         {6, 8, 4, 5},
                                                         {6, 8, 5, 9},
                                                         {6, 8, 9, 7},
                                                         {6, 8, 7, 4}}};

vtkSmartPointer<vtkDoubleArray> namedArray(const std::string& name, const std::vector<double>& values) {
  auto array = vtkSmartPointer<vtkDoubleArray>::New();
  array->SetName(name.c_str());
  array->SetNumberOfValues(static_cast<vtkIdType>(values.size()));
  std::copy(values.begin(), values.end(), array->GetPointer(0));
  return array;
}

Section sectionOf(vtkPolyData* data, std::size_t fieldCount, bool lit) {
  Section section{nullptr, std::vector<std::vector<double>>(fieldCount)};
  Figure figure;
  const vtkIdType count = data->GetNumberOfPoints();
  figure.points.resize(count);
  for (vtkIdType i = 0; i < count; ++i) data->GetPoint(i, figure.points[i].data());
  if (vtkDataArray* normals = data->GetPointData()->GetNormals(); lit && normals) {
    figure.normals.resize(count);
    for (vtkIdType i = 0; i < count; ++i) normals->GetTuple(i, figure.normals[i].data());
  }
  vtkDataArray* indices = data->GetPolys()->GetConnectivityArray();
  for (vtkIdType i = 0; i < indices->GetNumberOfValues(); ++i)
    figure.indices.push_back(static_cast<int>(indices->GetComponent(i, 0)));
  for (std::size_t field = 0; field < fieldCount && count > 0; ++field) {
    vtkDataArray* values = data->GetPointData()->GetArray(std::to_string(field).c_str());
    for (vtkIdType i = 0; i < count; ++i) section.values[field].push_back(values->GetComponent(i, 0));
  }
  section.figure = std::make_shared<const Figure>(std::move(figure));
  return section;
}

}  // namespace

struct Volume::Grid {
  void carry(const Fields& fields) {
    cells->GetPointData()->Initialize();
    for (std::size_t i = 0; i < fields.size(); ++i)
      cells->GetPointData()->AddArray(namedArray(std::to_string(i), *fields[i]));
  }

  vtkNew<vtkUnstructuredGrid> cells;
};

Volume::Volume(const Mesh& mesh) : grid_(std::make_unique<Grid>()) {
  vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  points->SetNumberOfPoints(mesh.nodeCount());
  for (int i = 0; i < mesh.nodeCount(); ++i) points->SetPoint(i, mesh.nodes[i].data());
  vtkNew<vtkIdTypeArray> indices;
  indices->SetNumberOfValues(32L * mesh.cellCount());
  vtkIdType* out = indices->GetPointer(0);
  for (int c = 0; c < mesh.cellCount(); ++c)
    for (const auto& linear : linearCells)
      for (const int node : linear) *out++ = mesh.cell(c)[node];
  vtkNew<vtkCellArray> cells;
  cells->SetData(4, indices);
  grid_->cells->SetPoints(points);
  grid_->cells->SetCells(VTK_TETRA, cells);
}

Volume::~Volume() = default;

Section Volume::slice(const Slice& slice, const Fields& fields) {
  grid_->carry(fields);
  Point normal{};
  normal[slice.axis] = 1;
  vtkNew<vtkPlane> plane;
  plane->SetNormal(normal.data());
  plane->SetOrigin((slice.position * normal).data());
  vtkNew<vtk3DLinearGridPlaneCutter> cutter;
  cutter->SetInputData(grid_->cells);
  cutter->SetPlane(plane);
  cutter->InterpolateAttributesOn();
  cutter->Update();
  return sectionOf(vtkPolyData::SafeDownCast(cutter->GetOutputDataObject(0)), fields.size(), false);
}

Section Volume::isosurface(const std::vector<double>& nodal, double level, const Fields& fields) {
  grid_->carry(fields);
  grid_->cells->GetPointData()->SetScalars(namedArray("level", nodal));
  vtkNew<vtkContour3DLinearGrid> contour;
  contour->SetInputData(grid_->cells);
  contour->SetValue(0, level);
  contour->MergePointsOn();
  contour->InterpolateAttributesOn();
  contour->Update();
  auto* rough = vtkPolyData::SafeDownCast(contour->GetOutputDataObject(0));
  if (rough->GetNumberOfPolys() == 0) return sectionOf(rough, fields.size(), true);

  // This filter takes out the facets of the cells without shrinking the surface.
  vtkNew<vtkWindowedSincPolyDataFilter> smooth;
  smooth->SetInputData(rough);
  smooth->SetNumberOfIterations(20);
  smooth->SetPassBand(0.03);
  smooth->NormalizeCoordinatesOn();
  smooth->BoundarySmoothingOff();
  vtkNew<vtkPolyDataNormals> normals;
  normals->SetInputConnection(smooth->GetOutputPort());
  normals->SplittingOff();
  normals->Update();
  return sectionOf(normals->GetOutput(), fields.size(), true);
}

Section tubes(const Polylines& lines, double radius, const Mesh& mesh, const Locator& locator,
              const Volume::Fields& fields) {
  vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  vtkNew<vtkCellArray> cells;
  std::vector<std::vector<double>> values(fields.size());
  for (const std::vector<Point>& line : lines) {
    cells->InsertNextCell(static_cast<int>(line.size()));
    for (const Point& point : line) {
      cells->InsertCellPoint(points->InsertNextPoint(point.data()));
      const std::optional<Location> location = locator.find(point);
      for (std::size_t i = 0; i < fields.size(); ++i)
        values[i].push_back(location ? interpolate(mesh, *fields[i], *location) : NAN);
    }
  }
  vtkNew<vtkPolyData> data;
  data->SetPoints(points);
  data->SetLines(cells);
  for (std::size_t i = 0; i < fields.size(); ++i)
    data->GetPointData()->AddArray(namedArray(std::to_string(i), values[i]));
  vtkNew<vtkTubeFilter> tube;
  tube->SetInputData(data);
  tube->SetRadius(radius);
  tube->SetNumberOfSides(6);
  tube->AddObserver(vtkCommand::WarningEvent,
                    vtkNew<vtkCallbackCommand>());  // Of a line that turns back on itself.
  vtkNew<vtkTriangleFilter> triangles;
  triangles->SetInputConnection(tube->GetOutputPort());
  triangles->Update();
  return sectionOf(triangles->GetOutput(), fields.size(), true);
}

SmoothSection::SmoothSection(const Figure& coarse, const Locator& locator) {
  Figure figure;
  std::map<Point, int> known;
  const auto between = [&](int a, int b) {
    const Point point = 0.5 * (coarse.points[a] + coarse.points[b]);
    const auto [entry, isNew] = known.try_emplace(point, static_cast<int>(figure.points.size()));
    if (isNew) {
      figure.points.push_back(point);
      samples_.push_back({{a, b}, locator.find(point)});
    }
    return entry->second;
  };
  for (std::size_t i = 0; i < coarse.indices.size(); i += 3) {
    const int a = coarse.indices[i], b = coarse.indices[i + 1], c = coarse.indices[i + 2];
    const int ab = between(a, b), bc = between(b, c), ca = between(c, a);
    figure.indices.insert(figure.indices.end(),
                          {between(a, a), ab, ca, between(b, b), bc, ab, between(c, c), ca, bc, ab, bc, ca});
  }
  figure_ = std::make_shared<const Figure>(std::move(figure));
}

Section SmoothSection::section(const Mesh& mesh, const Section& coarse, const Volume::Fields& fields) const {
  Section smooth{figure_, std::vector<std::vector<double>>(fields.size())};
  for (std::size_t i = 0; i < fields.size(); ++i)
    for (const auto& [ends, location] : samples_)
      smooth.values[i].push_back(location ? interpolate(mesh, *fields[i], *location)
                                          : (coarse.values[i][ends[0]] + coarse.values[i][ends[1]]) / 2);
  return smooth;
}

}  // namespace savflow
