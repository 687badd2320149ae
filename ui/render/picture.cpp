#include "ui/render/picture.hpp"

#include <QFont>
#include <QPainter>

#include "solver/case/queries.hpp"
#include "ui/common/numbers.hpp"
#include "ui/common/quantities.hpp"
#include "ui/common/theme.hpp"
#include "ui/render/annotations.hpp"
#include "ui/render/mesh_figures.hpp"
#include "ui/render/render_thread.hpp"
#include "ui/render/tiling.hpp"

namespace savflow {
namespace {

constexpr int titleHeight = 26;

void annotate(QPainter& painter, const QRectF& tile, const ScenePictures& pictures, std::size_t view) {
  const SceneRequest& request = pictures.request;
  const Theme theme(request.dark);
  const QRectF title(tile.left() + 8, tile.top() + 4, tile.width() - 16, titleHeight - 4);
  if (request.snapshot) {
    const ColouredField& field = pictures.fields[view];
    QString text = quantityName(field.quantity) + ' ' + quantitySymbol(field.quantity);
    if (view == 0 && !solvesSteady(*request.setup)) text += ",  " + momentText(request.snapshot->time, false);
    painter.setPen(theme.ink);
    painter.drawText(title, Qt::AlignVCenter | Qt::TextDontClip, text);
    paintScaleBar(painter,
                  title.adjusted(painter.fontMetrics().horizontalAdvance(text) + 12, 0, -colourBarWidth, 0),
                  request.camera.pixelsPerUnit(request.sizes[view]), theme);
    paintColourBar(painter,
                   QRectF(tile.right() - colourBarWidth, tile.top() + 4, colourBarWidth, tile.height() - 4),
                   field, theme);
  } else {
    paintLegend(painter, title, *request.setup, *request.mesh, theme);
  }
  if (request.mesh->dimension == 2 && !request.revolved) return;
  const QPointF corner(tile.left(), tile.top() + titleHeight - 6);
  painter.translate(corner);
  paintAxisMarker(painter, request.camera, theme);
  painter.translate(-corner);
}

}  // namespace

QImage PictureSeries::draw(const std::vector<std::shared_ptr<const Snapshot>>& snapshots) const {
  QImage image(size, QImage::Format_RGB32);
  if (image.isNull() || snapshots.empty() || setup.views.empty())
    throw std::runtime_error("There is nothing to draw at this size.");
  image.fill(Theme(setup.dark).background);
  const Bounds section = shownBounds(*snapshots.front()->mesh),
               box = setup.revolved ? revolvedBounds(section) : section;
  const bool hasFlow = !snapshots.front()->velocity.empty();
  const FigureSize figure{size, setup.textPixels};
  SceneRequest request{
      .views = setup.views,
      .camera = setup.camera
                    ? *setup.camera
                    : Camera::showing(snapshots.front()->setup ? regionOfInterest(*snapshots.front()->setup,
                                                                                  *snapshots.front()->mesh)
                                                               : box),
      .slice = setup.slice.value_or(Slice::through(box)),
      .seeds = setup.seeds,
      .pixelRatio = figure.magnification(),
      .dark = setup.dark,
      .fine = true,
      .revolved = setup.revolved};
  const QSize trim = setup.annotated ? QSize(hasFlow ? colourBarWidth : 0, titleHeight) : QSize(0, 0);
  const int perSnapshot = hasFlow ? static_cast<int>(setup.views.size()) : 1;
  const QSizeF content(request.camera.width, request.camera.height);
  std::vector<QRect> places = tiles(perSnapshot * static_cast<int>(snapshots.size()),
                                    {{0, 0}, figure.room().toSize()}, content, trim, snapshots.size() > 1);
  // Tiles shrink to a domain that they show whole, so that titles and colour bars stay close to it.
  if (setup.annotated && (box.sides()[2] > 0 || content.width() >= 0.9 * box.sides()[0]))
    for (QRect& place : places) {
      const QPoint middle = place.center();
      place.setSize(place.size().boundedTo(
          (request.camera.pixelsPerUnit(place.size() - trim) * content).toSize().expandedTo({150, 70}) +
          QSize(8, 8) + trim));
      place.moveCenter(middle);
    }

  QPainter painter(&image);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.scale(request.pixelRatio, request.pixelRatio);
  QFont font;
  font.setPixelSize(FigureSize::textHeight);
  painter.setFont(font);
  int place = 0;
  for (const auto& snapshot : snapshots) {
    request.setup = snapshot->setup ? snapshot->setup : std::make_shared<const Case>();
    request.mesh = snapshot->mesh;
    request.snapshot = hasFlow ? snapshot : nullptr;
    request.sizes.clear();
    for (int view = 0; view < perSnapshot; ++view)
      request.sizes.push_back((places[place + view].size() - trim).expandedTo({1, 1}));
    const ScenePictures pictures = waitForDrawing([&] { return scene(request); });
    if (!pictures.error.isEmpty()) throw std::runtime_error(pictures.error.toStdString());
    for (std::size_t view = 0; view < pictures.images.size(); ++view, ++place) {
      painter.drawImage(places[place].topLeft() + QPoint(0, trim.height()), pictures.images[view]);
      if (setup.annotated) annotate(painter, places[place], pictures, view);
    }
  }
  return image;
}

}  // namespace savflow
