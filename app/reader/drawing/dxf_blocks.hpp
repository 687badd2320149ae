#pragma once

#include "app/reader/drawing/sketch.hpp"

namespace savflow::reader {

struct DxfInsertion {
  std::string block, layer;
  Placement placement;  ///< Of its rows and columns.
  Point scale, spacing;
  int columns, rows;
};

struct DxfBlock {
  Point base{};
  bool external = false;
  std::vector<Figure> figures;  ///< The paint of one that has any is the name of its entity.
  std::vector<DxfInsertion> insertions;
};

struct DxfModel {
  std::map<std::string, DxfBlock> blocks;  ///< By "block " and dxfKey(). The model is the one without a name.
  std::set<std::string> frozen, off;       ///< Layers, by dxfKey().
  std::map<std::string, int> ignored, hidden;

  bool shows(const std::string& layer) const;
};

/// With the blocks written out.
Sketch sketchOf(DxfModel model);

}  // namespace savflow::reader
