// A 2D flow, drawn without OpenGL.
#include <QPainter>
#include <QPainterPath>
#include <algorithm>
#include <map>

#include "solver/case/queries.hpp"
#include "ui/common/theme.hpp"
#include "ui/render/field_raster.hpp"
#include "ui/render/flow_lines.hpp"
#include "ui/render/mesh_figures.hpp"
#include "ui/render/scene.hpp"

namespace savflow {

namespace {

/// One view, which keeps what does not change with the flow.
class FlatView {
 public:
  FlatView(const Mesh& mesh, const std::vector<Figure>& outlines) : mesh_(mesh), outlines_(outlines) {}

  /// Forgets what the request has put out of date.
  void follow(const SceneRequest& request, std::size_t view) {
    const auto look = [](const SceneRequest& r) {
      return std::tuple(r.setup, r.dark, r.picked, r.hovered, !r.snapshot);
    };
    const bool moved = request.camera != request_.camera || request.sizes[view] != size_ ||
                       request.pixelRatio != request_.pixelRatio;
    if (moved) {
      raster_.reset();
      meshLines_.clear();
    }
    if (moved || look(request) != look(request_)) boundaries_ = {};
    request_ = request;
    size_ = request.sizes[view];
    pixels_ = request.pixels(view);
  }

  QImage meshPicture() {
    const Theme theme(request_.dark);
    QImage image = blankImage(theme.background);
    const QPainterPath fluid = fluidPath();
    QPainter(&image).fillPath(fluid, theme.fluid);
    // The mirror image is pale and bare, since it is the upper half that is drawn and meshed.
    if (mesh_.axisymmetric)
      QPainter(&image).fillPath(
          QTransform(1, 0, 0, -1, 0, 2 * request_.camera.toView({}, size_).y()).map(fluid),
          withAlpha(theme.fluid, 130));
    paintEdges(image, theme.meshLine, false);
    QPainter(&image).drawImage(0, 0, boundaries());
    return image;
  }

  QImage flowPicture(const ViewSettings& view, const ColouredField& field, const VelocityField& velocity,
                     const Bounds& box) {
    const double ratio = request_.pixelRatio;
    if (!raster_) raster_.emplace(mesh_, request_.camera, pixels_);
    QImage image = raster_->paint(
        field, Theme(request_.dark).background.rgb(), view.contours ? ratio : 0,
        view.texture ? raster_->flowTexture(velocity.snapshot.velocity, velocity.topSpeed, ratio)
                     : std::vector<float>());
    image.setDevicePixelRatio(ratio);
    QPainter painter(&image);
    painter.setRenderHint(QPainter::Antialiasing);
    const QColor ink = inkOn(field.map);
    if (view.meshLines) {
      QImage& lines = meshLines_[ink.rgb()];
      if (lines.isNull()) paintEdges(lines = blankImage(Qt::transparent), withAlpha(ink, 90), true);
      painter.drawImage(0, 0, lines);
    }
    paintFlowLines(painter, view, velocity, box, ink);
    painter.drawImage(0, 0, boundaries());
    painter.end();
    return image;
  }

 private:
  void stroke(QPainter& painter, const Figure& lines, const QColor& colour, double width,
              bool mirror = true) const {
    const QRectF visible = QRectF({0, 0}, size_).adjusted(-8, -8, 8, 8);
    painter.setPen(QPen(colour, width, Qt::SolidLine, width > 1.5 ? Qt::RoundCap : Qt::FlatCap));
    const auto line = [&](const Point& a, const Point& b) {
      const QPointF from = request_.camera.toView(a, size_), to = request_.camera.toView(b, size_);
      if (visible.intersects(QRectF(from, to).normalized().adjusted(-1, -1, 1, 1)))
        painter.drawLine(from, to);
    };
    for (std::size_t i = 0; i < lines.points.size(); i += 2) {
      line(lines.points[i], lines.points[i + 1]);
      if (mirror && mesh_.axisymmetric) line(acrossAxis(lines.points[i]), acrossAxis(lines.points[i + 1]));
    }
  }

  void strokeAxis(QPainter& painter, const Bounds& axis) const {
    const QPointF from = request_.camera.toView(axis.min, size_),
                  to = request_.camera.toView(axis.max, size_);
    painter.setPen(
        QPen(withAlpha(boundaryColour(BoundaryLook::Axis, request_.dark), request_.snapshot ? 150 : 255), 1,
             Qt::DashDotLine));
    painter.drawLine(QPointF(std::max(from.x(), 0.0), from.y()),
                     QPointF(std::min(to.x(), 1.0 * size_.width()), to.y()));
  }

  QImage blankImage(const QColor& colour) const {
    QImage image(pixels_, QImage::Format_ARGB32_Premultiplied);
    if (image.isNull()) throw std::bad_alloc();
    image.setDevicePixelRatio(request_.pixelRatio);
    image.fill(colour);
    return image;
  }

  void paintFlowLines(QPainter& painter, const ViewSettings& view, const VelocityField& velocity,
                      const Bounds& box, const QColor& ink) {
    const Camera& camera = request_.camera;
    const double pixel = 1 / camera.pixelsPerUnit(size_);
    const auto [low, high] = regionInView(mesh_, camera, size_);
    Bounds region;
    for (int k = 0; k < 2; ++k) {
      region.min[k] = std::max(low[k], box.min[k]);
      region.max[k] = std::min(high[k], box.max[k]);
      if (region.min[k] >= region.max[k]) return;
    }
    // A line of a single device pixel is drawn several times faster.
    const double hairline = request_.fine ? 1 : 1 / request_.pixelRatio;
    if (view.streamlines)
      stroke(painter, evenStreamlines(velocity, region, 13 * pixel), withAlpha(ink, 190), hairline);
    if (view.arrows) stroke(painter, arrows(velocity, region, 22 * pixel), withAlpha(ink, 235), hairline);
    if (!view.tracers) return;
    const int count =
        static_cast<int>(std::min(region.sides()[0] * region.sides()[1] / (160 * pixel * pixel), 1500.0));
    stroke(painter, tracers_.advance(request_.snapshot, velocity, region, count, 9 * pixel),
           withAlpha(ink, 220), 1.5);
  }

  void paintEdges(QImage& image, const QColor& colour, bool mirror) const {
    QPainter painter(&image);
    painter.setRenderHint(QPainter::Antialiasing);
    stroke(painter, edgesOf(mesh_, cellsInView(mesh_, request_.camera, size_)), colour,
           request_.pixelRatio > 2 ? 0.5 : 1 / request_.pixelRatio, mirror);
  }

  const QImage& boundaries() {
    if (!boundaries_.isNull()) return boundaries_;
    boundaries_ = blankImage(Qt::transparent);
    QPainter painter(&boundaries_);
    painter.setRenderHint(QPainter::Antialiasing);
    const Theme theme(request_.dark);
    for (std::size_t i = 0; i < outlines_.size(); ++i) {
      const std::string& name = mesh_.patches[i].name;
      const BoundaryLook look = boundaryLook(*request_.setup, mesh_, mesh_.patches[i]);
      if (look == BoundaryLook::Axis) {
        strokeAxis(painter, bounds(mesh_, mesh_.patches[i]));
        continue;
      }
      const double width = (look == BoundaryLook::Wall ? 1.6 : 2.6) + (request_.snapshot ? 0 : 0.8);
      // On a flow, a halo would hide a body's boundary layer.
      if ((request_.picks(name) || name == request_.hovered) &&
          !(request_.snapshot && isBody(*request_.setup, mesh_, mesh_.patches[i])))
        stroke(painter, outlines_[i],
               request_.picks(name) ? theme.accent : theme.accent.lighter(request_.dark ? 60 : 165),
               width + 3.5);
      stroke(painter, outlines_[i], boundaryColour(look, request_.dark), width);
    }
    return boundaries_;
  }

  /// The boundary edges, joined into loops.
  QPainterPath fluidPath() const {
    std::multimap<Point, Point> next;
    for (const Figure& outline : outlines_)
      for (std::size_t i = 0; i < outline.points.size(); i += 2)
        next.emplace(outline.points[i], outline.points[i + 1]);
    QPainterPath path;
    while (!next.empty()) {
      path.moveTo(request_.camera.toView(next.begin()->first, size_));
      for (auto edge = next.begin(); edge != next.end();) {
        const Point end = next.extract(edge).mapped();
        path.lineTo(request_.camera.toView(end, size_));
        edge = next.find(end);
      }
    }
    return path;
  }

  const Mesh& mesh_;
  const std::vector<Figure>& outlines_;
  SceneRequest request_;
  QSize size_, pixels_;
  std::optional<FieldRaster> raster_;
  std::map<QRgb, QImage> meshLines_;  ///< By ink.
  QImage boundaries_;
  Tracers tracers_;
};

class FlatDrawing : public MeshDrawing {
 public:
  explicit FlatDrawing(const Mesh& mesh) : mesh_(mesh), box_(bounds(mesh)) {
    for (const Patch& patch : mesh.patches) outlines_.push_back(outlineOf(mesh, patch));
  }

  std::vector<QImage> draw(const SceneRequest& request, const std::vector<ColouredField>& fields,
                           const VelocityField* velocity, const RendererSource& /*renderer*/) override {
    std::vector<QImage> images;
    for (std::size_t i = 0; i < (velocity ? fields.size() : 1); ++i) {
      FlatView& view = views_.try_emplace(i, mesh_, outlines_).first->second;
      view.follow(request, i);
      images.push_back(velocity ? view.flowPicture(request.views[i], fields[i], *velocity, box_)
                                : view.meshPicture());
    }
    return images;
  }

 private:
  const Mesh& mesh_;
  Bounds box_;
  std::vector<Figure> outlines_;  ///< By patch.
  std::map<std::size_t, FlatView> views_;
};

}  // namespace

std::unique_ptr<MeshDrawing> flatDrawing(const Mesh& mesh) {
  return std::make_unique<FlatDrawing>(mesh);
}

}  // namespace savflow
