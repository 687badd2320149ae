#include "solver/shapes/flat_drawing.hpp"

#include "solver/base/text.hpp"
#include "solver/formats/readers.hpp"
#include "solver/formats/scanner.hpp"
#include "solver/formats/units.hpp"
#include "solver/mesh/patches.hpp"
#include "solver/mesh/polyline.hpp"
#include "solver/shapes/mesher.hpp"
#include "solver/shapes/remembered.hpp"

#include <algorithm>
#include <map>

namespace savflow {
namespace {

/// The same for a curve in either direction.
std::array<Point, 3> keyOf(const Curve& curve) {
  const std::vector<Point>& points = curve.points;
  const auto [low, high] = std::minmax(points.front(), points.back());
  return {low, high, std::min(points[1], points[points.size() - 2])};
}

Point startDirection(const Curve& curve) {
  return curve.points[1] - curve.points[0];
}

Point endDirection(const Curve& curve) {
  return curve.points.back() - curve.points[curve.points.size() - 2];
}

class Namer {
 public:
  explicit Namer(std::vector<DrawnRegion>& regions) : regions_(regions) {
    std::vector<Point> points;
    std::map<std::string, double> lengths;
    for (const DrawnRegion& region : regions)
      for (const Path& loop : region.loops)
        for (const Curve& curve : loop) {
          ++uses_[keyOf(curve)];
          points.insert(points.end(), curve.points.begin(), curve.points.end());
          if (&loop == region.loops.data()) lengths[curve.name] += length(curve);
        }
    box_ = bounds(points);
    mainLayer_ = std::ranges::max_element(lengths, {}, [](const auto& entry) { return entry.second; })->first;
    hasLayers_ = lengths.size() > 1;
  }

  void nameAll() {
    for (DrawnRegion& region : regions_) {
      nameOutline(region);
      // The pillars of an array are one boundary.
      std::map<std::string, int> alike;
      for (std::size_t k = 1; k < region.loops.size(); ++k) ++alike[sizeText(region.loops[k])];
      for (std::size_t k = 1; k < region.loops.size(); ++k) {
        Path& hole = region.loops[k];
        const bool many = alike[sizeText(hole)] > 12;
        if (std::ranges::all_of(hole, [&](const Curve& curve) { return isInner(curve); }))
          give(hole, {});
        else if (namesBoundary(hole[0].name))
          give(hole, many || isWall(hole[0].name) ? hole[0].name : next(hole[0].name, false));
        else
          give(hole, many ? "holes" : next("hole", true));
      }
    }
  }

 private:
  static std::string sizeText(const Path& loop) {
    return roundedText(std::abs(signedArea(pointsOf(loop))), 2);
  }
  static bool isWall(const std::string& layer) { return lowerCase(layer).find("wall") != std::string::npos; }
  bool isInner(const Curve& curve) const { return uses_.at(keyOf(curve)) > 1; }
  bool namesBoundary(const std::string& layer) const {
    return !layer.empty() && layer != "0" && (layer != mainLayer_ || (hasLayers_ && isWall(layer)));
  }

  std::string next(const std::string& stem, bool numbered) {
    const int number = ++counts_[stem];
    return number > 1 || numbered ? stem + std::to_string(number) : stem;
  }

  void give(std::span<Curve> curves, const std::string& name) const {
    for (Curve& curve : curves) curve.name = isInner(curve) ? "" : name;
  }

  // Marks the half circles that close a channel's ends, which someone may want to open.
  static std::vector<int> roundEnds(const DrawnRegion& region) {
    // In radians: a half circle is drawn as two quarters.
    constexpr double nearlyAQuarter = 1.3;
    const Path& loop = region.loops[0];
    std::vector<int> ends(loop.size(), -1);
    const auto turnOf = [&](std::size_t k) {
      return loop[k].kind == Curve::Kind::Arc ? turnBetween(startDirection(loop[k]), endDirection(loop[k]))
                                              : 0;
    };
    for (std::size_t k = 0; k < loop.size() && loop.size() > 3; ++k) {
      const std::size_t other = (k + 1) % loop.size();
      if (turnOf(k) > nearlyAQuarter && turnOf(other) > nearlyAQuarter && turnOf((k + 2) % loop.size()) < 1 &&
          turnOf((k + loop.size() - 1) % loop.size()) < 1 &&
          encloses(region, 0.5 * (loop[k].points.front() + loop[other].points.back())))
        ends[k] = ends[other] = static_cast<int>(k);
    }
    return ends;
  }

  std::string nameOf(std::span<const Curve> side) {
    if (namesBoundary(side[0].name)) return isWall(side[0].name) ? side[0].name : next(side[0].name, false);
    const Bounds own = bounds(pointsOf(Path(side.begin(), side.end())));
    for (int k = 0; k < 4; ++k)
      if ((k % 2 == 0 ? own.max[k / 2] - box_.min[k / 2] : box_.max[k / 2] - own.min[k / 2]) <=
          1e-6 * box_.diagonal())
        return next(boxSideNames()[k], false);
    return next("side", true);
  }

  // A side ends at a sharp corner, or where the layer changes.
  void nameOutline(DrawnRegion& region) {
    Path& loop = region.loops[0];
    const std::vector<int> ends = roundEnds(region);
    std::vector<std::size_t> starts;
    for (std::size_t k = 0; k < loop.size(); ++k) {
      const std::size_t before = (k + loop.size() - 1) % loop.size();
      if (std::abs(turnBetween(endDirection(loop[before]), startDirection(loop[k]))) > sharpCorner ||
          loop[before].name != loop[k].name || ends[before] != ends[k] ||
          isInner(loop[before]) != isInner(loop[k]))
        starts.push_back(k);
    }
    if (starts.empty()) starts = {0};
    const std::size_t first = starts.front();
    std::rotate(loop.begin(), loop.begin() + first, loop.end());
    starts.push_back(first + loop.size());
    for (std::size_t k = 0; k + 1 < starts.size(); ++k) {
      const auto side = std::span(loop).subspan(starts[k] - first, starts[k + 1] - starts[k]);
      give(side, isInner(side[0]) ? "" : nameOf(side));
    }
  }

  std::vector<DrawnRegion>& regions_;
  std::map<std::array<Point, 3>, int> uses_;
  std::map<std::string, int> counts_;
  Bounds box_;
  std::string mainLayer_;
  bool hasLayers_ = false;
};

const DrawnLayer* findLayer(const FlatDrawing& drawing, const std::string& name) {
  const DrawnLayer* found = nullptr;
  for (const DrawnLayer& layer : drawing.layers)
    if (!name.empty() &&
        (layer.name == name || (found == nullptr && lowerCase(layer.name) == lowerCase(name))))
      found = &layer;
  return found;
}

}  // namespace

bool isFlatDrawing(const std::filesystem::path& file, const Progress& progress) {
  const FileFormat format = readInputFile(file).format;
  return kindOf(format) == FileKind::Drawing ||
         (isCad(format) && !describeSolid(file, progress).flatCurves.empty());
}

std::shared_ptr<const FlatDrawing> readDrawing(const std::filesystem::path& file, const Progress& progress) {
  return remembered(file, [&] {
    const InputFile input = readInputFile(file);
    MesherJob job{MesherJob::Task::ReadDrawing, {.file = file}};
    const SolidInfo cad = isCad(input.format) ? describeSolid(file, progress) : SolidInfo();
    job.curves = input.format == FileFormat::Outlines || input.format == FileFormat::Airfoil
                     ? readPointOutlines(input.content)
                     : cad.flatCurves;
    if (job.curves.empty() && input.format != FileFormat::Dxf && input.format != FileFormat::Svg)
      throw InputError(
          "This " + formatName(input.format) +
          " file is not a flat drawing. Give a DXF or SVG file, flat CAD faces, or a list of points.");
    FlatDrawing drawing = runMesher(job, progress).drawing;
    drawing.isSvg = input.format == FileFormat::Svg;
    drawing.warnings.insert(drawing.warnings.begin(), cad.warnings.begin(), cad.warnings.end());
    if (const auto* unit = std::ranges::find(lengthUnits, cad.unit, &LengthUnit::name);
        unit != lengthUnits.end())
      drawing.metres = unit->metres;
    return drawing;
  });
}

std::vector<DrawnRegion> chosenRegions(const FlatDrawing& drawing, const std::vector<int>& numbers,
                                       bool layersName) {
  std::vector<int> wanted = numbers.empty() ? drawing.fluid : numbers;
  std::ranges::sort(wanted);
  wanted.erase(std::unique(wanted.begin(), wanted.end()), wanted.end());
  std::vector<DrawnRegion> regions;
  for (const int number : wanted) {
    if (number < 1 || number > std::ssize(drawing.regions))
      throw InputError("The drawing has no region " + std::to_string(number) + ". Choose from 1 to " +
                       std::to_string(drawing.regions.size()) + ".");
    regions.push_back(drawing.regions[number - 1]);
  }
  if (!layersName)
    for (DrawnRegion& region : regions)
      for (Path& loop : region.loops)
        for (Curve& curve : loop) curve.name.clear();
  Namer(regions).nameAll();
  return regions;
}

std::set<std::string> boundaryNames(const FlatDrawing& drawing, const std::vector<int>& numbers,
                                    bool layersName) {
  std::set<std::string> names;
  for (const DrawnRegion& region : chosenRegions(drawing, numbers, layersName))
    for (const Path& loop : region.loops)
      for (const Curve& curve : loop) names.insert(curve.name);
  return names;
}

const DrawnLayer& layerNamed(const FlatDrawing& drawing, const std::string& name) {
  if (const DrawnLayer* layer = findLayer(drawing, name)) return *layer;
  std::vector<std::string> known;
  for (const DrawnLayer& layer : drawing.layers)
    if (!layer.name.empty()) known.push_back(inQuotes(layer.name));
  throw InputError("The drawing has no layer " + inQuotes(name) + " that closes a region. " +
                       (known.empty() ? "Choose regions by their numbers, as region1,region3."
                                      : "Choose from " + joined(known, ", ").substr(0, 400) + "."),
                   "mesh.region");
}

std::vector<int> regionsNamed(const FlatDrawing& drawing, const std::string& name) {
  const bool startsAsList =
      name.empty() || name.starts_with("region") || toInteger(splitValues(name).at(0)).value_or(0) > 0;
  // A layer may be called "region of interest".
  const bool isOtherLayer = name.find_first_not_of("region0123456789, ") != std::string::npos &&
                            findLayer(drawing, name) != nullptr;
  return startsAsList && !isOtherLayer ? regionNumbers(name) : layerNamed(drawing, name).parts[0];
}

std::string choiceNotice(const FlatDrawing& drawing, const std::string& name) {
  if (name.empty() && drawing.fluid != drawing.outermost && !drawing.scattered)
    return "The channels or painted shapes are taken as the fluid, and not the land around them. You can "
           "choose other regions, or a layer.";
  const DrawnLayer* layer = findLayer(drawing, name);
  if (layer == nullptr || layer->parts.size() == 1) return {};
  return "The layer " + inQuotes(layer->name) + " has " + std::to_string(layer->parts.size()) +
         " parts that do not touch. The largest is taken as the fluid.";
}

std::string regionName(int number) {
  return "region" + std::to_string(number);
}

std::vector<int> regionNumbers(const std::string& list) {
  std::vector<int> numbers;
  for (const std::string& name : splitValues(list)) {
    const std::int64_t number = toInteger(name.starts_with("region") ? name.substr(6) : name).value_or(0);
    if (number < 1)
      throw InputError(
          "The drawing has no region " + inQuotes(name) + ". They are called region1, region2, ...",
          "mesh.region");
    numbers.push_back(static_cast<int>(std::min<std::int64_t>(number, INT32_MAX)));
  }
  return numbers;
}

}  // namespace savflow
