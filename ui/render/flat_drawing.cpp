// A 2D flow: VTK colours the field, and QPainter, which smooths lines cheaply, draws what lies on it.
#include <QPainter>
#include <QPainterPath>
#include <algorithm>

#include "ui/common/theme.hpp"
#include "ui/render/flow_lines.hpp"
#include "ui/render/gl_renderer.hpp"
#include "ui/render/mesh_figures.hpp"
#include "ui/render/scene.hpp"

namespace savflow {
namespace {

void stroke(QPainter& painter, const Figure& lines, const SceneRequest& request, const QColor& colour,
            double width) {
  const QRectF visible = QRectF({0, 0}, request.size).adjusted(-8, -8, 8, 8);
  painter.setPen(QPen(colour, width, Qt::SolidLine, width > 1.5 ? Qt::RoundCap : Qt::FlatCap));
  for (std::size_t i = 0; i < lines.points.size(); i += 2) {
    const QPointF from = request.camera.toView(lines.points[i], request.size);
    const QPointF to = request.camera.toView(lines.points[i + 1], request.size);
    if (visible.intersects(QRectF(from, to).normalized().adjusted(-1, -1, 1, 1))) painter.drawLine(from, to);
  }
}

/// The width of a thin line. One of a single device pixel is drawn several times faster.
double hairline(const SceneRequest& request) {
  return request.fine ? 1 : 1 / request.pixelRatio;
}

QImage blankImage(const SceneRequest& request, const QColor& colour) {
  QImage image(request.pixels(), QImage::Format_ARGB32_Premultiplied);
  if (image.isNull()) throw std::bad_alloc();
  image.setDevicePixelRatio(request.pixelRatio);
  image.fill(colour);
  return image;
}

class FlatDrawing : public MeshDrawing {
 public:
  explicit FlatDrawing(const Mesh& mesh) : mesh_(mesh), box_(bounds(mesh)) {
    for (const Patch& patch : mesh.patches) outlines_.push_back(outlineOf(mesh, patch));
  }

  std::vector<QImage> draw(const SceneRequest& request, const std::vector<ColouredField>& fields,
                           const VelocityField* velocity, const RendererSource& renderer) override {
    follow(request);
    if (!velocity) return {meshPicture(request)};
    const FlowFigures flow = flowFigures(request, *velocity);
    const Tessellation& cells = tessellation(request.fine);
    std::vector<QImage> images;
    for (std::size_t i = 0; i < fields.size(); ++i) {
      const ViewSettings& view = request.views[i];
      const Layer layer{.figure = cells.figure(),
                        .shades = fields[i].shades(cells.sample(mesh_, *fields[i].values)),
                        .map = fields[i].map,
                        .contours = view.contours};
      images.push_back(renderer().draw({layer}, {request.camera, box_, request.pixels(), request.pixelRatio,
                                                 Theme(request.dark).background, static_cast<int>(i)}));
      images.back().setDevicePixelRatio(request.pixelRatio);
      paintOverlays(images.back(), request, view, fields[i].map, flow);
    }
    return images;
  }

 private:
  struct FlowFigures {
    Figure arrows, streamlines, tracers;
  };

  /// Forgets what the request has put out of date.
  void follow(const SceneRequest& request) {
    const auto framing = [](const SceneRequest& r) { return std::tie(r.camera, r.size, r.pixelRatio); };
    const auto look = [](const SceneRequest& r) { return std::tie(r.setup, r.dark, r.pickedBoundary); };
    const bool moved = framing(request) != framing(last_);
    if (moved) {
      inView_ = cellsInView(mesh_, request.camera, request.size);
      meshLines_ = {};
    }
    if (moved || look(request) != look(last_) || !request.snapshot != !last_.snapshot) boundaries_ = {};
    last_ = request;
  }

  const Tessellation& tessellation(bool fine) {
    // Software rendering pays by the triangle.
    const double pixelsPerTriangle = fine ? 4 : 10, triangles = fine ? 200000 : 16000;
    const double affordable = std::sqrt(triangles / static_cast<double>(inView_.cells.size() + 1));
    const double wanted = std::max(2.0, std::ceil(inView_.largestPixels / pixelsPerTriangle));
    const int level = static_cast<int>(std::clamp(std::min(affordable, wanted), 1.0, 32.0));
    std::optional<Tessellation>& cells = tessellations_[fine ? 1 : 0];
    if (!cells || cells->level() != level || cells->facets() != inView_.cells)
      cells.emplace(mesh_, inView_.cells, level);
    return *cells;
  }

  FlowFigures flowFigures(const SceneRequest& request, const VelocityField& velocity) {
    const double pixel = 1 / request.camera.pixelsPerUnit(request.size);
    const Point low = request.camera.toWorld(QPointF(0, request.size.height()), request.size);
    const Point high = request.camera.toWorld(QPointF(request.size.width(), 0), request.size);
    Bounds region;
    for (int k = 0; k < 2; ++k) {
      region.min[k] = std::max(low[k], box_.min[k]);
      region.max[k] = std::min(high[k], box_.max[k]);
      if (region.min[k] >= region.max[k]) return {};
    }
    const double area = (region.max[0] - region.min[0]) * (region.max[1] - region.min[1]) / (pixel * pixel);
    const auto wanted = [&](bool ViewSettings::*overlay) {
      return std::ranges::any_of(request.views, overlay);
    };
    FlowFigures flow;
    if (wanted(&ViewSettings::arrows)) flow.arrows = arrows(velocity, region, 22 * pixel, {0, 0, 1});
    if (wanted(&ViewSettings::streamlines)) flow.streamlines = evenStreamlines(velocity, region, 13 * pixel);
    if (wanted(&ViewSettings::tracers))
      flow.tracers = tracers_.advance(request.snapshot, velocity, region,
                                      static_cast<int>(std::min(area / 160, 1500.0)), 9 * pixel);
    return flow;
  }

  void paintOverlays(QImage& image, const SceneRequest& request, const ViewSettings& view, ColourMap map,
                     const FlowFigures& flow) {
    QPainter painter(&image);
    painter.setRenderHint(QPainter::Antialiasing);
    const QColor ink = inkOn(map);
    if (view.meshLines) {
      QImage& lines = meshLines_.at(static_cast<std::size_t>(map));
      if (lines.isNull())
        paintEdges(lines = blankImage(request, Qt::transparent), request, withAlpha(ink, 90));
      painter.drawImage(0, 0, lines);
    }
    if (view.streamlines) stroke(painter, flow.streamlines, request, withAlpha(ink, 190), hairline(request));
    if (view.arrows) stroke(painter, flow.arrows, request, withAlpha(ink, 235), hairline(request));
    if (view.tracers) stroke(painter, flow.tracers, request, withAlpha(ink, 220), 1.5);
    painter.drawImage(0, 0, boundaries(request));
  }

  void paintEdges(QImage& image, const SceneRequest& request, const QColor& colour) const {
    QPainter painter(&image);
    painter.setRenderHint(QPainter::Antialiasing);
    const double width = (request.pixelRatio > 2 ? 0.5 : 1 / request.pixelRatio);
    stroke(painter, edgesOf(mesh_, inView_.cells), request, colour, width);
  }

  const QImage& boundaries(const SceneRequest& request) {
    if (!boundaries_.isNull()) return boundaries_;
    boundaries_ = blankImage(request, Qt::transparent);
    QPainter painter(&boundaries_);
    painter.setRenderHint(QPainter::Antialiasing);
    for (std::size_t i = 0; i < outlines_.size(); ++i) {
      const std::string& name = mesh_.patches[i].name;
      const BoundaryLook look = boundaryLook(*request.setup, name);
      const double width = (look == BoundaryLook::Wall ? 1.6 : 2.6) + (request.snapshot ? 0 : 0.8);
      // On a flow, a halo would hide a body's boundary layer.
      if (name == request.pickedBoundary &&
          !(request.snapshot && isBody(*request.setup, mesh_, mesh_.patches[i])))
        stroke(painter, outlines_[i], request, Theme(request.dark).accent, width + 3.5);
      stroke(painter, outlines_[i], request, boundaryColour(look, request.dark), width);
    }
    return boundaries_;
  }

  /// The boundary edges, joined into loops.
  QPainterPath fluidPath(const SceneRequest& request) const {
    std::multimap<Point, Point> next;
    for (const Figure& outline : outlines_)
      for (std::size_t i = 0; i < outline.points.size(); i += 2)
        next.emplace(outline.points[i], outline.points[i + 1]);
    QPainterPath path;
    while (!next.empty()) {
      path.moveTo(request.camera.toView(next.begin()->first, request.size));
      for (auto edge = next.begin(); edge != next.end();) {
        const Point end = next.extract(edge).mapped();
        path.lineTo(request.camera.toView(end, request.size));
        edge = next.find(end);
      }
    }
    return path;
  }

  QImage meshPicture(const SceneRequest& request) {
    const Theme theme(request.dark);
    QImage image = blankImage(request, theme.background);
    QPainter(&image).fillPath(fluidPath(request), theme.fluid);
    paintEdges(image, request, theme.meshLine);
    QPainter(&image).drawImage(0, 0, boundaries(request));
    return image;
  }

  const Mesh& mesh_;
  Bounds box_;
  std::vector<Figure> outlines_;  ///< By patch.
  SceneRequest last_;
  CellsInView inView_;
  std::array<std::optional<Tessellation>, 2> tessellations_;  ///< Quick and fine.
  std::array<QImage, 2> meshLines_;                           ///< By colour map.
  QImage boundaries_;
  Tracers tracers_;
};

}  // namespace

std::unique_ptr<MeshDrawing> flatDrawing(const Mesh& mesh) {
  return std::make_unique<FlatDrawing>(mesh);
}

}  // namespace savflow
