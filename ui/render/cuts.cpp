#include "ui/render/cuts.hpp"

#include <vtk3DLinearGridPlaneCutter.h>
#include <vtkContour3DLinearGrid.h>
#include <vtkContourFilter.h>
#include <vtkPlane.h>
#include <vtkPolyDataNormals.h>
#include <vtkStripper.h>
#include <vtkUnstructuredGrid.h>
#include <vtkWindowedSincPolyDataFilter.h>

#include <numeric>

#include "solver/mesh/simplex.hpp"

namespace savflow {
namespace {

// The four corners of a quadratic tetrahedron, and the octahedron between them, all positively oriented.
constexpr std::array linearCells{0, 4, 6, 7, 4, 1, 5, 8, 6, 5, 2, 9, 7, 8, 9, 3,
                                 6, 8, 4, 5, 6, 8, 5, 9, 6, 8, 9, 7, 6, 8, 7, 4};

/// Each quadratic cell of `nodes`, [cell][10], as eight linear ones.
vtkSmartPointer<vtkUnstructuredGrid> linearGrid(const std::vector<Point>& points,
                                                const std::vector<int>& nodes) {
  std::vector<int> indices;
  for (std::size_t first = 0; first < nodes.size(); first += maxCellNodes)
    for (const int local : linearCells) indices.push_back(nodes[first + local]);
  auto grid = vtkSmartPointer<vtkUnstructuredGrid>::New();
  grid->SetPoints(pointsOf(points));
  grid->SetCells(VTK_TETRA, cellsOf(indices, 4));
  return grid;
}

/// Those in which a value at the nodes passes through 0.
template <class Value>
std::vector<int> crossedCells(const Mesh& mesh, const Value& value) {
  std::vector<int> cells;
  for (int cell = 0; cell < mesh.cellCount(); ++cell)
    if (const auto below = std::ranges::count_if(mesh.cell(cell), [&](int node) { return value(node) < 0; });
        below > 0 && below < maxCellNodes)
      cells.push_back(cell);
  return cells;
}

}  // namespace

// The cutter interpolates where each point lies in its cell, and not the field: in a mesh one cell thick, a
// linear cell's edge can join two walls, and would show no flow between them.
Surface sliceThrough(const Mesh& mesh, const Slice& slice) {
  const auto height = [&](int node) { return mesh.nodes[node][slice.axis] - slice.position; };
  std::vector<Point> points, references;
  std::vector<double> owners;
  for (const int cell : crossedCells(mesh, height))
    for (int local = 0; local < maxCellNodes; ++local) {
      references.push_back(referenceNode(3, local));
      points.push_back({references.back()[0], references.back()[1], height(mesh.cell(cell)[local])});
      owners.push_back(cell);
    }
  Surface surface{.plane = slice};
  if (points.empty()) return surface;
  std::vector<int> nodes(points.size());
  std::iota(nodes.begin(), nodes.end(), 0);
  const auto grid = linearGrid(points, nodes);
  grid->GetPointData()->AddArray(arrayOf(flattened(references), 3, "reference"));
  grid->GetPointData()->AddArray(arrayOf(owners, 1, "cell"));
  vtkNew<vtk3DLinearGridPlaneCutter> cutter;
  cutter->SetInputData(grid);
  cutter->SetPlane(vtkNew<vtkPlane>());  // z = 0
  cutter->MergePointsOn();
  const PolyData cut = outputOf(cutter);

  vtkDataArray *cutReferences = cut->GetPointData()->GetArray("reference"),
               *cutOwners = cut->GetPointData()->GetArray("cell");
  vtkNew<vtkIdList> corners;
  for (cut->GetPolys()->InitTraversal(); cut->GetPolys()->GetNextCell(corners);) {
    Surface::Triangle triangle{static_cast<int>(std::lround(cutOwners->GetTuple1(corners->GetId(0))))};
    for (int k = 0; k < 3; ++k) {
      triangle.corners[k].id = static_cast<int>(corners->GetId(k));
      cutReferences->GetTuple(corners->GetId(k), triangle.corners[k].reference.data());
    }
    surface.triangles.push_back(triangle);
  }
  return surface;
}

PolyData isosurface(const Mesh& mesh, const std::vector<double>& nodal, double level,
                    const std::vector<double>& carried) {
  std::vector<int> nodes;
  for (const int cell : crossedCells(mesh, [&](int node) { return nodal[node] - level; }))
    nodes.insert(nodes.end(), mesh.cell(cell).begin(), mesh.cell(cell).end());
  if (nodes.empty()) return PolyData::New();
  const auto grid = linearGrid(mesh.nodes, nodes);
  grid->GetPointData()->SetScalars(arrayOf(nodal, 1, "level"));
  grid->GetPointData()->AddArray(arrayOf(carried, 1, "carried"));
  vtkNew<vtkContour3DLinearGrid> contour;
  contour->SetInputData(grid);
  contour->SetValue(0, level);
  contour->MergePointsOn();
  contour->InterpolateAttributesOn();
  PolyData rough = outputOf(contour);
  if (rough->GetNumberOfPolys() == 0) return rough;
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
  PolyData surface = outputOf(normals);
  surface->GetPointData()->SetActiveScalars("carried");
  return surface;
}

PolyData contourLines(vtkPolyData* surface, const std::vector<double>& levels, double step) {
  if (surface->GetNumberOfCells() == 0) return surface;
  vtkNew<vtkContourFilter> contour;
  contour->SetInputData(surface);
  for (int k = 0; k < std::ssize(levels); ++k) contour->SetValue(k, levels[k]);
  contour->ComputeNormalsOff();
  vtkNew<vtkStripper> stripper;
  stripper->SetInputConnection(contour->GetOutputPort());
  PolyData lines = outputOf(stripper);

  // OpenGL draws a smooth line of segments shorter than a pixel pale and dotted.
  vtkNew<vtkCellArray> thinned;
  const std::vector<Point> points = pointsIn(lines);
  vtkNew<vtkIdList> line;
  for (lines->GetLines()->InitTraversal(); lines->GetLines()->GetNextCell(line);) {
    std::vector<vtkIdType> kept{*line->begin()};
    for (const vtkIdType& id : *line)
      if (&id == line->end() - 1 || norm(points[id] - points[kept.back()]) > step) kept.push_back(id);
    thinned->InsertNextCell(std::ssize(kept), kept.data());
  }
  lines->SetLines(thinned);
  return lines;
}

}  // namespace savflow
