#include "app/reader/drawing/pen_judge.hpp"

#include <cmath>

#include "app/reader/drawing/curve_index.hpp"
#include "app/reader/drawing/faces.hpp"
#include "solver/mesh/disjoint_sets.hpp"

namespace savflow::reader {
namespace {

constexpr double wideShare = 0.02, hairShare = 0.004;  // Of a diagonal
constexpr double boldRatio = 1.5;                      // To the pen of the outlines

using Lines = std::vector<int>;

std::array<Point, 2> endsOf(const DrawnLine& line) {
  return {line.path.front().points.front(), line.path.back().points.back()};
}

bool crosses(const Point& a, const Point& b, const Point& c, const Point& d) {
  return cross(b - a, c - a)[2] * cross(b - a, d - a)[2] < 0 &&
         cross(d - c, a - c)[2] * cross(d - c, b - c)[2] < 0;
}

class PenJudge {
 public:
  explicit PenJudge(std::vector<DrawnLine>& lines)
      : lines_(lines), curves_(curvesOf(lines)), index_(curves_), size_(diagonalOf(curves_)) {
    std::vector<Bounds> boxes;
    for (int k = 0; k < std::ssize(lines); ++k) {
      lineOf_.resize(lineOf_.size() + lines[k].path.size(), k);
      boxes.push_back(bounds(pointsOf(lines[k].path)));
      lines[k].diagonal = boxes.back().diagonal();
    }
    boxes_ = BoxTree(std::move(boxes));
  }

  void judge() {
    Lines candidates, open;
    std::vector<Lines> loops;
    double outlinePen = 0;
    for (int k = 0; k < std::ssize(lines_); ++k)
      if (lines_[k].width > 0 && lines_[k].means != Pen::Means::Nothing && !isMark(k))
        candidates.push_back(k);
      else if (lines_[k].closed)
        outlinePen = std::max(outlinePen, lines_[k].width);
    // An outline closes up, by one pen or by several. Channels lead somewhere.
    for (const Lines& piece : networksOf(candidates, true))
      if (closesUp(piece))
        loops.push_back(piece);
      else
        open.insert(open.end(), piece.begin(), piece.end());
    std::vector<Lines> networks;
    for (const Lines& network : networksOf(open, false))
      if (closesUp(network))
        outlinePen = std::max(outlinePen, widthOf(network));
      else
        networks.push_back(network);
    for (const Lines& loop : loops)
      if (isRing(loop))
        networks.push_back(loop);
      else
        outlinePen = std::max(outlinePen, widthOf(loop));
    for (const Lines& network : networks)
      if (lines_[network[0]].means == Pen::Means::Shape || widthOf(network) > boldRatio * outlinePen)
        for (const int k : network) makeChannel(k);
    for (const Lines& loop : loops)
      if (isFed(loop))
        for (const int k : loop) makeChannel(k);
    for (const int k : candidates) lines_[k].wide = lines_[k].width >= wideShare * size_;
  }

 private:
  static std::vector<Curve> curvesOf(const std::vector<DrawnLine>& lines) {
    std::vector<Curve> curves;
    for (const DrawnLine& line : lines) curves.insert(curves.end(), line.path.begin(), line.path.end());
    return curves;
  }

  double widthOf(const Lines& some) const {
    return lines_[std::ranges::max(some, {}, [&](int k) { return lines_[k].width; })].width;
  }

  bool isOn(const Point& point, int line, double reach) const {
    return index_.touches(point, reach, [&](int curve) { return lineOf_[curve] == line; });
  }

  /// A bold line on top of an outline, or a thin one across the end of a channel: both show where the inlet
  /// is.
  bool isMark(int k) const {
    const DrawnLine& line = lines_[k];
    const auto middleOf = [](const Curve& curve) {
      return 0.5 * (curve.points[curve.points.size() / 2] + curve.points[(curve.points.size() - 1) / 2]);
    };
    const auto onOutline = [&](const Point& point) {
      return index_.touches(point, 1e-3 * size_,
                            [&](int curve) { return lines_[lineOf_[curve]].width < 0.99 * line.width; });
    };
    const auto isItsChannel = [&](int curve) {
      const double width = lines_[lineOf_[curve]].width;
      return width > 2 * line.width && line.diagonal < 2.5 * width;
    };
    return std::ranges::all_of(line.path,
                               [&](const Curve& curve) {
                                 return onOutline(curve.points.front()) && onOutline(curve.points.back()) &&
                                        onOutline(middleOf(curve));
                               }) ||
           (line.path.size() == 1 && !line.closed &&
            index_.touches(middleOf(line.path[0]), 1e-3 * size_, isItsChannel));
  }

  /// Calls visit(line) for those that an open line crosses or ends on.
  template <class Visit>
  void forMet(const DrawnLine& line, Visit visit) const {
    for (const Point& end : endsOf(line))
      index_.search(end, std::max(2e-3 * size_, line.width / 2),
                    [&](const CurveIndex::Hit& hit) { visit(lineOf_[hit.curve]); });
    for (const Curve& curve : line.path)
      for (std::size_t k = 1; k < curve.points.size(); ++k) {
        const Point &from = curve.points[k - 1], &to = curve.points[k];
        index_.search(0.5 * (from + to), norm(to - from) / 2, [&](const CurveIndex::Hit& hit) {
          const std::vector<Point>& other = curves_[hit.curve].points;
          if (crosses(from, to, other[hit.segment - 1], other[hit.segment])) visit(lineOf_[hit.curve]);
        });
      }
  }

  std::vector<Lines> networksOf(const Lines& some, bool ofOneWidth) const {
    const std::set<int> members(some.begin(), some.end());
    DisjointSets sets(lines_.size());
    for (const int k : some)
      if (!lines_[k].closed)
        forMet(lines_[k], [&](int other) {
          if (members.contains(other) &&
              (!ofOneWidth || std::abs(lines_[other].width / lines_[k].width - 1) < 0.01))
            sets.join(k, other);
        });
    std::map<int, Lines> byRoot;
    for (const int k : members) byRoot[sets.find(k)].push_back(k);
    std::vector<Lines> networks;
    networks.reserve(byRoot.size());
    for (auto& entry : byRoot) networks.push_back(std::move(entry.second));
    return networks;
  }

  /// The small closed line, not of this network, in or on which a point lies; or -1.
  int wellAt(const Point& point, const Lines& network) const {
    int well = -1;
    boxes_.search(point, 1e-3 * size_, [&](int k) {
      if (lines_[k].closed && lines_[k].diagonal < size_ / 3 && !std::ranges::binary_search(network, k) &&
          (encloses(pointsOf(lines_[k].path), point) || isOn(point, k, 1e-3 * size_)))
        well = k;
    });
    return well;
  }

  /// Whether its widest lines lie around or in the regions that it closes, but for overshoots.
  bool closesUp(const Lines& network) const {
    const DrawnLine& first = lines_[network[0]];
    if (network.size() == 1 &&
        (first.closed || norm(endsOf(first)[1] - endsOf(first)[0]) < 0.03 * first.diagonal))
      return true;
    Sketch alone;
    std::set<int> wells{-1};
    for (const int k : network) {
      for (const Curve& curve : lines_[k].path) alone.add(curve);
      for (const Point& end : endsOf(lines_[k])) wells.insert(wellAt(end, network));
    }
    closeGaps(alone);
    if (alone.curves.empty()) return false;
    const double width = widthOf(network), diagonal = diagonalOf(alone.curves);
    std::vector<Cover::Area> areas;
    for (const Face& face : facesOf(alone.curves, {}, diagonal).faces) areas.push_back({{face.rings[0]}});
    if (areas.empty()) return false;
    const Cover cover(std::move(areas));
    double all = 0, stray = 0;
    for (const int k : network)
      for (const Curve& curve : lines_[k].width > 0.99 * width ? lines_[k].path : Path())
        for (std::size_t at = 1; at < curve.points.size(); ++at) {
          const Point step = curve.points[at] - curve.points[at - 1],
                      aside = 3e-3 * diagonal / norm(step) * Point{-step[1], step[0], 0};
          const int samples = 1 + static_cast<int>(200 * norm(step) / diagonal);
          all += norm(step);
          for (int n = 0; n < samples && norm(step) > 0; ++n)
            if (const Point point = curve.points[at - 1] + (n + 0.5) / samples * step;
                cover.at(point + aside).empty() && cover.at(point - aside).empty())
              stray += norm(step) / samples;
        }
    // An outline in a hairline may have its dimensions on it.
    const bool hairline =
        first.means != Pen::Means::Shape && width < hairShare * diagonal && wells.size() < 3;
    return stray < (hairline ? 0.4 : 0.08) * all;
  }

  /// Wide, and with nothing in it: a box with a body in it is a domain, however bold.
  bool isRing(const Lines& loop) const {
    std::vector<Curve> curves;
    for (const int k : loop) curves.insert(curves.end(), lines_[k].path.begin(), lines_[k].path.end());
    if (widthOf(loop) <
            wideShare * (lines_[loop[0]].means == Pen::Means::Shape ? 2 * diagonalOf(curves) : size_) ||
        lines_[loop[0]].means == Pen::Means::Little)
      return false;
    const Bounds box = bounds(pointsOf(curves));
    bool holds = false;
    boxes_.search(box.middle(), box.diagonal() / 2, [&](int k) {
      holds = holds || (lines_[k].closed && !std::ranges::binary_search(loop, k) &&
                        box.distance(boxes_.box(k).min) + box.distance(boxes_.box(k).max) == 0);
    });
    return !holds;
  }

  /// A loop on which two channels of about its width end, from outside, is a part of their way.
  bool isFed(const Lines& loop) const {
    const DrawnLine& line = lines_[loop[0]];
    int feeds = 0;
    boxes_.search(boxes_.box(loop[0]).middle(), line.diagonal, [&](int k) {
      if (!lines_[k].channel || lines_[k].closed || lines_[k].width > 3 * line.width) return;
      for (const Point& end : endsOf(lines_[k]))
        feeds += isOn(end, loop[0], 1e-3 * size_) && boxes_.box(loop[0]).distance(boxes_.box(k).middle()) > 0
                     ? 1
                     : 0;
    });
    return feeds > 1;
  }

  void makeChannel(int k) {
    DrawnLine& line = lines_[k];
    line.channel = true;
    for (const int end : {0, 1})
      if (const int well = line.closed ? -1 : wellAt(endsOf(line)[end], {k}); well >= 0)
        line.endsOnWell[end] = isOn(endsOf(line)[end], well, line.width / 4);
  }

  std::vector<DrawnLine>& lines_;
  std::vector<Curve> curves_;
  CurveIndex index_;
  double size_;
  std::vector<int> lineOf_;
  BoxTree boxes_;
};

}  // namespace

std::vector<DrawnLine> judgePens(const std::vector<Figure>& figures) {
  std::vector<DrawnLine> lines;
  for (const Figure& figure : figures)
    for (const Path& path : figure.paths) {
      DrawnLine& line =
          lines.emplace_back(DrawnLine{figure.placement(path), isClosed(path) || !figure.paint.empty()});
      if (!figure.pen) continue;
      line.width = figure.pen->width * figure.placement.scale();
      line.means = figure.pen->means;
    }
  if (std::ranges::any_of(lines, [](const DrawnLine& line) { return line.means != Pen::Means::Nothing; }))
    PenJudge(lines).judge();
  return lines;
}

}  // namespace savflow::reader
