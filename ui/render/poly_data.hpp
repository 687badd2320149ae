#pragma once

#include <vtkAlgorithm.h>
#include <vtkDoubleArray.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

#include <functional>

#include "ui/render/figure.hpp"

// Our arrays as VTK's.
namespace savflow {

/// It is never changed once made, so a pointer that is the same needs no upload.
using PolyData = vtkSmartPointer<vtkPolyData>;

vtkSmartPointer<vtkDoubleArray> arrayOf(std::span<const double> values, int components = 1,
                                        const char* name = nullptr);
vtkSmartPointer<vtkPoints> pointsOf(const std::vector<Point>& points);
vtkSmartPointer<vtkCellArray> cellsOf(const std::vector<int>& indices, int corners);
PolyData polyDataOf(const Figure& figure);
/// The same points and cells, with a value at each point.
PolyData withScalars(vtkPolyData* shape, std::span<const double> values);
std::vector<Point> pointsIn(vtkPolyData* data);
/// Moves the points of what a filter has just made.
PolyData moved(PolyData data, const std::function<Point(const Point&)>& place);
/// What a filter makes, parted from the filter.
PolyData outputOf(vtkAlgorithm* filter);

}  // namespace savflow
