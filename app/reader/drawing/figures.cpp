#include <algorithm>

#include "app/reader/drawing/pen_judge.hpp"
#include "solver/base/text.hpp"

namespace savflow::reader {
namespace {

std::string widthsText(const std::multiset<double>& widths) {
  const std::string least = roundedText(*widths.begin(), 3), most = roundedText(*widths.rbegin(), 3);
  return (widths.size() == 1 ? "A line" : std::to_string(widths.size()) + " lines") + " of width " + least +
         (least == most ? "" : " to " + most) + (widths.size() == 1 ? " is" : " are");
}

/// A flat end on a round well would touch it in one point only.
void reachIntoWells(Path& path, Pen& pen, const DrawnLine& line) {
  for (const int end : {0, 1}) {
    const std::vector<Point> points = (end == 0 ? reversed({path.front()})[0] : path.back()).points;
    const Point heading = points.back() - points[points.size() - 2];
    if (!line.endsOnWell[end] || norm(heading) == 0) continue;
    const Curve piece{Curve::Kind::Line,
                      {points.back(), points.back() + pen.width / 2 / norm(heading) * heading}};
    path.insert(end == 0 ? path.begin() : path.end(), end == 0 ? reversed({piece})[0] : piece);
    if (pen.tapers.empty()) continue;
    const double width = end == 0 ? pen.tapers.front()[0] : pen.tapers.back()[1];
    pen.tapers.insert(end == 0 ? pen.tapers.begin() : pen.tapers.end(), {width, width});
  }
}

void addChannel(Path path, const Figure& figure, const DrawnLine& line, Sketch& sketch) {
  Pen pen = *figure.pen;
  reachIntoWells(path, pen, line);
  for (Path& piece : strokePieces(path, pen))
    sketch.add(Figure{.paths = {std::move(piece)},
                      .placement = figure.placement,
                      .layer = figure.layer,
                      .paint = "stroke",
                      .kind = line.closed ? Figure::Kind::ClosedStroke : Figure::Kind::OpenStroke});
}

}  // namespace

void addFigures(std::vector<Figure> figures, Sketch& sketch) {
  thinOut(figures);
  const std::vector<DrawnLine> lines = judgePens(figures);
  std::multiset<double> channels, outlines;
  auto next = lines.begin();
  for (Figure& figure : figures) {
    for (Path& path : std::exchange(figure.paths, {})) {
      const DrawnLine& line = *next++;
      if (line.channel || line.wide || line.means == Pen::Means::Shape)
        (line.channel ? channels : outlines).insert(line.width);
      if (line.channel)
        addChannel(std::move(path), figure, line, sketch);
      else
        figure.paths.push_back(std::move(path));
    }
    sketch.add(std::move(figure));
  }
  if (!channels.empty())
    sketch.warnings.push_back(
        widthsText(channels) +
        " taken at that width, as channels are drawn. Draw an outline with a thin, closed line.");
  if (!outlines.empty())
    sketch.warnings.push_back(
        widthsText(outlines) +
        " taken as an outline, without that width. Draw such a channel by its two walls.");
}

}  // namespace savflow::reader
