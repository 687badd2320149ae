#include "solver/base/control_groups.hpp"
#include "solver/case/case_file.hpp"
#include "solver/import/mesh_file.hpp"
#include "solver/import/starting_case.hpp"
#include "tests/mesh/checks.hpp"
#include "tests/mesh/made_files.hpp"
#include "tests/mesh/samples.hpp"

#include <sys/stat.h>
#include <zlib.h>
#include <csignal>

using namespace savflow;
using namespace savflow::test;

namespace {

std::filesystem::path sample(const std::string& name) {
  return sourceFolder() / "tests/mesh/files" / name;
}

double sizeOf(const Description& found, const std::string& name) {
  const auto boundary = std::ranges::find(found.boundaries, name, &NamedMeasure::name);
  return boundary == found.boundaries.end() ? 0 : boundary->measure;
}

// A prism over a pentagon and a brick beside it, one cell thick.
std::filesystem::path foamCase(const Scratch& scratch) {
  std::filesystem::create_directories(scratch / "flow/constant/polyMesh");
  const auto write = [&](const std::string& name, const std::string& type, const std::string& body) {
    scratch.write("flow/constant/polyMesh/" + name, "FoamFile { version 2.0; format ascii; class " + type +
                                                        "; object " + name + "; }\n" + body + '\n');
  };
  write("points", "vectorField",
        "14((0 0 0)(1 0 0)(1 1 0)(0.5 2 0)(0 1 0)(2 0 0)(2 1 0)(0 0 1)(1 0 1)(1 1 1)(0.5 2 1)(0 1 1)(2 0 "
        "1)(2 1 1))");
  write("faces", "faceList",
        "12(4(1 2 9 8) 4(4 0 7 11) 4(5 6 13 12) 4(0 1 8 7) 4(2 3 10 9) 4(3 4 11 10) 4(1 5 12 8) 4(6 2 9 13) "
        "5(0 4 3 2 1) 5(7 8 9 10 11) 4(1 2 6 5) 4(8 12 13 9))");
  write("owner", "labelList", "12(0 0 1 0 0 0 1 1 0 0 1 1)");
  write("neighbour", "labelList", "1(1)");
  write("boundary", "polyBoundaryMesh",
        "4(inlet { type patch; nFaces 1; startFace 1; } outlet { type patch; nFaces 1; startFace 2; }\n"
        "walls { type wall; inGroups 1(wall); nFaces 5; startFace 3; } frontAndBack { type empty; nFaces 4; "
        "startFace 8; })");
  return scratch / "flow";
}

std::string xdmf(const std::string& points) {
  return "<Xdmf><Domain><Grid><Geometry GeometryType='XY'>" + points +
         "</Geometry>\n<Topology TopologyType='Mixed'><DataItem>2 2 3 0 5 0 1 2 3</DataItem></Topology>\n"
         "<Attribute Name='f' Center='Cell'><DataItem>7 0</DataItem></Attribute></Grid></Domain></Xdmf>";
}

}  // namespace

class OtherProgramsTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void cleanup() { qunsetenv("SAVFLOW_READER"); }

  /// The measure, and a part of what is said of the file.
  void filesThatOtherProgramsWrote_data() {
    QTest::addColumn<double>("size");
    QTest::addColumn<QString>("said");
    const std::vector<std::tuple<const char*, double, const char*>> rows{
        {"cavity.igs", 15, "face12"},
        {"latin1_path_metres.igs", 16, "unit m."},
        {"latin1_start.igs", 16, "unit mm."},
        {"unit_flag3.igs", 16, "unit m."},
        {"metre_over_mm.step", 16, "unit m."},
        {"mm_spare_inch.step", 16, "unit mm."},
        {"metadata_after_blank.vtk", 2, ""},
        {"bit_array.vtk", 2, "1 2 3"},
        {"string_before_label.vtk", 2, "1 2 3"},
        {"uchar_label.vtk", 2, "1 2 3"},
        {"periodic_40.msh", 2, "linked"},
        {"lost_inlet.unv", 0, "faces of \"inlet\" touch no cell"},
        {"hexq2.mesh", 8, ""},
        {"fluent_escaped_quote.msh", 2, ""},
        {"latin1_include.geo", 2, ""},
        {"binary.vtu", 2, "7"},
        {"with_data.xdmf", 2, "7"},
        {"node_set.exo", 2, "inlet"},
        {"groups.med", 2, "inlet"},
        {"zones.cgns", 2, "inlet outlet"}};
    for (const auto& [name, size, said] : rows) QTest::newRow(name) << size << said;
  }
  void filesThatOtherProgramsWrote() {
    QFETCH(double, size);
    QFETCH(QString, said);
    const Description found = describeFile(sample(QTest::currentDataTag()), {}, {}, {.runGeoScripts = true});
    if (size > 0) VERIFY_RELATIVELY_NEAR(found.measure, size, 1e-6);
    VERIFY_CONTAINS(joined(found.boundaries, " ", &NamedMeasure::name) + " unit " + found.unit +
                        (found.periodic.empty() ? "." : " linked") + warningsOf(found),
                    said.toStdString());
  }

  void anOpenFoamCaseOpensByAnyOfItsParts() {
    const Scratch scratch;
    const auto folder = foamCase(scratch);
    for (const auto& path : {folder, scratch.write("flow/a.foam", ""), folder / "constant/polyMesh/points"}) {
      const Description found = describeFile(path);
      QVERIFY(found.oneCellThick && std::abs(found.measure - 2.5) < 1e-6);
      QCOMPARE(joined(found.boundaries, " ", &NamedMeasure::name), "inlet outlet walls frontAndBack");
    }
    const Description flat = describeFile(folder, {.flatten = true});
    QVERIFY(flat.dimension == 2 && flat.warnings.empty() && sizeOf(flat, "outlet") == 1);
  }

  void cellsOfAnyOrderAndShapeAreRead() {
    const Scratch scratch;
    const auto vtu = [&](const std::string& points, int count, const std::string& cells) {
      return describeFile(
                 scratch.write(
                     "a.vtu",
                     "<VTKFile type='UnstructuredGrid' version='2.2'><UnstructuredGrid><Piece "
                     "NumberOfCells='1' NumberOfPoints='" +
                         std::to_string(count) +
                         "'><Points><DataArray type='Float64' NumberOfComponents='3' format='ascii'>" +
                         points + "</DataArray></Points><Cells>" + cells +
                         "</Cells></Piece></UnstructuredGrid></VTKFile>"))
          .measure;
    };
    const auto array = [](const std::string& name, const std::string& values) {
      return "<DataArray type='Int64' format='ascii' Name='" + name + "'>" + values + "</DataArray>";
    };
    VERIFY_RELATIVELY_NEAR(
        vtu("0 0 0 3 0 0 0 3 0 1 -0.2 0 2 -0.2 0 2 1 0 1 2 0 0 2 0 0 1 0 1 1 0", 10,
            array("connectivity", "0 1 2 3 4 5 6 7 8 9") + array("offsets", "10") + array("types", "69")),
        4.95, 1e-12);
    VERIFY_RELATIVELY_NEAR(
        vtu("0 0 0 2 0 0 2 1 0 1 2 0 0 1 0 1 1 3", 6,
            array("connectivity", "0 1 2 3 4 5") + array("offsets", "6") + array("types", "42") +
                array("faces", "6 5 0 4 3 2 1 3 0 1 5 3 1 2 5 3 2 3 5 3 3 4 5 3 4 0 5") +
                array("faceoffsets", "27")),
        3, 1e-12);
    QCOMPARE(sizeOf(describeFile(scratch.write("a.xdmf", xdmf("<DataItem>0 0 2 0 2 1 0 1</DataItem>"))), "7"),
             1.0);
    // Gmsh's own, complete and not, up to the fifth order.
    for (int order = 3; order <= 5; ++order)
      for (const int incomplete : {0, 1}) {
        const std::string script =
            "Point(1) = {0, 0, 0, 9}; Extrude {1, 0, 0} { Point{1}; Layers{1}; } Extrude {0, 1, 0} { "
            "Line{1}; Layers{1}; " +
            std::string(order == 4 ? "" : "Recombine;") +
            " } Extrude {0, 0, 2} { Surface{5}; Layers{1}; Recombine; }\nMesh.SecondOrderIncomplete = " +
            std::to_string(incomplete) + "; Mesh 3; SetOrder " + std::to_string(order) +
            "; Save \"high.msh\";\n";
        readMesh({.file = scratch.write("high.geo", script)}, {}, {.runGeoScripts = true});
        VERIFY_RELATIVELY_NEAR(describeFile(scratch / "high.msh").measure, 2, 1e-9);
      }
  }

  void gzipIsUnpackedWithinALimit() {
    const Scratch scratch;
    const auto packed = [&](const std::string& content) {
      gzFile file = gzopen((scratch / "a.gz").c_str(), "w");
      gzwrite(file, content.data(), content.size());
      gzclose(file);
      return scratch / "a.gz";
    };
    for (const MeshSample& each : meshSamples()) QCOMPARE(describeFile(packed(each.content)).measure, 2.0);
    VERIFY_CONTAINS(refusal([&] { describeFile(packed(std::string(1 << 25, ' '))); }), "hundred times");
  }

  void otherFormatsAreNamed() {
    const std::vector<std::pair<std::string, std::string>> files{
        {"** A part\n*NODE\n1, 0., 0.\n2, 1., 0.\n3, 1., 1.\n4, 0., 1.\n5, 0., 2.\n", "Abaqus"},
        {"$ A mesh\nGRID    1       0       0.0\n", "Nastran"},
        {"OFF\n4 4 0\n", "OFF"},
        {"x,y,z,p\n0,0,0,1\n1,0,0,1\n1,1,0,1\n", "only the columns x and y"},
        {"name;x;y\nA;0;0\nB;1;0\nC;1;1\n", "only the columns x and y"},
        {"x y\n0 0\n1 0\n", "at least three rows"},
        {"AC1027\1", "DWG"},
        {"<!DOCTYPE html><html><svg>", "web page"},
        {contents(sample("meshio_default.msh")), "meshio convert -i ansys"}};
    for (const auto& file : files)
      VERIFY_CONTAINS(refusal([&] { parseMesh(identify(file.first)); }), file.second);
  }

  void aLibrarysFailureIsOnlyAMessage() {
    const Scratch scratch;
    for (const char* name : {"binary.vtu", "node_set.exo", "zones.cgns", "groups.med"}) {
      const std::string whole = contents(sample(name));
      VERIFY_CONTAINS(
          refusal([&] { describeFile(scratch.write(name, whole.substr(0, whole.size() * 2 / 3))); }),
          "again");
    }
    QCOMPARE(mkfifo((scratch / "pipe.h5").c_str(), 0600), 0);
    VERIFY_CONTAINS(
        refusal([&] {
          describeFile(scratch.write("a.xdmf", xdmf("<DataItem Format='HDF'>pipe.h5:/x</DataItem>")));
        }),
        "is missing");
    // The time limit is a signal, which the child must get though its parent blocks it.
    sigset_t alarm, before;
    sigemptyset(&alarm);
    sigaddset(&alarm, SIGALRM);
    pthread_sigmask(SIG_BLOCK, &alarm, &before);
    const auto script = scratch.write("reader", "#!/bin/bash\nkill -ALRM $$\n");
    std::filesystem::permissions(script, std::filesystem::perms::owner_all);
    qputenv("SAVFLOW_READER", script.c_str());
    const std::string message = refusal([] { describeFile(sample("binary.vtu")); });
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
    VERIFY_CONTAINS(message, "took too long");
  }

  void bothVersionsOfControlGroupsLimit() {
    const Scratch scratch;
    for (const char* folder :
         {"proc/self", "sys/fs/cgroup/job/step", "sys/fs/cgroup/memory/job", "sys/fs/cgroup/cpu/job"})
      std::filesystem::create_directories(scratch / folder);
    for (const auto& [file, text] : {std::pair{"job/memory.max", "900"},
                                     {"job/step/memory.max", "max"},
                                     {"job/memory.stat", "file 1\nanon 100"},
                                     {"job/cpu.max", "300000 100000"},
                                     {"job/step/cpu.max", "max 100000"},
                                     {"memory/job/memory.limit_in_bytes", "500"},
                                     {"memory/job/memory.stat", "total_rss 50"},
                                     {"cpu/job/cpu.cfs_quota_us", "100000"},
                                     {"cpu/job/cpu.cfs_period_us", "50000"}})
      scratch.write(std::string("sys/fs/cgroup/") + file, text);
    scratch.write("proc/self/cgroup", "0::/job/step\n");
    QVERIFY(controlGroupMemoryRoom(scratch.path) == 800 && controlGroupCores(scratch.path) == 3);
    scratch.write("proc/self/cgroup", "5:cpuset:/\n4:memory:/job\n3:cpu,cpuacct:/job\n");
    QVERIFY(controlGroupMemoryRoom(scratch.path) == 450 && controlGroupCores(scratch.path) == 2);
  }
};

QTEST_GUILESS_MAIN(OtherProgramsTest)
#include "other_programs_test.moc"
