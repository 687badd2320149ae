#pragma once

#include "solver/mesh/raw_mesh.hpp"

#include <map>
#include <set>

// NOLINTBEGIN(cppcoreguidelines-virtual-class-destructor): they are VTK's
class vtkCell;
class vtkDataSet;
// NOLINTEND(cppcoreguidelines-virtual-class-destructor)

namespace savflow::reader {

/// Gathers one mesh from the blocks, pieces and patches of a file.
class CellCollector {
 public:
  /// Returns the mesh's node for each point. Points where an earlier block has one are joined to it.
  std::vector<int> addPoints(const std::vector<Point>& points);
  /// Returns its elements: none for a vertex, and several for a polygon. `type` is VTK's.
  std::vector<int> addCell(int type, std::span<const int> nodes);
  std::vector<int> addPolyhedron(const std::vector<std::vector<int>>& faces);
  /// Its cells go into the group of this name, or else into those that an array of labels gives.
  void addDataSet(vtkDataSet& data, const std::string& name = {});

  void addToGroup(const std::vector<int>& elements, const std::string& name);
  /// It becomes a group of the boundary facets that have all their corners in it.
  void addNodeSet(const std::string& name, const std::vector<int>& nodes);
  /// Gives the label of this number a name.
  void nameLabel(int dimension, std::int64_t label, const std::string& name) {
    labelNames_[{dimension, label}] = name;
  }
  /// Of two groups that have been added.
  void link(const std::string& from, const std::string& to);
  void link(int from, int to) { raw_.periodicNodes.push_back({raw_.nodes[from], raw_.nodes[to]}); }
  /// Makes two nodes one, as across the seam of a block.
  void join(int node, int other) { joins_.emplace_back(node, other); }
  /// The pieces of one data set each have their own copies of the points that they share.
  void joinRepeatedPoints() { joinsRepeated_ = true; }
  void warn(const std::string& text) { raw_.warnings.push_back(text); }

  RawMesh finish();

 private:
  int middleOf(const std::vector<int>& face);
  std::vector<int> addPolygon(const std::vector<int>& corners);
  std::vector<int> addCurved(vtkCell& cell, const std::vector<int>& nodeOf);
  void groupNodeSets();
  void joinNodes();
  void checkPrecision();

  RawMesh raw_;
  std::map<Point, int> nodeAt_;
  std::size_t indexed_ = 0;
  bool joinsRepeated_ = false, singlePrecision_ = false;
  std::vector<std::pair<int, int>> joins_;
  std::map<std::vector<int>, int> middles_;
  std::map<std::string, std::int64_t> groupNumbers_;
  std::map<std::pair<int, std::int64_t>, std::string> labelNames_;
  std::map<std::string, std::set<int>> nodeSets_;
};

}  // namespace savflow::reader
