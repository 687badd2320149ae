#include <vtkCell.h>
#include <vtkDataArray.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLPUnstructuredGridReader.h>
#include <vtkXMLUnstructuredGridReader.h>

#include "tests/output/sample_flow.hpp"
#include "tests/support/files.hpp"

using namespace savflow;
using namespace savflow::test;

namespace {

Point pointOf(vtkCell& cell, int index) {
  Point point{};
  cell.GetPoints()->GetPoint(index, point.data());
  return point;
}

void checkGrid(vtkUnstructuredGrid& grid, int dimension) {
  double total = 0;
  for (vtkIdType index = 0; index < grid.GetNumberOfCells(); ++index) {
    vtkCell& cell = *grid.GetCell(index);
    QCOMPARE(cell.GetCellType(), dimension == 2 ? VTK_QUADRATIC_TRIANGLE : VTK_QUADRATIC_TETRA);
    const auto arm = [&](int vertex) { return pointOf(cell, vertex) - pointOf(cell, 0); };
    const double size =
        dimension == 2 ? cross(arm(1), arm(2))[2] / 2 : dot(cross(arm(1), arm(2)), arm(3)) / 6;
    QVERIFY(size > 0);
    total += size;
    for (int number = 0; number < cell.GetNumberOfEdges(); ++number) {
      vtkCell& edge = *cell.GetEdge(number);
      QVERIFY(norm(pointOf(edge, 2) - 0.5 * (pointOf(edge, 0) + pointOf(edge, 1))) < 1e-12);
    }
  }
  QCOMPARE(total, std::pow(2 * M_PI, dimension));

  vtkPointData& data = *grid.GetPointData();
  for (vtkIdType node = 0; node < grid.GetNumberOfPoints(); ++node) {
    Point at{};
    grid.GetPoint(node, at.data());
    QCOMPARE(data.GetArray("velocity")->GetComponent(node, 1), at[0]);
    QCOMPARE(data.GetArray("pressure")->GetComponent(node, 0), at[0] + 2 * at[1] + 3 * at[2]);
    QCOMPARE(data.GetArray("divergence")->GetComponent(node, 0), 1e-9 * at[0]);
    QCOMPARE(data.GetArray("vorticity")->GetComponent(node, dimension == 2 ? 0 : 2), 2.0);
  }
}

}  // namespace

class VtkReadsTest : public QObject {
  Q_OBJECT
 private Q_SLOTS:
  void wholeFiles() {
    const Scratch scratch;
    for (const int dimension : {2, 3}) {
      writeVtu(sampleFlow(dimension), scratch / "flow.vtu");
      const vtkNew<vtkXMLUnstructuredGridReader> reader;
      reader->SetFileName((scratch / "flow.vtu").c_str());
      reader->Update();
      checkGrid(*reader->GetOutput(), dimension);
    }
  }

  void parallelFiles() {
    const Scratch scratch;
    for (const int dimension : {2, 3}) {
      const std::vector<std::string> names{"a.vtu", "b.vtu", "c.vtu"};
      for (int index = 0; index < 3; ++index)
        scratch.write(names[index], piecesOf(sampleFlow(dimension), 3)[index]);
      const vtkNew<vtkXMLPUnstructuredGridReader> reader;
      reader->SetFileName(scratch.write("flow.pvtu", pvtuText(sampleFlow(dimension), names)).c_str());
      reader->Update();
      checkGrid(*reader->GetOutput(), dimension);
    }
  }
};

QTEST_APPLESS_MAIN(VtkReadsTest)
#include "vtk_reads_test.moc"
