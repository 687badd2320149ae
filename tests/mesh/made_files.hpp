#pragma once

#include "solver/base/text.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <map>
#include <numbers>
#include <string>
#include <vector>

namespace savflow::test {

// Surfaces and drawings, as other programs would save them.

struct Triangles {
  std::vector<std::array<Point, 3>> all;

  /// Of a closed surface.
  double volume() const {
    double sum = 0;
    for (const auto& [a, b, c] : all) sum += dot(a - all[0][0], cross(b - a, c - a)) / 6;
    return sum;
  }

  void move(const std::function<Point(const Point&)>& map) {
    for (auto& triangle : all)
      for (Point& corner : triangle) corner = map(corner);
  }

  std::string stl() const {
    std::string text = "solid made\n";
    for (const auto& triangle : all) {
      text += "facet normal 0 0 0\nouter loop\n";
      for (const Point& corner : triangle) text += "vertex " + joined(corner, " ", exactText) + '\n';
      text += "endloop\nendfacet\n";
    }
    return text + "endsolid made\n";
  }

  /// "obj", "ply" or "vtp"
  std::string indexed(const std::string& format) const {
    std::map<Point, int> numbers;
    std::string points, faces, offsets;
    for (const auto& triangle : all) {
      faces += format == "obj" ? "f" : format == "ply" ? "3" : "";
      for (const Point& corner : triangle) {
        const auto [entry, isNew] = numbers.try_emplace(corner, numbers.size() + (format == "obj" ? 1 : 0));
        if (isNew) points += (format == "obj" ? "v " : "") + joined(corner, " ", exactText) + '\n';
        faces += ' ' + std::to_string(entry->second);
      }
      faces += '\n';
      offsets += std::to_string(3 * (&triangle - all.data() + 1)) + ' ';
    }
    const std::string pointCount = std::to_string(numbers.size()), faceCount = std::to_string(all.size());
    if (format == "obj") return points + faces;
    if (format == "ply")
      return "ply\nformat ascii 1.0\nelement vertex " + pointCount +
             "\nproperty float x\nproperty float y\nproperty float z\nelement face " + faceCount +
             "\nproperty list uchar int vertex_indices\nend_header\n" + points + faces;
    return "<VTKFile type='PolyData'><PolyData><Piece NumberOfPoints='" + pointCount + "' NumberOfPolys='" +
           faceCount + "'>\n<Points><DataArray type='Float64' NumberOfComponents='3' format='ascii'>\n" +
           points +
           "</DataArray></Points><Polys><DataArray type='Int32' Name='connectivity' format='ascii'>\n" +
           faces + "</DataArray><DataArray type='Int32' Name='offsets' format='ascii'>\n" + offsets +
           "</DataArray></Polys></Piece></PolyData></VTKFile>\n";
  }
};

/// at(u, v), for u along it and v around it, both from 0 to 1. Rings that shrink to a point close it.
inline Triangles sleeve(int rings, int around, const std::function<Point(double, double)>& at) {
  Triangles surface;
  const auto node = [&](int i, int j) { return at(1.0 * i / rings, 1.0 * (j % around) / around); };
  for (int i = 0; i < rings; ++i)
    for (int j = 0; j < around; ++j)
      for (const std::array<Point, 3>& c : {std::array{node(i, j), node(i, j + 1), node(i + 1, j + 1)},
                                            std::array{node(i, j), node(i + 1, j + 1), node(i + 1, j)}})
        if (c[0] != c[1] && c[1] != c[2]) surface.all.push_back(c);
  return surface;
}

inline Triangles ball(int rings, const std::function<double(const Point&)>& radius) {
  return sleeve(rings, 2 * rings, [&](double u, double v) {
    using std::numbers::pi;
    const double across = u == 1 ? 0 : std::sin(pi * u);
    const Point direction{-std::cos(pi * u), across * std::cos(2 * pi * v) + 0.0,
                          across * std::sin(2 * pi * v) + 0.0};
    return radius(direction) * direction;
  });
}

/// Where `depth` is negative within the box from the origin to `size`, by marching tetrahedra, which leave
/// slivers of every kind. It is open where it leaves the box. `volume` gets that of the solid.
inline Triangles levelSurface(const Point& size, double step,
                              const std::function<double(const Point&)>& depth, double& volume) {
  Triangles surface;
  volume = 0;
  const auto cut = [&](const Point& in, const Point& out) {
    return in + depth(in) / (depth(in) - depth(out)) * (out - in);
  };
  const auto tetrahedron = [](const Point& a, const Point& b, const Point& c, const Point& d) {
    return std::abs(dot(b - a, cross(c - a, d - a))) / 6;
  };
  const auto add = [&](const Point& inside, const Point& a, const Point& b, const Point& c) {
    surface.all.push_back(dot(cross(b - a, c - a), a - inside) > 0 ? std::array{a, b, c}
                                                                   : std::array{a, c, b});
  };
  const std::array<long, 3> counts{std::lround(size[0] / step), std::lround(size[1] / step),
                                   std::lround(size[2] / step)};
  for (long cube = 0; cube < counts[0] * counts[1] * counts[2]; ++cube) {
    std::array axes{0, 1, 2};
    do {
      std::array<long, 3> at{cube % counts[0], cube / counts[0] % counts[1], cube / counts[0] / counts[1]};
      std::vector<Point> in, out;
      for (int k = 0; k < 4; ++k) {
        const Point corner =
            step * Point{static_cast<double>(at[0]), static_cast<double>(at[1]), static_cast<double>(at[2])};
        (depth(corner) < 0 ? in : out).push_back(corner);
        if (k < 3) ++at[axes[k]];
      }
      if (in.size() >= 3) volume += step * step * step / 6;
      if (in.size() == 1 || in.size() == 3) {
        std::array<Point, 3> c{};
        for (int k = 0; k < 3; ++k) c[k] = in.size() == 1 ? cut(in[0], out[k]) : cut(in[k], out[0]);
        add(in[0], c[0], c[1], c[2]);
        volume +=
            in.size() == 1 ? tetrahedron(in[0], c[0], c[1], c[2]) : -tetrahedron(out[0], c[0], c[1], c[2]);
      } else if (in.size() == 2) {
        const Point a = cut(in[0], out[0]), b = cut(in[0], out[1]), c = cut(in[1], out[1]),
                    d = cut(in[1], out[0]);
        add(in[0], a, b, c);
        add(in[0], a, c, d);
        volume += tetrahedron(in[0], a, b, c) + tetrahedron(in[0], a, c, d) + tetrahedron(in[0], in[1], c, d);
      }
    } while (std::next_permutation(axes.begin(), axes.end()));
  }
  return surface;
}

/// An entity, from pairs of a group code and a number.
inline std::string dxfEntity(const std::string& type, const std::vector<std::pair<int, double>>& values,
                             const std::string& layer = "0") {
  std::string text = "0\n" + type + "\n8\n" + layer + '\n';
  for (const auto& [code, value] : values) text += std::to_string(code) + '\n' + exactText(value) + '\n';
  return text;
}

inline std::string dxfLine(const Point& a, const Point& b, const std::string& layer = "0") {
  return dxfEntity("LINE", {{10, a[0]}, {20, a[1]}, {11, b[0]}, {21, b[1]}}, layer);
}

/// Closed. Each corner has its bulge in the place of z.
inline std::string dxfPolyline(const std::vector<Point>& corners, const std::string& layer = "0") {
  std::vector<std::pair<int, double>> values{{90, corners.size()}, {70, 1}};
  for (const Point& corner : corners)
    values.insert(values.end(), {{10, corner[0]}, {20, corner[1]}, {42, corner[2]}});
  return dxfEntity("LWPOLYLINE", values, layer);
}

/// In millimetres.
inline std::string dxfFile(const std::string& entities, const std::string& blocks = {}) {
  return "0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n0\nSECTION\n2\nBLOCKS\n" + blocks +
         "0\nENDSEC\n0\nSECTION\n2\nENTITIES\n" + entities + "0\nENDSEC\n0\nEOF\n";
}

/// On a page of 20 by 10 centimetres.
inline std::string svgFile(const std::string& content) {
  return "<svg xmlns='http://www.w3.org/2000/svg' width='200mm' height='100mm' viewBox='0 0 20 10'>" +
         content + "</svg>\n";
}

/// A frame, and in it a channel from (2, 5) to (18, 5) that is 1 wide, with a pillar of radius 0.25.
inline std::string chipDxf() {
  return dxfFile(dxfPolyline({{0, 0, 0}, {20, 0, 0}, {20, 10, 0}, {0, 10, 0}}, "frame") +
                 dxfPolyline({{2, 4.5, 0}, {18, 4.5, 0}, {18, 5.5, 0}, {2, 5.5, 0}}) +
                 dxfEntity("CIRCLE", {{10, 6}, {20, 5}, {40, 0.25}}) +
                 "0\nTEXT\n8\n0\n10\n1\n20\n1\n1\nA chip\n");
}

}  // namespace savflow::test
