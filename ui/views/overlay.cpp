#include "ui/views/overlay.hpp"

#include <QPainter>
#include <algorithm>

#include "solver/mesh/simplex.hpp"
#include "ui/common/strings.hpp"
#include "ui/common/widgets.hpp"
#include "ui/editing/shape_edits.hpp"
#include "ui/render/mesh_figures.hpp"
#include "ui/views/new_shapes.hpp"

namespace savflow {
namespace {

using Kind = Selection::Kind;

class Overlay {
 public:
  Overlay(QPainter& painter, const Stage& stage, const Theme& theme)
      : painter_(painter), stage_(stage), theme_(theme) {}

  void shapes() {
    // Bodies show in the mesh itself, unless it is that of an earlier drawing.
    const bool meshed = stage_.snapshot ? stage_.snapshot->setup->geometry == stage_.setup->geometry
                                        : stage_.mesh && stage_.dimension() == 3;
    for (const Stage::Outline& outline : stage_.outlines) {
      if (outline.owner == stage_.selection) continue;
      const Kind kind = outline.owner.kind;
      if (kind == Kind::Refinement ? stage_.showsRegions()
                                   : !meshed && (kind == Kind::Body || !stage_.shownMesh()))
        stroke(outline.lines,
               QPen(theme_.faintInk, 1, kind == Kind::Refinement ? Qt::DashLine : Qt::SolidLine),
               stage_.snapshot != nullptr);
    }
  }

  void selected() {
    const Shape* shape = stage_.draft ? &*stage_.draft : selectedShape(*stage_.setup, stage_.selection);
    if (!shape) return;
    const bool domain = stage_.selection.kind == Kind::Domain && stage_.tool == Tool::Select;
    if (stage_.draft) {
      const Figure lines = wireframeOf(*shape, stage_.depth());
      if (!domain && stage_.dimension() == 2 && shape->kind != ShapeKind::Line)
        fill(lines, withAlpha(theme_.accent, 70));
      stroke(lines, QPen(theme_.accent, 1.6), true);
    } else if (!domain) {
      for (const Stage::Outline& outline : stage_.outlines)
        if (outline.owner == stage_.selection) stroke(outline.lines, QPen(theme_.accent, 1.6), false);
    }
    if (stage_.tool != Tool::Select) return;
    for (const Handle& each : stage_.handles(*shape)) handle(each);
  }

  void preview(const Shape& shape) {
    if (shape.smooth || shape.kind == ShapeKind::Channel)
      stroke(wireframeOf(shape, stage_.depth()), QPen(theme_.accent, 1, Qt::DotLine), true);
  }

  void sliceFrame() {
    Figure frame = Figure::ofLines();
    const auto corners = stage_.sliceCorners();
    for (int k = 0; k < 4; ++k) frame.addLine(corners[k], corners[(k + 1) % 4]);
    if (!stage_.snapshot) fill(frame, withAlpha(theme_.accent, 25));
    stroke(frame, QPen(withAlpha(theme_.accent, 170), 1), false);
    painter_.setPen(QPen(theme_.accent, 1.4));
    painter_.setBrush(theme_.background);
    for (const Point& corner : corners) painter_.drawEllipse(stage_.toView(corner), 3.5, 3.5);
  }

  void probes() {
    for (Selection probe{Kind::Probe, 0}; exists(*stage_.setup, probe); ++probe.index) {
      const Probe& own = stage_.setup->probes[probe.index];
      const bool chosen = probe == stage_.selection;
      const QPointF at = stage_.toView(chosen ? stage_.draftProbe.value_or(own.at) : own.at);
      painter_.setPen(QPen(QColor(0x20242a), 1));
      painter_.setBrush(chosen ? theme_.accent : QColor(Qt::white));
      const double size = chosen ? 5.5 : 3.8;
      painter_.drawPolygon(QPolygonF{at + QPointF(size, 0), at + QPointF(0, size), at - QPointF(size, 0),
                                     at - QPointF(0, size)});
      if (chosen && !stage_.draftProbe && view().contains(at))
        paintTag(painter_, at - QPointF(0, 20), toQt(own.name), view(), theme_);
    }
  }

  void needles() {
    painter_.setPen(QPen(Qt::white, 1.2));
    painter_.setBrush(QColor(0xe64980));
    for (const Point& needle : stage_.setup->dye.needles)
      painter_.drawEllipse(stage_.toView(needle), 3.5, 3.5);
  }

  /// An open chain of points, as a polygon in the making or the line of a line plot.
  void chain(const std::vector<Point>& points, double lift) {
    Figure lines = Figure::ofLines();
    const Point up{0, 0, lift};
    for (std::size_t i = 1; i < points.size(); ++i) lines.addLine(points[i - 1] + up, points[i] + up);
    stroke(lines, QPen(theme_.accent, 1.6), true);
    painter_.setPen(QPen(theme_.background, 1));
    painter_.setBrush(theme_.accent);
    for (const Point& point : points) {
      const double radius = &point == points.data() ? 4.5 : 3;
      painter_.drawEllipse(stage_.toView(point + up), radius, radius);
    }
  }

 private:
  QRectF view() const { return {{0, 0}, stage_.size}; }

  /// A halo keeps the line visible on any colour.
  void stroke(const Figure& lines, const QPen& pen, bool halo) {
    QList<QLineF> segments;
    for (std::size_t i = 0; i < lines.points.size(); i += 2)
      segments << QLineF(stage_.toView(lines.points[i]), stage_.toView(lines.points[i + 1]));
    for (const QPen& each :
         {halo ? QPen(withAlpha(theme_.background, 200), pen.widthF() + 1.2) : QPen(Qt::NoPen), pen}) {
      painter_.setPen(each);
      for (const QLineF& segment : segments) painter_.drawLine(segment);
    }
  }

  void fill(const Figure& loop, const QColor& colour) {
    QPolygonF polygon;
    for (const Point& point : loop.points) polygon << stage_.toView(point);
    painter_.setPen(Qt::NoPen);
    painter_.setBrush(colour);
    painter_.drawPolygon(polygon);
  }

  void handle(const Handle& which) {
    const QPointF at = stage_.toView(which.at);
    painter_.setPen(QPen(theme_.accent, 1.3));
    painter_.setBrush(Qt::white);
    if (which.role == Handle::Role::NewCorner) return painter_.drawEllipse(at, 2.5, 2.5);
    if (which.role != Handle::Role::Turn) return painter_.drawRect(QRectF(at - QPointF(3, 3), QSizeF(6, 6)));
    painter_.drawEllipse(at, 7, 7);
    painter_.drawArc(QRectF(at - QPointF(3.5, 3.5), QSizeF(7, 7)), 0, -270 * 16);
    painter_.drawPolyline(
        QPolygonF{at + QPointF(-1.2, -5.2), at + QPointF(0.8, -3.5), at + QPointF(-1.2, -1.6)});
  }

  QPainter& painter_;
  const Stage& stage_;
  const Theme& theme_;
};

}  // namespace

std::vector<Stage::Label> boundaryLabels(const Stage& stage, const QFontMetrics& metrics) {
  if (stage.snapshot || !stage.mesh || stage.dimension() == 3) return {};
  const QRectF view({0, 0}, stage.size);
  const Mesh& mesh = *stage.mesh;
  std::vector<Stage::Label> labels;
  for (const Patch& patch : mesh.patches) {
    if (patch.facets.empty() || mesh.patches.size() > 24 || liesOnAxis(mesh, patch)) continue;
    const Point middle = centroid(mesh, patch);
    const auto node = [&](const Facet& facet) { return sideNodes(2, facet.side)[2]; };
    const auto place = [&](const Facet& facet) { return mesh.nodes[mesh.cell(facet.cell)[node(facet)]]; };
    const bool body = isBody(*stage.setup, mesh, patch);
    const Facet facet = std::ranges::min(patch.facets, {}, [&](const Facet& each) {
      return body ? -place(each)[1] : norm(place(each) - middle);
    });
    const Point normal =
        CellMap(mesh, facet.cell, Basis(2, referenceNode(2, node(facet)))).sideNormal(facet.side);
    const Point away = body ? Point{0, 1, 0} : (1 / norm(normal)) * normal;
    const QString name = metrics.elidedText(toQt(patch.name), Qt::ElideRight, 140);
    QRectF box(0, 0, metrics.horizontalAdvance(name) + 12, metrics.height() + 4);
    const QPointF on = stage.toView(body ? Point{middle[0], place(facet)[1], 0} : place(facet));
    const QPointF step(away[0] * (box.width() / 2 + 8), -away[1] * (box.height() / 2 + 8));
    box.moveCenter(on + step);
    if (!view.contains(box)) box.moveCenter(on - step);
    if (!view.contains(box) || !view.contains(on) ||
        std::ranges::any_of(labels, [&](const Stage::Label& other) { return other.box.intersects(box); }))
      continue;
    labels.push_back({patch.name, name, box});
  }
  return labels;
}

void paintOverlay(QPainter& painter, const Stage& stage, const Theme& theme,
                  const std::optional<Point>& nextCorner) {
  Overlay overlay(painter, stage, theme);
  overlay.shapes();
  if (stage.showsSlice() && !stage.facesSlice) overlay.sliceFrame();
  for (const Stage::Label& label : stage.labels)
    paintTag(painter, label.box.center(), label.text, QRectF({0, 0}, stage.size), theme);
  if (stage.line) overlay.chain({stage.line->front(), stage.line->back()}, 0);
  if (stage.seeds && stage.tool == Tool::Seeds) overlay.chain({stage.seeds->front(), stage.seeds->back()}, 0);
  overlay.needles();
  overlay.probes();
  overlay.selected();
  std::vector<Point> corners = stage.corners;
  if (nextCorner) corners.push_back(*nextCorner);
  if (corners.size() > 1) overlay.preview(shapeThrough(stage, corners));
  overlay.chain(corners, stage.depth());
}

}  // namespace savflow
