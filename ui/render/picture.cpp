#include "ui/render/picture.hpp"

#include <QFont>
#include <QPainter>
#include <future>

#include "solver/case/queries.hpp"
#include "ui/common/background.hpp"
#include "ui/common/numbers.hpp"
#include "ui/common/quantities.hpp"
#include "ui/common/theme.hpp"
#include "ui/render/annotations.hpp"

namespace savflow {
namespace {

using Snapshots = std::vector<std::shared_ptr<const Snapshot>>;

constexpr int titleHeight = 26;

void annotate(QPainter& painter, const QRectF& tile, const ScenePictures& pictures, std::size_t view) {
  const SceneRequest& request = pictures.request;
  const Theme theme(request.dark);
  const QRectF title(tile.left() + 12, tile.top() + 4, tile.width() - colourBarWidth - 24, titleHeight - 4);
  if (request.snapshot) {
    const ColouredField& field = pictures.fields[view];
    painter.setPen(theme.ink);
    painter.drawText(title, Qt::AlignCenter | Qt::TextDontClip,
                     QString("%1 %2,   %3")
                         .arg(quantityName(field.quantity), quantitySymbol(field.quantity),
                              momentText(request.snapshot->time,
                                         request.snapshot->setup && solvesSteady(*request.snapshot->setup))));
    paintColourBar(painter, QRectF(tile.right() - colourBarWidth, tile.top(), colourBarWidth, tile.height()),
                   field, theme);
  } else {
    paintLegend(painter, title, *request.setup, *request.mesh, theme);
  }
  if (request.mesh->dimension == 2) return;
  painter.translate(tile.topLeft());
  paintAxisMarker(painter, request.camera, theme);
  painter.translate(-tile.topLeft());
}

QImage compose(Scene& scene, const Snapshots& snapshots, QSize size, const PictureSetup& setup,
               const RendererSource& renderer) {
  QImage image(size, QImage::Format_RGB32);
  if (image.isNull() || snapshots.empty() || setup.views.empty())
    throw std::runtime_error("There is nothing to draw at this size.");
  image.fill(Theme(setup.dark).background);
  const Bounds box = bounds(*snapshots.front()->mesh);
  const bool hasFlow = !snapshots.front()->velocity.empty();
  SceneRequest request{.views = setup.views,
                       .camera = setup.camera.value_or(Camera::showing(box)),
                       .slice = setup.slice.value_or(Slice::through(box)),
                       // Text and lines keep their proportions in a large picture.
                       .pixelRatio = std::max(1.0, std::sqrt(size.width() / 1280.0 * size.height() / 720.0)),
                       .dark = setup.dark,
                       .fine = true};
  const QSizeF room = QSizeF(size) / request.pixelRatio;
  const QSizeF trim = setup.annotated ? QSizeF(hasFlow ? colourBarWidth : 0, titleHeight) : QSizeF(0, 0);
  const int count = static_cast<int>(snapshots.size() * (hasFlow ? setup.views.size() : 1));
  const Tiling tiling = bestTiling(count, room, {request.camera.width, request.camera.height}, trim);
  // Tiles shrink to what they show, so that titles and colour bars stay close to it.
  QSizeF tile(room.width() / tiling.columns, room.height() / tiling.rows);
  const double scale = request.camera.pixelsPerUnit(tile - trim);
  if (setup.annotated && request.camera.width >= 0.9 * (box.max[0] - box.min[0]))
    tile =
        tile.boundedTo(QSizeF(scale * request.camera.width + 16, scale * request.camera.height + 16) + trim);
  request.size = (tile - trim).toSize().expandedTo({1, 1});
  const QPointF corner((room.width() - tiling.columns * tile.width()) / 2,
                       (room.height() - tiling.rows * tile.height()) / 2);

  QPainter painter(&image);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.scale(request.pixelRatio, request.pixelRatio);
  QFont font;
  font.setPixelSize(13);
  painter.setFont(font);
  int place = 0;
  for (const auto& snapshot : snapshots) {
    request.setup = snapshot->setup ? snapshot->setup : std::make_shared<const Case>();
    request.mesh = snapshot->mesh;
    request.snapshot = hasFlow ? snapshot : nullptr;
    const ScenePictures pictures = scene.draw(request, renderer);
    if (!pictures.error.isEmpty()) throw std::runtime_error(pictures.error.toStdString());
    for (std::size_t view = 0; view < pictures.images.size(); ++view, ++place) {
      const int row = place / tiling.columns, column = place % tiling.columns;
      const QPointF at = corner + QPointF(column * tile.width(), row * tile.height());
      painter.drawImage(at + QPointF(0, trim.height()), pictures.images[view]);
      if (setup.annotated) annotate(painter, QRectF(at, tile), pictures, view);
    }
  }
  return image;
}

}  // namespace

PictureSeries::PictureSeries(QSize size, PictureSetup setup)
    : size_(size), setup_(std::move(setup)), scene_(std::make_shared<Scene>()) {
  prepareToWaitForDrawing();
}

QImage PictureSeries::draw(const Snapshots& snapshots) {
  const auto task = std::make_shared<std::packaged_task<QImage(const RendererSource&)>>(
      [&](const RendererSource& renderer) { return compose(*scene_, snapshots, size_, setup_, renderer); });
  std::future<QImage> image = task->get_future();
  postDrawing([task](const RendererSource& renderer) { (*task)(renderer); });
  return image.get();
}

QImage drawPicture(const Snapshots& snapshots, QSize size, const PictureSetup& setup) {
  try {
    return PictureSeries(size, setup).draw(snapshots);
  } catch (const std::exception&) {
    return {};
  }
}

void requestPicture(const Snapshots& snapshots, QSize size, const PictureSetup& setup, QObject* context,
                    std::function<void(const QImage&)> done) {
  postDrawing([=, context = QPointer(context), done = std::move(done)](const RendererSource& renderer) {
    QImage image;
    try {
      Scene scene;
      image = compose(scene, snapshots, size, setup, renderer);
    } catch (const std::exception& failure) {
      qWarning("%s", failure.what());
    }
    deliver(context, [done, image] { done(image); });
  });
}

}  // namespace savflow
