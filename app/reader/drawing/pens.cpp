// A line with a width is either an outline, drawn with some pen, or a channel of that width.
#include <cmath>

#include "app/reader/drawing/curve_index.hpp"
#include "app/reader/drawing/sketch.hpp"
#include "solver/base/text.hpp"

namespace savflow::reader {
namespace {

constexpr double wideShare = 0.02;  // Of a diagonal: nobody outlines with such a pen.
constexpr double boldRatio = 1.5;   // To the pen of the outlines.

/// A path of a figure, in the drawing's coordinates.
struct DrawnLine {
  int figure;
  Path path;
  bool closed;
  double width, diagonal;
  bool channel = false;
};

class PenJudge {
 public:
  explicit PenJudge(const std::vector<Figure>& figures) : figures_(figures) {
    std::vector<Bounds> boxes;
    for (int k = 0; k < std::ssize(figures); ++k)
      for (const Path& own : figures[k].paths) {
        const Figure& figure = figures[k];
        const Path path = figure.placement(own);
        curves_.insert(curves_.end(), path.begin(), path.end());
        lineOf_.resize(curves_.size(), static_cast<int>(lines.size()));
        boxes.push_back(bounds(pointsOf(path)));
        lines.push_back({k, path, isClosed(path) || !figure.paint.empty(),
                         figure.pen ? figure.pen->width * figure.placement.scale() : 0,
                         boxes.back().diagonal()});
      }
    size_ = diagonalOf(curves_);
    boxes_ = BoxTree(std::move(boxes));
  }

  void judge() {
    const CurveIndex index(curves_);
    std::map<long, std::vector<int>> byWidth;
    double outlinePen = 0;
    for (int k = 0; k < std::ssize(lines); ++k) {
      DrawnLine& line = lines[k];
      if (line.width > 0 && means(line) != Pen::Means::Nothing && !marksAnOutline(k, index)) {
        line.channel = isWide(line);
        byWidth[std::lround(100 * std::log(line.width))].push_back(k);
      } else if (line.closed) {
        outlinePen = std::max(outlinePen, line.width);
      }
    }
    std::vector<std::vector<int>> leading;
    for (const auto& entry : byWidth)
      if (leadSomewhere(entry.second, index))
        leading.push_back(entry.second);
      else if (!lines[entry.second[0]].channel)
        outlinePen = std::max(outlinePen, lines[entry.second[0]].width);
    for (const std::vector<int>& alike : leading)
      if (means(lines[alike[0]]) == Pen::Means::Shape || lines[alike[0]].width > boldRatio * outlinePen)
        for (const int k : alike) lines[k].channel = true;
  }

  std::vector<DrawnLine> lines;

 private:
  Pen::Means means(const DrawnLine& line) const { return figures_[line.figure].pen->means; }

  bool isWide(const DrawnLine& line) const {
    if (means(line) == Pen::Means::Shape) return line.width >= wideShare * line.diagonal;
    // A width of 1 is what SVG has where nothing is said.
    return line.width >= wideShare * size_ && figures_[line.figure].pen->width != 1;
  }

  /// As a bold line does that shows where the inlet is.
  bool marksAnOutline(int k, const CurveIndex& index) const {
    const auto onOutline = [&](const Point& point) {
      return index.touches(point, 1e-3 * size_,
                           [&](int curve) { return lines[lineOf_[curve]].width < 0.99 * lines[k].width; });
    };
    return std::ranges::all_of(lines[k].path, [&](const Curve& curve) {
      const std::size_t middle = curve.points.size() / 2;
      return onOutline(curve.points.front()) && onOutline(curve.points.back()) &&
             onOutline(0.5 * (curve.points[middle - 1] + curve.points[middle]));
    });
  }

  /// The closed lines in or on which a point lies.
  std::vector<int> closedAround(const Point& point, const CurveIndex& index) const {
    const double reach = 1e-3 * size_;
    std::vector<int> around;
    boxes_.search(point, reach, [&](int k) {
      if (lines[k].closed && (encloses(pointsOf(lines[k].path), point) ||
                              index.touches(point, reach, [&](int curve) { return lineOf_[curve] == k; })))
        around.push_back(k);
    });
    return around;
  }

  /// Outlines close up. Channels end in wells, or in the open, and not in a closed line of their own pen.
  bool leadSomewhere(const std::vector<int>& alike, const CurveIndex& index) const {
    constexpr double looseShare = 0.4;
    const auto isOwn = [&](int k) { return std::ranges::binary_search(alike, k); };
    std::set<int> wells;
    double all = 0, loose = 0;
    for (const int k : alike) {
      const DrawnLine& line = lines[k];
      const std::array ends{line.path.front().points.front(), line.path.back().points.back()};
      all += line.diagonal;
      if (line.closed || norm(ends[1] - ends[0]) < 0.05 * line.diagonal) continue;
      bool isLoose = false;
      for (const Point& end : ends) {
        const std::vector<int> around = closedAround(end, index);
        if (std::ranges::any_of(around, isOwn)) continue;
        if (const auto well =
                std::ranges::find_if(around, [&](int other) { return lines[other].diagonal < size_ / 3; });
            well != around.end())
          wells.insert(*well);
        isLoose =
            isLoose || !index.touches(end, 2e-3 * size_, [&](int curve) { return lineOf_[curve] != k; });
      }
      loose += isLoose ? line.diagonal : 0;
    }
    return wells.size() > 1 || loose > (means(lines[alike[0]]) == Pen::Means::Shape ? 0 : looseShare * all);
  }

  const std::vector<Figure>& figures_;
  std::vector<Curve> curves_;
  std::vector<int> lineOf_;
  BoxTree boxes_;
  double size_ = 0;
};

std::string widthsText(const std::multiset<double>& widths) {
  const std::string least = roundedText(*widths.begin(), 3), most = roundedText(*widths.rbegin(), 3);
  return (widths.size() == 1 ? "A line" : std::to_string(widths.size()) + " lines") + " of width " + least +
         (least == most ? "" : " to " + most) + (widths.size() == 1 ? " is" : " are");
}

}  // namespace

void addFigures(std::vector<Figure> figures, Sketch& sketch) {
  thinOut(figures);
  std::vector<DrawnLine> lines;
  for (Figure& figure : figures) std::erase_if(figure.paths, [](const Path& path) { return path.empty(); });
  if (std::ranges::any_of(figures,
                          [](const Figure& figure) { return figure.pen && !figure.paths.empty(); })) {
    PenJudge judge(figures);
    judge.judge();
    lines = std::move(judge.lines);
  }
  std::multiset<double> channels, narrow;
  auto line = lines.begin();
  for (Figure& figure : figures) {
    std::vector<Path> paths = std::exchange(figure.paths, {}), bare;
    for (Path& path : paths) {
      const DrawnLine* judged = line == lines.end() ? nullptr : &*line++;
      if (judged == nullptr || !judged->channel) {
        if (judged != nullptr && figure.pen && figure.pen->means == Pen::Means::Shape)
          narrow.insert(judged->width);
        bare.push_back(std::move(path));
        continue;
      }
      channels.insert(judged->width);
      for (Path& piece : strokePieces(path, *figure.pen))
        sketch.add(Figure{.paths = {std::move(piece)},
                          .placement = figure.placement,
                          .layer = figure.layer,
                          .paint = "stroke",
                          .kind = judged->closed ? Figure::Kind::ClosedStroke : Figure::Kind::OpenStroke});
    }
    figure.paths = std::move(bare);
    sketch.add(std::move(figure));
  }
  if (!channels.empty())
    sketch.warnings.push_back(
        widthsText(channels) +
        " taken at that width, as channels are drawn. Draw an outline with a thin, closed line.");
  if (!narrow.empty())
    sketch.warnings.push_back(
        widthsText(narrow) +
        " taken as an outline, without that width. Draw such a channel by its two walls.");
}

}  // namespace savflow::reader
