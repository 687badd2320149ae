#include "app/reader/drawing/dxf_blocks.hpp"

#include "app/reader/drawing/curve_index.hpp"
#include "app/reader/drawing/dxf_pairs.hpp"
#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"
#include "solver/mesh/limits.hpp"

namespace savflow::reader {
namespace {

class BlockWriter {
 public:
  explicit BlockWriter(DxfModel& model) : model_(model) {}

  /// What a block has on the layer "0" takes the layer of its insertion.
  void place(const DxfBlock& block, const Placement& placement, const std::string& outer, int depth) {
    if (depth > maxNesting)
      throw InputError("Blocks are nested more than " + std::to_string(maxNesting) +
                       " deep, or one holds itself. Explode them, and save the drawing again.");
    if (++placements_ > 2 * maxDrawingCurves)
      throw InputError(
          "The drawing's blocks are inserted too many times. Save only the outlines that are needed.");
    for (Figure figure : block.figures) {
      figure.placement = placement(figure.placement);
      if (figure.layer == "0") figure.layer = outer;
      for (const Path& path : figure.paths)
        for (const Curve& curve : path) checkDrawingSize(++curves_, points_ += curve.points.size());
      if (model_.shows(figure.layer))
        figures.push_back(std::move(figure));
      else
        ++model_.hidden["on the layer " + inQuotes(figure.layer)];
    }
    for (const DxfInsertion& insertion : block.insertions)
      insert(insertion, placement(insertion.placement), insertion.layer == "0" ? outer : insertion.layer,
             depth);
  }

  std::vector<Figure> figures;
  std::map<std::string, int> absent;

 private:
  /// Freezing its layer hides all of an insertion. Turning that off hides only what takes the layer.
  void insert(const DxfInsertion& insertion, const Placement& grid, const std::string& layer, int depth) {
    const auto found = model_.blocks.find("block " + dxfKey(insertion.block));
    if (model_.frozen.contains(dxfKey(layer))) {
      ++model_.hidden["on the layer " + inQuotes(layer)];
    } else if (found == model_.blocks.end() || (found->second.external && found->second.figures.empty())) {
      ++absent[(found == model_.blocks.end() ? "of the missing block " : "of the external block ") +
               inQuotes(dxfName(insertion.block))];
    } else {
      const Placement scaled{{insertion.scale[0], 0, 0}, {0, insertion.scale[1], 0}};
      for (int row = 0; row < insertion.rows; ++row)
        for (int column = 0; column < insertion.columns; ++column) {
          const Point cell{column * insertion.spacing[0], row * insertion.spacing[1], 0};
          place(found->second, grid(Placement{scaled.x, scaled.y, cell - scaled(found->second.base)}), layer,
                depth + 1);
        }
    }
  }

  DxfModel& model_;
  std::size_t placements_ = 0, curves_ = 0, points_ = 0;
};

/// Mask programs write polygons as hatches or solids. Elsewhere those fill outlines, or are the heads of
/// arrows.
void dropFillings(std::vector<Figure>& figures, std::map<std::string, int>& counts) {
  const auto outlines = std::ranges::count_if(figures, &std::string::empty, &Figure::paint);
  if (outlines == std::ssize(figures)) return;
  const bool ofLines = 2 * outlines > std::ssize(figures);
  std::vector<Curve> lines;
  std::set<std::string> layersWithLines;
  for (const Figure& figure : figures)
    if (figure.paint.empty()) {
      layersWithLines.insert(figure.layer);
      std::ranges::move(figure.placement(figure.paths[0]), std::back_inserter(lines));
    }
  const CurveIndex index(lines);
  const double reach = lines.empty() ? 0 : 1e-4 * diagonalOf(lines);
  std::erase_if(figures, [&](const Figure& figure) {
    const bool fills =
        !figure.paint.empty() &&
        (ofLines || layersWithLines.contains(figure.layer) || (figure.paint == "HATCH" && !lines.empty()) ||
         std::ranges::all_of(figure.paths[0], [&](const Curve& curve) {
           return index.touches(figure.placement(curve.points[0]), reach, [](int) { return true; });
         }));
    if (fills) ++counts[figure.paint];
    return fills;
  });
}

}  // namespace

bool DxfModel::shows(const std::string& layer) const {
  return (frozen.empty() && off.empty()) || (!frozen.contains(dxfKey(layer)) && !off.contains(dxfKey(layer)));
}

Sketch sketchOf(DxfModel model) {
  BlockWriter writer(model);
  writer.place(model.blocks[""], {}, "0", 0);
  dropFillings(writer.figures, model.ignored);
  Sketch sketch;
  sketch.noteLeftOut("they bound nothing", model.ignored);
  sketch.noteLeftOut("they are not shown in the model", model.hidden);
  sketch.noteLeftOut("they are not in this file (bind external references into it)", writer.absent);
  addFigures(std::move(writer.figures), sketch);
  return sketch;
}

}  // namespace savflow::reader
