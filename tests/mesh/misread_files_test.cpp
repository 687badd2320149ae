// Files that are easy to read wrongly, a kind to each, and others of the same kinds.
#include "solver/formats/gmsh_writer.hpp"
#include "solver/import/inspect.hpp"
#include "solver/import/mesh_file.hpp"
#include "solver/shapes/grid.hpp"
#include "tests/mesh/checks.hpp"
#include "tests/mesh/made_files.hpp"
#include "tests/mesh/samples.hpp"

using namespace savflow;
using namespace savflow::test;

namespace {

/// All that is said of a file, to look for words in.
std::string wordsOn(const Description& found) {
  return joined(found.boundaries, " ", &NamedMeasure::name) + "; unit " + found.unit + "; " +
         pointText(found.bounds.sides(), 2) + (found.periodic.empty() ? "; " : "; linked; ") +
         warningsOf(found);
}

void verifyRead(const Description& found, double size, const std::string& said) {
  VERIFY_RELATIVELY_NEAR(found.measure, size, 3e-4);
  VERIFY_CONTAINS(wordsOn(found), said);
  QVERIFY2(warningsOf(found).find("seam") == std::string::npos, wordsOn(found).c_str());
}

struct Made {
  std::string content;
  double size;
  std::string said;
};

void verifyMade(const std::vector<Made>& files) {
  const Scratch scratch;
  for (std::size_t k = 0; k < files.size() && !QTest::currentTestFailed(); ++k) {
    verifyRead(describeFile(scratch.write(std::to_string(k), files[k].content)), files[k].size,
               files[k].said);
    if (QTest::currentTestFailed()) qWarning("%s", files[k].content.c_str());
  }
}

std::string vtuPiece(const std::string& points, const std::string& cellData = {}) {
  return "<Piece NumberOfPoints='4' NumberOfCells='2'><CellData>" + cellData +
         "</CellData><Points><DataArray type='Float64' NumberOfComponents='3' format='ascii'>" + points +
         "</DataArray></Points><Cells><DataArray type='Int32' Name='connectivity' format='ascii'>0 1 2 0 2 3"
         "</DataArray><DataArray type='Int32' Name='offsets' format='ascii'>3 6</DataArray>"
         "<DataArray type='UInt8' Name='types' format='ascii'>5 5</DataArray></Cells></Piece>";
}

}  // namespace

class MisreadFilesTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void eachIsReadAsItIsMeant_data() {
    QTest::addColumn<double>("size");
    QTest::addColumn<QString>("said");
    const double holed = 16000 - 100 * pi;
    const std::vector<std::tuple<const char*, double, const char*>> rows{
        {"svg_mm.svg", 4000 - 25 * pi, "hole1; unit mm; (100, 40)"},
        {"svg_percent.svg", holed, "hole1"},
        {"svg_symbol.svg", holed, "hole1"},
        {"svg_flowroot.svg", 16000, "1 flowRoot"},
        {"svg_css_transform.svg", holed, "hole1"},
        {"svg_entities.svg", 16000, "hidden"},
        {"svg_aspect.svg", 8000, "unit mm; (200, 40)"},
        {"svg_meet.svg", 4000, "unit mm; (100, 40)"},
        {"svg_stroke_ring.svg", 600 * pi, "of width 10"},
        {"svg_stroke_channel.svg", 450 * pi + 1280 - 8 * std::sqrt(209) - 450 * std::asin(4 / 15.0),
         "of width 8"},
        {"svg_layers.svg", 16000, "wall inlet"},
        {"svg_prefixed.svg", 16000, "left"},
        {"dxf_splinefit.dxf", 37.306, "hole1"},
        {"dxf_invisible.dxf", 40 - pi / 4, "1 invisible"},
        {"dxf_layer_case.dxf", 40, "CONSTRUCTION"},
        {"dxf_tangents.dxf", 60, "(10, 6.5)"},
        {"dxf_width.dxf", 14, "of width 0.5"},
        {"dxf_donut.dxf", 40 - pi, "hole1"},
        {"dxf_xref.dxf", 40, "external block \"pillars\""},
        {"dxf_unicode_layer.dxf", 40, "Einlaß"},
        {"obj_far.obj", 2.197, "face6"},
        {"exo_far.exo", 3.38, "inlet"},
        {"foam_timedir", 1, "of the time 2"},
        {"foam_cyclic", 2, "linked"},
        {"xdmf_reference.xdmf", 2, "(2, 1)"},
        {"xdmf_series.xdmf", 1, "(1, 1)"},
        {"cgns_ogrid.cgns", 45.922, "cylinder farfield; unit"},
        {"cgns_blocks.cgns", 2, "12 boundary edges"},
        {"pvtu_pieces.pvtu", 2, "6 boundary edges"},
        {"vtu_refinement.vtu", 2, "1 2 3 4"},
        {"netgen_gi3.vol", 2, "floor outlet lid inlet"},
        {"comsol_v8.mphtxt", 2, "(2, 1)"},
        {"exo_tri6.exo", 2, "floor outlet lid inlet"}};
    for (const auto& [name, size, said] : rows) QTest::newRow(name) << size << said;
  }
  void eachIsReadAsItIsMeant() {
    QFETCH(double, size);
    QFETCH(QString, said);
    verifyRead(describeFile(sourceFolder() / "tests/mesh/files/misread" / QTest::currentDataTag()), size,
               said.toStdString());
  }

  void anSvgMeansWhatItsSpecificationSays() {
    const std::string frame = "<rect width='20' height='10' fill='none' stroke='black' stroke-width='0.1'/>";
    verifyMade(
        {{svgFile(
              frame +
              "<svg x='2' y='2' width='4' height='4' viewBox='0 0 1 1'><rect width='.5' height='1'/></svg>"),
          192, "hole1"},
         {svgFile(frame + "<style>.a { transform: translate(5px, 5px) } #b { display: none }</style>"
                          "<a class='a'><rect width='2' height='1'/></a><circle id='b' r='9'/>"),
          198, "1 shape"},
         {svgFile(frame + "<rect x='5' y='5' width='2' height='2' opacity='0'/>"
                          "<g opacity='.5'><rect x='9' y='5' width='1' height='1'/></g>"),
          199, "1 shape"},
         {svgFile("<g opacity='.5'><rect x='-500' y='300' width='100' height='50'/></g>"), 5000, "(100, 50)"},
         {svgFile("<rect x='0.001' y='0.001' width='0.002' height='0.001'/>"), 2e-6, "(0.002, 0.001)"},
         {svgFile(frame + "<marker id='m'><rect width='9' height='9'/></marker><text x='3' y='5'>O</text>"
                          "<path d='M2 2h2v2z' marker-end='url(#m)'/>"),
          198, "1 marker, 1 text"},
         {svgFile(
              "<clipPath id='c'><rect width='5' height='5'/></clipPath><circle r='9' clip-path='url(#c)'/>"),
          81 * pi, "A clip cuts 1"},
         {svgFile("<rect width='1e8' height='4e7'/>"), 4e15, "left"},
         {svgFile("<path d='M500000.1 5400000.1h13v1.3h-13z'/>"), 16.9, "far from its origin"},
         {svgFile("<path d='M0 0h4v4L NaN 2z'/>"), 8, "have a fault"},
         {svgFile("<g fill='none' stroke='red' stroke-width='2' vector-effect='non-scaling-stroke'><rect "
                  "width='2' height='.4'/><circle cx='.2' cy='.2' r='.1'/></g>"),
          0.8 - 0.01 * pi, "hole1"},
         {svgFile(frame + "<use href='other.svg#a'/>"), 200, "another file"},
         {svgFile(frame + "<rect x='5' y='5' width='1' height='1' style='transform-origin: center'/>"), 199,
          "transform-origin"},
         {"<?xml version='1.0' encoding='ISO-8859-1'?>\n" +
              svgFile(frame + "<g id='Einla\xDF'><path d='M0 0v10' stroke='red' stroke-width='2'/></g>") +
              "A note",
          200, "Einlaß"}});
  }

  void aDxfMeansWhatItsReferenceSays() {
    const std::string frame = dxfPolyline({{0, 0, 0}, {10, 0, 0}, {10, 4, 0}, {0, 4, 0}}),
                      pin = "0\nBLOCK\n2\nPin\n70\n0\n" + dxfEntity("CIRCLE", {{10, 2}, {20, 2}, {40, 1}}) +
                            dxfEntity("CIRCLE", {{10, 6}, {20, 2}, {40, 0.5}}, "own") + "0\nENDBLK\n";
    const auto inserted = [&](const std::string& layers) {
      return "0\nSECTION\n2\nTABLES\n" + layers + "0\nENDSEC\n" +
             dxfFile(dxfPolyline({{0, 0, 0}, {10, 0, 0}, {10, 4, 0}, {0, 4, 0}}, "frame") +
                         "0\nINSERT\n8\npins\n2\nPIN\n",
                     pin);
    };
    const auto vertex = [](double x, double y) { return dxfEntity("VERTEX", {{10, x}, {20, y}}); };
    const std::string hatch = dxfEntity("HATCH",
                                        {{70, 1},
                                         {91, 1},
                                         {92, 2},
                                         {72, 1},
                                         {73, 1},
                                         {93, 2},
                                         {10, 1},
                                         {20, 2},
                                         {42, 1},
                                         {10, 3},
                                         {20, 2},
                                         {42, 1},
                                         {75, 0}},
                                        "mask");
    verifyMade({{inserted("0\nLAYER\n2\n0\n70\n0\n62\n-7\n"), 40 - 1.25 * pi, "pins"},
                {inserted("0\nLAYER\n2\nPINS\n70\n0\n62\n-7\n"), 40 - pi / 4, "on the layer \"pins\""},
                {inserted("0\nLAYER\n2\nPINS\n70\n1\n62\n7\n"), 40, "on the layer \"pins\""},
                // A taper, and then a bend of constant width.
                {dxfFile(dxfEntity("LWPOLYLINE", {{90, 3},
                                                  {70, 0},
                                                  {10, 0},
                                                  {20, 0},
                                                  {40, 3},
                                                  {41, 1},
                                                  {10, 8},
                                                  {20, 0},
                                                  {40, 1},
                                                  {41, 1},
                                                  {42, 1},
                                                  {10, 8},
                                                  {20, 6}})),
                 16 + 3 * pi, "of width 3"},
                {dxfFile(dxfEntity("POLYLINE", {{70, 0}, {40, 0.1}, {41, 0.1}}) + vertex(0, 0) +
                         vertex(30, 0) + vertex(30, 20) + "0\nSEQEND\n"),
                 5, "of width 0.1"},
                {dxfFile(frame + "43\n0.01\n"), 40, "without that width"},
                {dxfFile(frame + hatch), 40 - pi, "mask"},
                {dxfFile(frame + hatch + dxfEntity("CIRCLE", {{10, 2}, {20, 2}, {40, 1}})), 40 - pi,
                 "1 solid HATCH"},
                {dxfFile(dxfEntity("SOLID",
                                   {{10, 0}, {20, 0}, {11, 3}, {21, 0}, {12, 0}, {22, 2}, {13, 3}, {23, 2}})),
                 6, "left"}});
  }

  void meshesInPiecesOrFarAwayAreWholeOrMarked() {
    const std::string square = "0 0 0 1 0 0 1 1 0 0 1 0", next = "1 0 0 2 0 0 2 1 0 1 1 0";
    const auto vtu = [](const std::string& pieces) {
      return "<VTKFile type='UnstructuredGrid' version='1.0'><UnstructuredGrid>" + pieces +
             "</UnstructuredGrid></VTKFile>";
    };
    verifyMade(
        {{vtu(vtuPiece(square) + vtuPiece(next)), 2, "6 boundary edges"},
         {vtu(vtuPiece(square, "<DataArray type='UInt8' Name='vtkGhostType' format='ascii'>0 1</DataArray>")),
          0.5, ""},
         {"# vtk DataFile Version 3.0\nfar\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 3 float\n"
          "5e6 0 0 5000002 0 0 5e6 1 0\nCELLS 1 4\n3 0 1 2\nCELL_TYPES 1\n5\n",
          1, "only 7 digits"},
         {"<Xdmf><Domain><DataItem Name='p'>0 0 3 0 0 2</DataItem><Topology "
          "TopologyType='Triangle'><DataItem>0 1 2"
          "</DataItem></Topology><Grid><Topology Reference='/Xdmf/Domain/Topology'/><Geometry "
          "GeometryType='XY'>"
          "<DataItem "
          "Reference='XML'>/Xdmf/Domain/DataItem[@Name=\"p\"]</DataItem></Geometry></Grid></Domain></Xdmf>",
          3, ""},
         {"0 1\n1\n5 mesh1\n1\n3 obj\n0 0 1\n4 Mesh # class\n8 # version\n2\n1\n3 0 0 1\n0\n0\n0\n"
          "3 # number of mesh vertices\n0 0\n3 0\n0 2\n1\n3 tri\n3\n1\n0 1 2\n1\n1\n",
          3, ""},
         {"(2 2)\n(10 (1 1 4 1 2)(0 0 2 0 2 1 0 1))\n(12 (2 1 1 1 3))\n(13 (3 1 1 c 2)(4 1 1 0))\n"
          "(13 (4 2 2 8 2)(2 3 1 0))\n(13 (5 3 4 3 2)(1 2 1 0 3 4 1 0))\n(18 (1 1 3 4)(1 2))\n",
          2, "linked"}});
    const Scratch scratch;
    for (const std::string reference : {"/Xdmf/Domain/Grid/Geometry", "/nowhere", "]["})
      VERIFY_CONTAINS(
          refusal([&] {
            describeFile(scratch.write("a.xdmf", "<Xdmf><Domain><Grid><Topology/><Geometry Reference='" +
                                                     reference + "'/></Grid></Domain></Xdmf>"));
          }),
          "reference");
  }

  void anExportedMeshKeepsItsPeriodicLinks() {
    const Scratch scratch;
    for (const Mesh& mesh : {gridMesh(2, {}, {1, 0.5, 0}, {4, 2}), gridMesh(3, {}, {1, 1, pi}, {2, 2, 2})}) {
      writeMsh(mesh, scratch / "out.msh", {{"left", "right"}, {"top", "bottom"}});
      const FinishedMesh read = readMesh({.file = scratch / "out.msh"});
      QVERIFY(read.mesh == mesh);
      QCOMPARE(read.periodic.size(), 2U);
    }
  }
};

QTEST_GUILESS_MAIN(MisreadFilesTest)
#include "misread_files_test.moc"
