#include "ui/render/poly_data.hpp"

namespace savflow {

vtkSmartPointer<vtkDoubleArray> arrayOf(std::span<const double> values, int components, const char* name) {
  auto array = vtkSmartPointer<vtkDoubleArray>::New();
  array->SetName(name);
  array->SetNumberOfComponents(components);
  std::ranges::copy(values, array->WritePointer(0, std::ssize(values)));
  return array;
}

vtkSmartPointer<vtkPoints> pointsOf(const std::vector<Point>& points) {
  auto result = vtkSmartPointer<vtkPoints>::New();
  result->SetData(arrayOf(flattened(points), 3));
  return result;
}

vtkSmartPointer<vtkCellArray> cellsOf(const std::vector<int>& indices, int corners) {
  vtkNew<vtkIdTypeArray> array;
  std::ranges::copy(indices, array->WritePointer(0, std::ssize(indices)));
  auto cells = vtkSmartPointer<vtkCellArray>::New();
  if (!indices.empty()) cells->SetData(corners, array);
  return cells;
}

PolyData polyDataOf(const Figure& figure) {
  PolyData data = PolyData::New();
  data->SetPoints(pointsOf(figure.points));
  if (figure.corners == 3)
    data->SetPolys(cellsOf(figure.indices, 3));
  else
    data->SetLines(cellsOf(figure.indices, 2));
  if (!figure.normals.empty()) data->GetPointData()->SetNormals(arrayOf(flattened(figure.normals), 3));
  return data;
}

PolyData withScalars(vtkPolyData* shape, std::span<const double> values) {
  PolyData data = PolyData::New();
  data->ShallowCopy(shape);
  data->GetPointData()->SetScalars(arrayOf(values));
  return data;
}

std::vector<Point> pointsIn(vtkPolyData* data) {
  std::vector<Point> points(data->GetNumberOfPoints());
  for (std::size_t i = 0; i < points.size(); ++i) data->GetPoint(i, points[i].data());
  return points;
}

PolyData moved(PolyData data, const std::function<Point(const Point&)>& place) {
  std::vector<Point> points = pointsIn(data);
  std::ranges::transform(points, points.begin(), place);
  data->SetPoints(pointsOf(points));
  return data;
}

PolyData outputOf(vtkAlgorithm* filter) {
  filter->Update();
  PolyData data = PolyData::New();
  data->ShallowCopy(filter->GetOutputDataObject(0));
  return data;
}

}  // namespace savflow
