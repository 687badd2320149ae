// A 3D flow, seen through the near walls of its container.
#include <algorithm>

#include "solver/case/queries.hpp"
#include "ui/common/theme.hpp"
#include "ui/render/flow_lines.hpp"
#include "ui/render/gl_renderer.hpp"
#include "ui/render/mesh_figures.hpp"
#include "ui/render/scene.hpp"
#include "ui/render/volume.hpp"

namespace savflow {
namespace {

std::shared_ptr<const Figure> shared(Figure figure) {
  return std::make_shared<const Figure>(std::move(figure));
}

QColor mixed(const QColor& a, const QColor& b, double share) {
  return {qRound(std::lerp(a.red(), b.red(), share)), qRound(std::lerp(a.green(), b.green(), share)),
          qRound(std::lerp(a.blue(), b.blue(), share))};
}

/// The length of a pixel, in steps, so that not every turn of the wheel calls for new arrows and tubes.
double pixelOf(const SceneRequest& request) {
  return std::exp2(std::round(-2 * std::log2(request.camera.pixelsPerUnit(request.sizes.front()))) / 2);
}

class SolidDrawing : public MeshDrawing {
 public:
  explicit SolidDrawing(const Mesh& mesh)
      : mesh_(mesh), box_(bounds(mesh)), creases_(shared(creasesOf(mesh))) {}

  std::vector<QImage> draw(const SceneRequest& request, const std::vector<ColouredField>& fields,
                           const VelocityField* velocity, const RendererSource& renderer) override {
    const auto content = [](const SceneRequest& r) {
      const bool scaled = std::ranges::any_of(r.views, [](const ViewSettings& view) {
        return view.arrows || view.streamlines || view.sliceStreamlines;
      });
      return std::tuple(r.setup, r.snapshot, r.views, r.slice, r.seeds, r.dark, r.picked,
                        r.snapshot ? std::string() : r.hovered,
                        r.snapshot ? Point{} : r.camera.towardsViewer(), scaled ? pixelOf(r) : 0);
    };
    if (faces_.empty()) findFaces(*request.setup);
    if (layers_.empty() || content(request) != content(last_) || (request.fine && !last_.fine)) {
      layers_ =
          velocity ? flowLayers(request, fields, *velocity) : std::vector<Layers>(1, meshLayers(request));
      last_ = request;
    }
    std::vector<QImage> images;
    for (std::size_t i = 0; i < layers_.size(); ++i)
      images.push_back(drawLayers(layers_[i], request, i, box_, renderer));
    return images;
  }

 private:
  using Layers = std::vector<Layer>;
  struct Face {
    std::string name;
    bool body;
    Tessellation surface;
    std::shared_ptr<const Figure> edges;
  };

  void findFaces(const Case& setup) {
    for (const Patch& patch : mesh_.patches) {
      const bool body = isBody(setup, mesh_, patch);
      const bool few = patch.facets.size() < 1000;
      faces_.push_back({patch.name, body, Tessellation(mesh_, patch.facets, body && few ? 4 : 2),
                        shared(edgesOf(mesh_, patch.facets))});
      hasBody_ = hasBody_ || body;
    }
  }

  /// Around the bodies, where streamlines tell most.
  Bounds seedBox() const {
    if (!hasBody_) return box_;
    Bounds around{box_.max, box_.min};
    for (const Face& face : faces_)
      for (const Point& point : face.surface.figure()->points)
        for (int k = 0; k < 3 && face.body; ++k) {
          around.min[k] = std::min(around.min[k], point[k]);
          around.max[k] = std::max(around.max[k], point[k]);
        }
    const Point margin = 0.3 * (around.max - around.min);
    return {around.min - margin, around.max + margin};
  }

  Layers meshLayers(const SceneRequest& request) const {
    const Theme theme(request.dark);
    Layers layers{{.figure = creases_, .colour = theme.ink, .lineWidth = 1.5}};
    for (const Face& face : faces_) {
      const BoundaryLook look = boundaryLook(*request.setup, face.name);
      const bool picked = request.picks(face.name), wall = look == BoundaryLook::Wall;
      const QColor colour = picked ? theme.accent : boundaryColour(look, request.dark);
      const QColor pale = face.body ? theme.solid : theme.fluid;
      const QColor own = wall && !picked ? pale : mixed(pale, colour, 0.5);
      const QColor fill = face.name == request.hovered ? mixed(own, theme.accent, 0.25) : own;
      // With nothing inside to be seen, the domain is a solid object.
      layers.push_back({.figure = face.surface.figure(), .colour = fill, .frontOnly = hasBody_});
      const QColor line = wall && !picked ? mixed(fill, theme.ink, 0.3) : colour;
      // Near walls are left open to the eye. Openings stay in sight as a net.
      if (!hasBody_ || face.body || picked || isOpening(boundaryOf(*request.setup, face.name).type))
        layers.push_back({.figure = face.edges, .colour = line});
      else
        layers.push_back(
            {.figure = shared(edgesOf(mesh_, face.surface.facing(request.camera.towardsViewer()))),
             .colour = line});
    }
    return layers;
  }

  void addFaces(Layers& layers, const SceneRequest& request, const ViewSettings& view,
                const ColouredField& field) const {
    const Theme theme(request.dark);
    Layers veils;
    for (const Face& face : faces_) {
      const bool wall = boundaryOf(*request.setup, face.name).type == BoundaryType::Wall;
      const bool onWalls = kindOf(field.quantity).onWalls;
      const bool carries = hasBody_ ? face.body : wall || (!view.slice && !onWalls);
      if (request.picks(face.name) && !face.body)
        layers.push_back({.figure = face.edges, .colour = theme.accent});
      else if (view.meshLines && face.body)
        layers.push_back({.figure = face.edges, .colour = QColor(0x3d444d)});
      if ((view.surfaces || onWalls) && carries)
        layers.push_back({.figure = face.surface.figure(),
                          .shades = field.shades(face.surface.sample(mesh_, *field.values)),
                          .map = field.map,
                          .contours = view.contours,
                          .frontOnly = !onWalls});
      else if (face.body)
        layers.push_back({.figure = face.surface.figure(), .colour = theme.solid, .frontOnly = true});
      else if (wall)
        veils.push_back(
            {.figure = face.surface.figure(), .colour = theme.solid, .frontOnly = true, .opacity = 0.22});
    }
    layers.insert(layers.end(), veils.begin(), veils.end());
  }

  Section vortices(const VelocityField& velocity, double share, const Volume::Fields& carried) {
    if (samples_.empty()) samples_ = sampleNodes(mesh_, regionOfInterest(*velocity.snapshot.setup, mesh_));
    const std::vector<double> q = nodalValues(velocity.snapshot, Quantity::QCriterion);
    // In a flow without vortices, the floor keeps round-off from being drawn.
    const double floor = 0.1 * std::pow(velocity.topSpeed / box_.diagonal(), 2);
    const double level = 0.8 * valueExceededOn(share, q, samples_);
    return volume_->isosurface(q, std::max(floor, level), carried);
  }

  std::vector<Layers> flowLayers(const SceneRequest& request, const std::vector<ColouredField>& fields,
                                 const VelocityField& velocity) {
    const Theme theme(request.dark);
    const auto wanted = [&](bool ViewSettings::*part) { return std::ranges::any_of(request.views, part); };
    if (!volume_) volume_ = std::make_unique<Volume>(mesh_);
    Volume::Fields carried;
    for (const ColouredField& field : fields) carried.push_back(field.values.get());

    const int axis = request.slice.axis;
    const double size = box_.diagonal();
    Slice slice = request.slice;  // A hair inside, where a plane on a wall would cut nothing.
    slice.position = std::clamp(slice.position, box_.min[axis] + 1e-6 * size, box_.max[axis] - 1e-6 * size);

    Section cut;
    std::shared_ptr<const Figure> arrowLines, sliceLines, tracers;
    Section streamlines;
    const bool inPlane = wanted(&ViewSettings::arrows) || wanted(&ViewSettings::sliceStreamlines);
    if (wanted(&ViewSettings::slice) || inPlane) cut = volume_->slice(slice, carried);
    if (cut.figure && sliceFigure_ && cut.figure->points == sliceFigure_->points) cut.figure = sliceFigure_;
    if (cut.figure != sliceFigure_) {
      sliceEdges_.reset();
      smoothSlice_.reset();
    }
    sliceFigure_ = cut.figure;
    if (request.fine && cut.figure && cut.figure->indices.size() < 60000) {
      if (!smoothSlice_) smoothSlice_.emplace(*cut.figure, velocity.locator);
      cut = smoothSlice_->section(mesh_, cut, carried);
    }
    if (wanted(&ViewSettings::meshLines) && !sliceEdges_) sliceEdges_ = shared(edgesOn(mesh_, slice));
    if (inPlane && !cut.figure->points.empty()) {
      const Bounds extent = bounds(cut.figure->points),
                   region{onPlane(slice, extent.min), onPlane(slice, extent.max)};
      const VelocityField flat = withinPlane(velocity, slice, region);
      const double pixel = std::max(pixelOf(request), region.diagonal() / 2000);
      if (wanted(&ViewSettings::arrows))
        arrowLines = shared(inSpace(slice, arrows(flat, region, 20 * pixel)));
      if (wanted(&ViewSettings::sliceStreamlines))
        sliceLines = shared(inSpace(slice, evenStreamlines(flat, region, 13 * pixel)));
    }
    if (wanted(&ViewSettings::streamlines)) {
      const std::vector<Point> seeds =
          request.seeds ? seedsAlong(*request.seeds) : seedsIn(velocity, seedBox());
      const double reach = 1.5 * regionOfInterest(*request.setup, mesh_).diagonal();
      streamlines = tubes(seededStreamlines(velocity, seeds, reach), 1.6 * pixelOf(request), mesh_,
                          velocity.locator, carried);
    }
    if (wanted(&ViewSettings::tracers))
      tracers = shared(tracers_.advance(request.snapshot, velocity, box_, 500, size / 60));

    std::vector<Layers> all;
    for (std::size_t i = 0; i < fields.size(); ++i) {
      const ViewSettings& view = request.views[i];
      const ColouredField& field = fields[i];
      Layers& layers = all.emplace_back(Layers{{.figure = creases_, .colour = theme.faintInk}});
      if (kindOf(field.quantity).onWalls) {
        addFaces(layers, request, view, field);
        continue;
      }
      if (view.slice) {
        layers.push_back({.figure = cut.figure,
                          .shades = field.shades(cut.values[i]),
                          .map = field.map,
                          .contours = view.contours});
        if (view.meshLines) layers.push_back({.figure = sliceEdges_, .colour = QColor(0x3d444d)});
      }
      if (view.vortices) {
        const Section surface = vortices(velocity, view.vortexShare, {carried[i]});
        layers.push_back(
            {.figure = surface.figure, .shades = field.shades(surface.values[0]), .map = field.map});
      }
      const QColor ink = view.slice ? inkOn(field.map) : theme.ink;
      if (view.arrows && arrowLines) layers.push_back({.figure = arrowLines, .colour = ink});
      if (view.sliceStreamlines && sliceLines) layers.push_back({.figure = sliceLines, .colour = ink});
      if (view.streamlines)
        layers.push_back(
            {.figure = streamlines.figure, .shades = field.shades(streamlines.values[i]), .map = field.map});
      // These lie before the slice in places and before the background in others.
      if (view.tracers) layers.push_back({.figure = tracers, .colour = QColor(0xe64980), .lineWidth = 2});
      addFaces(layers, request, view, field);
    }
    return all;
  }

  const Mesh& mesh_;
  Bounds box_;
  std::shared_ptr<const Figure> creases_, sliceFigure_, sliceEdges_;
  std::vector<Face> faces_;
  bool hasBody_ = false;
  std::unique_ptr<Volume> volume_;
  std::optional<SmoothSection> smoothSlice_;
  std::vector<int> samples_;
  Tracers tracers_;
  SceneRequest last_;
  std::vector<Layers> layers_;  ///< By view. Those of a flow outlast a turn of the camera.
};

}  // namespace

QImage drawLayers(const std::vector<Layer>& layers, const SceneRequest& request, std::size_t view,
                  const Bounds& box, const RendererSource& renderer) {
  // A still picture is drawn at twice the size, which smooths its edges.
  const QSize pixels = request.pixels(view);
  const int samples = request.fine && std::max(pixels.width(), pixels.height()) <= 2048 ? 2 : 1;
  QImage image = renderer()
                     .draw(layers, {request.camera, box, pixels * samples, request.pixelRatio * samples,
                                    Theme(request.dark).background, static_cast<int>(view)})
                     .scaled(pixels, Qt::IgnoreAspectRatio, Qt::SmoothTransformation);
  image.setDevicePixelRatio(request.pixelRatio);
  return image;
}

std::unique_ptr<MeshDrawing> solidDrawing(const Mesh& mesh) {
  return std::make_unique<SolidDrawing>(mesh);
}

}  // namespace savflow
