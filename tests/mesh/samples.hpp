#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "solver/base/point.hpp"
#include "solver/base/text.hpp"

// Tiny files of every format, for the tests and as the fuzzers' seeds.
namespace savflow::test {

template <class... Values>
std::string littleEndian(Values... values) {
  std::string bytes;
  (bytes.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
  return bytes;
}

template <class Value>
std::string bigEndian(std::initializer_list<Value> values) {
  std::string bytes;
  for (const Value value : values) {
    const std::string little = littleEndian(value);
    bytes.append(little.rbegin(), little.rend());
  }
  return bytes;
}

/// Each is the rectangle [0, 2] x [0, 1], with a group on its side x = 0.
struct MeshSample {
  std::string name, format, group, content;
  bool binary = false;
};

inline std::vector<MeshSample> textMeshSamples() {
  return {
      {"msh2", "gmsh", "in let",
       "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n1 1 \"in let\"\n2 1 "
       "\"fluid\"\n$EndPhysicalNames\n"
       "$Nodes\n5\n10 0 0 0\n20 2 0 0\n25 9 9 9\n30 2 1 0\n40 0 1 0\n$EndNodes\n"
       "$Elements\n4\n1 15 2 0 0 10\n2 1 2 1 0 40 10\n3 2 2 1 0 10 20 30\n4 2 2 1 0 10 40 "
       "30\n$EndElements\n"},
      {"msh40", "gmsh", "7",
       "$MeshFormat\n4 0 8\n$EndMeshFormat\n$Entities\n0 1 1 0\n4 0 0 0 0 1 0 1 7 0\n1 0 0 0 2 1 0 0 "
       "0\n$EndEntities\n"
       "$Nodes\n1 4\n1 2 0 4\n1 0 0 0\n2 2 0 0\n3 2 1 0\n4 0 1 0\n$EndNodes\n"
       "$Elements\n2 2\n4 1 1 1\n1 4 1\n1 2 3 1\n2 1 2 3 4\n$EndElements\n"},
      {"msh41", "gmsh", "7",
       "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Entities\n1 1 1 0\n1 0 0 0 0\n4 0 0 0 0 1 0 1 -7 2 1 -1\n"
       "1 0 0 0 2 1 0 0 1 4\n$EndEntities\n"
       "$Nodes\n1 8 1 8\n2 1 1 8\n1\n2\n3\n4\n5\n6\n7\n8\n0 0 -3 0 0\n2 0 -3 1 0\n2 1 -3 1 1\n0 1 -3 0 1\n"
       "1 0 -3 0 0\n2 0.5 -3 0 0\n1 1 -3 0 0\n0 0.5 -3 0 0\n$EndNodes\n"
       "$Elements\n2 2 1 2\n1 4 8 1\n1 4 1 8\n2 1 16 1\n2 1 2 3 4 5 6 7 8\n$EndElements\n"
       "$Periodic\n1\n1 2 4\n0\n2\n2 1\n3 4\n$EndPeriodic\n"},
      {"medit", "medit", "7",
       "# A comment\nMeshVersionFormatted 2\nDimension 2\nVertices\n4\n0 0 0\n2 0 0\n2 1 0\n0 1 0\n"
       "Corners 1 1\nEdges\n1\n4 1 7\nTriangles\n2\n1 2 3 0\n1 3 4 0\nEnd\n"},
      {"freefem", "freefem", "7", "4 2 1\n0 0 7\n2.0D+00 0 0\n2 1 0\n0 1 7\n1 2 3 0\n1 3 4 0\n4 1 7\n"},
      {"su2", "su2", "inlet",
       "% A comment\nNDIME= 2\nNELEM= 1\n9 0 1 2 3 0\nNPOIN= 4 4\n0 0 0\n2 0 1\n2 1 2\n0 1 3\n"
       "NMARK= 1\nMARKER_TAG= inlet\nMARKER_ELEMS= 1\n3 3 0\n"},
      {"unv", "unv", "inlet",
       "    -1\n   164\n 5 mm (milli newton) 2\n 1.0D+3 1.0D+3 1.0D+0\n 2.7315D+2\n    -1\n"
       "    -1\n  2411\n 1 1 1 11\n 0 0 0\n 2 1 1 11\n 2.0D+0 0 0\n 3 1 1 11\n 2 1 0\n 4 1 1 11\n 0 1 0\n    "
       "-1\n"
       "    -1\n  2412\n 5 11 2 1 7 2\n 0 1 1\n 4 1\n 6 44 2 1 7 4\n 1 2 3 4\n    -1\n"
       "    -1\n  2467\n 1 0 0 0 0 0 0 1\ninlet\n 8 5 0 0\n    -1\n"},
      {"vtk4", "vtk", "7",
       "# vtk DataFile Version 2.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 4 double\n0 0 0 2 0 0 2 1 0 0 "
       "1 0\n"
       "CELLS 2 8\n2 3 0\n4 0 1 2 3\nCELL_TYPES 2\n3\n9\n"
       "CELL_DATA 2\nSCALARS CellEntityIds int 1\nLOOKUP_TABLE default\n7\n-1\n"},
      {"vtk5", "vtk", "7",
       "# vtk DataFile Version 5.1\nA title\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 4 float\n0 0 0 2 0 0 0 "
       "1 0 2 1 0\n"
       "METADATA\nINFORMATION 0\n\nCELLS 3 6\nOFFSETS vtktypeint64\n0 2 6\nCONNECTIVITY vtktypeint64\n2 0 0 "
       "1 2 3\n"
       "CELL_TYPES 2\n3\n8\nCELL_DATA 2\nFIELD FieldData 2\np 1 2 float\nnan 1\ngmsh:physical 1 2 int\n7 "
       "0\n"},
      {"fluent", "fluent", "inlet",
       "(0 \"A comment :)\")\n(2 2)\n(10 (0 1 4 0))\n(10 (1 1 4 1 2)(\n0 0\n2 0\n2 1\n0 1))\n(12 (2 1 1 1 "
       "3))\n"
       "(13 (3 1 3 3 0)(\n2 1 2 1 0\n2 2 3 1 0\n2 3 4 1 0))\n(13 (a 4 4 a 2)(\n4 1 1 0))\n"
       "(45 (3 wall walls)())\n(45 (10 velocity-inlet inlet)())\n"}};
}

inline std::vector<MeshSample> meshSamples() {
  using Size = std::uint64_t;
  const auto sizes = [](auto... values) { return littleEndian(static_cast<Size>(values)...); };
  const std::string corners = littleEndian(0., 0., 0., 2., 0., 0., 2., 1., 0., 0., 1., 0.), box(48, '\0');
  std::string numberedCorners;
  for (int k = 0; k < 4; ++k) numberedCorners += littleEndian(k + 1) + corners.substr(24 * k, 24);

  std::vector<MeshSample> samples = textMeshSamples();
  samples.push_back({"msh2-binary", "gmsh", "7",
                     "$MeshFormat\n2.2 1 8\n" + littleEndian(1) + "\n$EndMeshFormat\n$Nodes\n4\n" +
                         numberedCorners + "\n$EndNodes\n$Elements\n3\n" +
                         littleEndian(1, 1, 2, 1, 7, 1, 4, 1) +
                         littleEndian(2, 2, 1, 2, 0, 1, 2, 3, 3, 0, 1, 3, 4) + "\n$EndElements\n",
                     true});
  samples.push_back({"msh41-binary", "gmsh", "7",
                     "$MeshFormat\n4.1 1 8\n" + littleEndian(1) + "\n$EndMeshFormat\n$Entities\n" +
                         sizes(0, 1, 0, 0) + littleEndian(4) + box + littleEndian(Size{1}, 7, Size{0}) +
                         "\n$EndEntities\n$Nodes\n" + sizes(1, 4, 1, 4) + littleEndian(2, 1, 0) +
                         sizes(4, 1, 2, 3, 4) + corners + "\n$EndNodes\n$Elements\n" + sizes(2, 2, 1, 2) +
                         littleEndian(1, 4, 1) + sizes(1, 1, 4, 1) + littleEndian(2, 1, 3) +
                         sizes(1, 2, 1, 2, 3, 4) + "\n$EndElements\n",
                     true});
  samples.push_back(
      {"vtk-binary", "vtk", "7",
       "# vtk DataFile Version 3.0\nA title\nBINARY\nDATASET UNSTRUCTURED_GRID\nPOINTS 4 float\n" +
           bigEndian<float>({0, 0, 0, 2, 0, 0, 2, 1, 0, 0, 1, 0}) + "\nCELLS 2 8\n" +
           bigEndian({2, 3, 0, 4, 0, 1, 2, 3}) + "\nCELL_TYPES 2\n" + bigEndian({3, 9}) +
           "\nCELL_DATA 2\nSCALARS label int\nLOOKUP_TABLE default\n" + bigEndian({7, 0}) + "\n",
       true});
  return samples;
}

/// MSH 2 from lines of "x y z", numbered from 1, and of "type group node...".
inline std::string msh(const std::vector<std::string>& nodes, const std::vector<std::string>& elements,
                       const std::vector<std::string>& names = {}) {
  std::string text =
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n" + std::to_string(names.size()) + "\n";
  for (const std::string& name : names) text += name + "\n";
  text += "$EndPhysicalNames\n$Nodes\n" + std::to_string(nodes.size()) + "\n";
  for (std::size_t k = 0; k < nodes.size(); ++k) text += std::to_string(k + 1) + " " + nodes[k] + "\n";
  text += "$EndNodes\n$Elements\n" + std::to_string(elements.size()) + "\n";
  for (std::string element : elements) text += "1 " + element.insert(element.find(' '), " 1") + "\n";
  return text + "$EndElements\n";
}

/// A unit cube with a prism beside it, a pyramid on top and a tetrahedron on the prism: 1 + 1/2 + 1/3 + 1/6.
inline std::string mixedSolids() {
  return msh({"0 0 0", "1 0 0", "1 1 0", "0 1 0", "0 0 1", "1 0 1", "1 1 1", "0 1 1", "2 0 0", "2 0 1",
              "0.5 0.5 2", "1.5 0.2 2"},
             {"5 0 3 4 1 2 7 8 5 6", "6 0 2 9 3 6 10 7", "7 0 8 7 6 5 11", "4 0 6 10 7 12", "3 9 1 4 8 5"});
}

/// Corners of the faces of the box [0, x] x [0, y] x [0, z], row by row. Half of them face inwards.
inline std::vector<std::array<Point, 4>> boxFaces(const Point& size) {
  std::vector<std::array<Point, 4>> faces(6);
  for (int face = 0; face < 6; ++face)
    for (int corner = 0; corner < 4; ++corner) {
      const std::array far{face % 2, corner % 2, corner / 2};
      for (int k = 0; k < 3; ++k) faces[face][corner][(face / 2 + k) % 3] = far[k] * size[(face / 2 + k) % 3];
    }
  return faces;
}

inline std::string boxStl(const Point& size, bool binary, int faceCount = 6) {
  std::string text = "solid box\n", bytes = "solid, as some binary files begin";
  bytes.resize(80);
  bytes += littleEndian(2 * faceCount);
  for (int face = 0; face < faceCount; ++face)
    for (const auto& triangle : {std::array{0, 1, 3}, std::array{0, 3, 2}}) {
      text += "facet normal 0 0 0\nouter loop\n";
      bytes.append(12, '\0');
      for (const int corner : triangle) {
        const auto [x, y, z] = boxFaces(size)[face][corner];
        text += "vertex " + exactText(x) + " " + exactText(y) + " " + exactText(z) + "\n";
        bytes += littleEndian(static_cast<float>(x), static_cast<float>(y), static_cast<float>(z));
      }
      text += "endloop\nendfacet\n";
      bytes.append(2, '\0');
    }
  return binary ? bytes : text + "endsolid box\n";
}

/// The box as loose bilinear patches (entity 128), in inches.
inline std::string boxIges(const Point& size, int faceCount = 6) {
  std::array<std::string, 4> sections;
  std::array<int, 4> lines{};
  const auto field = [](int number, int width) {
    const std::string digits = std::to_string(number);
    return std::string(width - digits.size(), ' ') + digits;
  };
  const auto add = [&](int section, std::string line) {
    line.resize(72, ' ');
    sections[section] += line + "SGDP"[section] + field(++lines[section], 7) + "\n";
  };
  add(0, "A box");
  add(1, "1H,,1H;,3Hbox,5Ha,b,c,4Htest,4Htest,32,38,6,308,15,3Hbox,1.,1,4HINCH,");
  add(1, "1,0.01,15H20240101.120000,1E-07,10.,1Ha,1Hb,11,0;");
  for (int face = 0; face < faceCount; ++face) {
    std::vector<std::string> parameters{"128,1,1,1,1,0,0,1,0,0,0.,0.,1.,1.,0.,0.,1.,1.,1.,1.,1.,1.,"};
    const auto corners = boxFaces(size)[face];
    for (const auto& [x, y, z] : corners)
      parameters.push_back(exactText(x) + "," + exactText(y) + "," + exactText(z) + ",");
    parameters.emplace_back("0.,1.,0.,1.;");
    std::string first, second;
    for (const int number : {128, lines[3] + 1, 0, 0, 0, 0, 0, 0}) first += field(number, 8);
    for (const int number : {128, 0, 0, 6, 0}) second += field(number, 8);
    add(2, first + "00000000");
    add(2, second);
    for (std::string& line : parameters) {
      line.resize(64, ' ');
      add(3, line + field(lines[2] - 1, 8));
    }
  }
  std::string tail;
  for (int section = 0; section < 4; ++section) tail += "SGDP"[section] + field(lines[section], 7);
  tail.resize(72, ' ');
  return sections[0] + sections[1] + sections[2] + sections[3] + tail + "T      1\n";
}

/// One section of area 0.056, whose trailing edge is open by 0.004.
constexpr const char* seligAirfoil =
    "NACA 2412 or so\n1 0.002\n0.5 0.06\n0.25 0.06\n0 0\n0.25 -0.04\n0.5 -0.02\n1 -0.002\n";
constexpr const char* lednicerAirfoil =
    "A section\n4.0 4.0\n\n0 0\n0.25 0.06\n0.5 0.06\n1 0.002\n\n0 0\n0.25 -0.04\n0.5 -0.02\n1 -0.002\n";

}  // namespace savflow::test
