#include "tests/fuzz/targets.hpp"

#include <zlib.h>

#include "solver/base/text.hpp"
#include "solver/case/case_file.hpp"
#include "solver/case/formula.hpp"
#include "solver/formats/cad_units.hpp"
#include "solver/formats/readers.hpp"
#include "solver/mesh/finish_mesh.hpp"
#include "solver/output/checkpoint.hpp"
#include "solver/output/csv.hpp"
#include "solver/output/pvd.hpp"
#include "solver/output/summary_json.hpp"
#include "solver/output/vtu.hpp"
#include "solver/shapes/grid.hpp"
#include "solver/shapes/outline.hpp"
#include "solver/shapes/solid_file.hpp"
#include "tests/mesh/samples.hpp"

namespace savflow::test {
namespace {

constexpr const char* sampleCase = R"toml(format = 1
title = "é"
[geometry]
domain = { shape = "rectangle", min = [0, 0], max = ["2*pi", 1] }
[[geometry.body]]
name = "a"
shape = "polygon"
points = [[1, 0.2], [2, 0.2], [1, 0.6]]
[mesh]
size = 0.1
[fluid]
viscosity = 1e-3
[scheme]
method = "sr-sav"
[time]
end = 1
step = "1/1500"
[boundary.left]
type = "velocity"
value = ["y*(1-y)", 0]
[boundary.top]
type = "periodic"
partner = "bottom"
[[force]]
boundary = "a"
velocity = 1
length = 1
[[probe]]
name = "p"
at = [3, 0.5]
)toml";

void require(bool holds, const char* promise) {
  if (!holds) throw std::logic_error(promise);
}

// What the solver relies on, whatever the file held.
void finishAndCheck(const RawMesh& raw) {
  const FinishedMesh finished = finishMesh(raw);
  const Mesh& mesh = finished.mesh;
  require(mesh.cellCount() > 0 && !mesh.patches.empty(), "a mesh has cells and a boundary");
  for (int cell = 0; cell < mesh.cellCount(); ++cell)
    require(cellMeasure(mesh, cell) > 0, "cells are positive");
  if (finished.oneCellThick) finishMesh(raw, {.flatten = true});
}

FuzzTarget meshTarget(const std::string& format, RawMesh (*read)(std::string_view)) {
  FuzzTarget target{format, [read](std::string_view bytes) { finishAndCheck(read(bytes)); }};
  for (const MeshSample& sample : meshSamples())
    if (sample.format == format) target.seeds.push_back(sample.content);
  if (format == "gmsh") target.seeds.push_back(mixedSolids());
  return target;
}

FuzzTarget identifyTarget() {
  FuzzTarget target{"identify", [](std::string_view bytes) { declaredUnit(identify(std::string(bytes))); }};
  target.seeds = {sampleCase,
                  seligAirfoil,
                  boxStl({1, 2, 3}, true),
                  boxIges({1, 2, 3}, 1),
                  "Point(1) = {0, 0, 0};\n",
                  std::string("ISO-10303-21;\n#2 = GLOBAL_UNIT_ASSIGNED_CONTEXT((#1));\n#1 = (LENGTH_UNIT() "
                              "SI_UNIT(.MILLI.,.METRE.));\n"),
                  std::string("\xFF\xFE"
                              "a\0=\0"
                              "1\0",
                              8)};
  for (const MeshSample& sample : meshSamples()) target.seeds.push_back(sample.content);
  return target;
}

void parseCaseAndWriteItBack(std::string_view text) {
  const Case setup = parseCase(text);
  const std::string written = caseText(setup);
  try {
    parseCase(written);
  } catch (const InputError& error) {
    throw std::logic_error(std::string("a saved case opens again: ") + error.what());
  }
}

// KEY=V1,V2,... is split as by --vary, and its first value applied as by --set.
void applyFirstValue(std::string_view text) {
  static const Case setup = parseCase(sampleCase);
  const std::size_t start = text.find('=') + 1;
  const std::vector<std::string> values = splitValues(std::string(text.substr(start)));
  withOverrides(setup, {std::string(text.substr(0, start)) + (values.empty() ? "" : values.front())});
}

// With a right checksum, or nothing behind it would be reached.
void parseSealedCheckpoint(std::string_view bytes) {
  const auto sum =
      static_cast<std::uint32_t>(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
  parseCheckpoint(std::string(bytes) + littleEndian(sum));
}

std::vector<FuzzTarget> resultTargets() {
  const Case setup = parseCase(sampleCase);
  Snapshot flow{std::make_shared<Case>(setup), std::make_shared<Mesh>(gridMesh(2, {}, {1, 1, 0}, {1, 1}))};
  flow.velocity = flow.mesh->nodes;
  flow.pressure = flow.divergence = std::vector<double>(flow.velocity.size(), 0.5);
  std::string checkpoint =
      checkpointBytes({flow.setup, flow.mesh, {{"velocity", {1, 2}}}, {{"time", "q"}, {0.1, 1}}, {{}}});
  checkpoint.resize(checkpoint.size() - sizeof(std::uint32_t));
  RunReport report;
  report.summary.setReadings(
      {{"forces", "a", "force", {1, 2}}, {"forces", "a", "cd_max"}, {"probes", "p", "velocity", {3, 4}}});
  return {{"checkpoint", parseSealedCheckpoint, {checkpoint}},
          {"vtu", [](std::string_view text) { parseVtu({std::string(text)}); }, {vtuText(flow)}},
          {"pvd",
           [](std::string_view text) { parsePvd(text, "folder"); },
           {pvdText({{0.5, "a.vtu"}, {1, "b&c.vtu"}})}},
          {"history", parseHistory, {"time,dt,\"a,\"\"b_cd\"\n0.1,0.1,\n0.2,0.1,1e-3\n"}},
          {"summary", parseSummary, {summaryText(report)}}};
}

}  // namespace

std::vector<FuzzTarget> fuzzTargets() {
  std::vector<FuzzTarget> targets{
      identifyTarget(),
      meshTarget("gmsh", readGmsh),
      meshTarget("medit", readMedit),
      meshTarget("freefem", readFreeFem),
      meshTarget("su2", readSu2),
      meshTarget("unv", readUnv),
      meshTarget("dolfin", readDolfin),
      meshTarget("comsol", readComsol),
      meshTarget("netgen", readNetgen),
      {"outlines", readPointOutlines, {"x y\n0 0\n2 0\n2 1\n0 0\n\n3,0\n4,0\n4,1\n3,1\n", seligAirfoil}},
      meshTarget("fluent", readFluent),
      {"stl", readStl, {boxStl({1, 2, 3}, false), boxStl({1, 2, 3}, true)}},
      {"airfoil",
       [](std::string_view text) {
         outline({.kind = ShapeKind::Airfoil, .points = readAirfoilPoints(text), .chord = 1});
       },
       {seligAirfoil, lednicerAirfoil}},
      {"case", parseCaseAndWriteItBack, {sampleCase}},
      {"override",
       applyFirstValue,
       {"time.step=1/4,1/8", "geometry.body.a.points=[[1,0.2],[2,0.2],[1,0.6]],[[0,0]]",
        "probe.1={name=\"q\",at=[1,0.2]}", "boundary.'a.b'.type=slip,wall"}},
      {"formula",
       [](std::string_view text) {
         Formula(std::string(text))({1, 2, 3}, 4);
       },
       {"x < 1 ? sin(pi*y)^2 : min(z, t)/1e-3"}}};
  for (FuzzTarget& target : resultTargets()) targets.push_back(std::move(target));
  return targets;
}

}  // namespace savflow::test
