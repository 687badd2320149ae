#include <vtkExodusIIReader.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkPointData.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>
#include <vtk_exodusII.h>

#include "app/reader/cell_collector.hpp"
#include "app/reader/readers.hpp"
#include "app/reader/vtk_reading.hpp"
#include "solver/base/text.hpp"

namespace savflow::reader {
namespace {

/// VTK's reader rounds them to single precision.
std::vector<Point> exactNodes(const char* name) {
  int wanted = sizeof(double), stored = 0;
  float version = 0;
  const int file = ex_open(name, EX_READ, &wanted, &stored, &version);
  const std::int64_t count = file < 0 ? 0 : ex_inquire_int(file, EX_INQ_NODES);
  checkElementCount(count);
  std::vector<double> x(count), y(count), z(count);
  if (file < 0 || ex_get_coord(file, x.data(), y.data(), z.data()) < 0)
    throw InputError("The Exodus file is damaged or was cut off. Copy or export it again.");
  ex_close(file);
  std::vector<Point> nodes(count);
  for (std::size_t k = 0; k < nodes.size(); ++k) nodes[k] = {x[k], y[k], z[k]};
  return nodes;
}

std::vector<Point> pointsOfBlock(vtkDataSet& block, const std::vector<Point>& nodes) {
  vtkDataArray* numbers = block.GetPointData()->GetArray(vtkExodusIIReader::GetImplicitNodeIdArrayName());
  std::vector<Point> points(block.GetNumberOfPoints());
  for (vtkIdType k = 0; k < std::ssize(points); ++k) {
    const auto number = static_cast<std::size_t>(numbers == nullptr ? 0 : numbers->GetComponent(k, 0));
    if (number - 1 >= nodes.size())
      throw InputError("An element uses a node that the file does not define. Export the mesh again.");
    points[k] = nodes[number - 1];
  }
  return points;
}

}  // namespace

RawMesh readExodus(const InputFile& input) {
  const Complaints complaints;
  CellCollector cells;
  vtkNew<vtkExodusIIReader> reader;
  reader->SetFileName(copyOf(input.content));
  reader->UpdateInformation();
  for (const int kind :
       {vtkExodusIIReader::ELEM_BLOCK, vtkExodusIIReader::SIDE_SET, vtkExodusIIReader::NODE_SET})
    for (int k = 0; k < reader->GetNumberOfObjects(kind); ++k) reader->SetObjectStatus(kind, k, 1);
  reader->SetApplyDisplacements(0);
  reader->SetGenerateImplicitNodeIdArray(1);
  reader->Update();
  complaints.check(input.format);
  const std::vector<Point> nodes = exactNodes(reader->GetFileName());
  bool first = true, curvedAndFlat = false;  // The blocks of cells come first.
  forBlocks(reader->GetOutput(), [&](vtkDataSet& data, std::string name) {
    // "Unnamed set ID: 3", or "Unnamed block ID: 1 Type: TETRA"
    if (const auto words = wordsOf(name); words.size() >= 4 && words[0] == "Unnamed")
      name = std::string(words[3]);
    auto* block = vtkUnstructuredGrid::SafeDownCast(&data);
    if (block == nullptr || data.GetNumberOfCells() == 0) return;
    const std::vector<Point> points = pointsOfBlock(data, nodes);
    if (data.GetCellType(0) == VTK_VERTEX) return cells.addNodeSet(name, cells.addPoints(points));
    vtkNew<vtkPoints> exact;
    exact->SetDataTypeToDouble();
    for (const Point& point : points) exact->InsertNextPoint(point.data());
    block->SetPoints(exact);
    curvedAndFlat =
        curvedAndFlat || (std::exchange(first, false) && data.GetCell(0)->GetCellDimension() == 2 &&
                          data.GetCell(0)->IsLinear() == 0);
    // VTK takes any side of three nodes for a triangle.
    for (vtkIdType k = 0; curvedAndFlat && k < data.GetNumberOfCells(); ++k)
      if (data.GetCellType(k) == VTK_TRIANGLE) block->GetCellTypesArray()->SetValue(k, VTK_QUADRATIC_EDGE);
    cells.addDataSet(data, name);
  });
  return cells.finish();
}

}  // namespace savflow::reader
