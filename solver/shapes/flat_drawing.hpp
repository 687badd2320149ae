#pragma once

#include "solver/base/progress.hpp"
#include "solver/mesh/curves.hpp"

#include <filesystem>
#include <memory>
#include <set>

namespace savflow {

/// Regions are given by their numbers, from 1.
struct DrawnLayer {
  std::string name;
  std::vector<std::vector<int>>
      parts;                  ///< What it draws as fluid, in pieces that hang together, the largest first.
  std::vector<int> enclosed;  ///< All that lies inside its outlines, as a body needs.
};

/// A DXF or SVG file, a flat CAD file or a list of points, as the regions that its curves close. In the
/// file's own numbers.
struct FlatDrawing {
  std::vector<DrawnRegion> regions;  ///< The largest first. Outlines run anticlockwise, and holes clockwise.
  std::vector<int>
      outermost;           ///< From 1: those in no other's hole that hang together with the largest of them.
  bool scattered = false;  ///< Whether others lie apart from these, as the elements of a wing do.
  double metres = 0;       ///< What the file says a unit is, if it does.
  std::vector<std::string> warnings;
  std::vector<int> fluid;          ///< From 1: the channels, or else the outermost without the land in them.
  std::vector<DrawnLayer> layers;  ///< Those that close a region.
  bool isSvg = false;
};

bool isFlatDrawing(const std::filesystem::path& file, const Progress& progress = {});
/// The answer is remembered until the file changes. Throws InputError.
std::shared_ptr<const FlatDrawing> readDrawing(const std::filesystem::path& file,
                                               const Progress& progress = {});

/// These regions, or else the fluid, with each curve named as a boundary. A curve between two of them has
/// no name.
std::vector<DrawnRegion> chosenRegions(const FlatDrawing& drawing, const std::vector<int>& numbers,
                                       bool layersName = true);
std::set<std::string> boundaryNames(const FlatDrawing& drawing, const std::vector<int>& numbers,
                                    bool layersName);
/// Throws InputError.
const DrawnLayer& layerNamed(const FlatDrawing& drawing, const std::string& name);
/// Of a layer's name, which gives its largest part, or else as regionNumbers().
std::vector<int> regionsNamed(const FlatDrawing& drawing, const std::string& name);
/// What a fluid of this choice leaves out, in a sentence; or empty. `name` is a layer's, or empty for the
/// default.
std::string choiceNotice(const FlatDrawing& drawing, const std::string& name);
std::string regionName(int number);
/// Of a list such as "region1,region3". Throws InputError.
std::vector<int> regionNumbers(const std::string& list);

}  // namespace savflow
