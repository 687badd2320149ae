#include "ui/window/region_picker.hpp"

#include "ui/common/theme.hpp"

#include <QMouseEvent>
#include <QPainter>
#include <cmath>

namespace savflow {

RegionPicker::RegionPicker() {
  setObjectName("importRegions");
  setAccessibleName("Regions of the drawing");
  setToolTip("Click a region; with Ctrl, several. A double click takes a connected part. The wheel zooms.");
  setFocusPolicy(Qt::StrongFocus);
  setMouseTracking(true);
  setMinimumHeight(18 * fontMetrics().height());
}

void RegionPicker::setDrawing(const FlatDrawing& drawing) {
  for (const DrawnRegion& region : drawing.regions) {
    QPainterPath& path = paths_.emplace_back();
    for (const Path& loop : region.loops) {
      QPolygonF polygon;
      for (const Point& point : pointsOf(loop)) polygon << QPointF(point[0], point[1]);
      path.addPolygon(polygon);
      path.closeSubpath();
    }
    whole_ |= path.boundingRect();
  }
  shown_ = whole_;
  parts_ = {drawing.fluid};
  for (const DrawnLayer& layer : drawing.layers)
    parts_.insert(parts_.end(), layer.parts.begin(), layer.parts.end());
}

void RegionPicker::choose(std::vector<int> regions) {
  chosen_ = std::move(regions);
  std::ranges::sort(chosen_);
  picture_ = {};
  update();
}

void RegionPicker::pick(std::vector<int> regions) {
  choose(std::move(regions));
  if (changed) changed();
}

QTransform RegionPicker::placement() const {
  const double scale = 0.94 * std::min(width() / shown_.width(), height() / shown_.height());
  return QTransform()
      .translate(width() / 2.0, height() / 2.0)
      .scale(scale, -scale)
      .translate(-shown_.center().x(), -shown_.center().y());
}

// A channel may be narrower than a pixel, so the smallest region within a few wins over one that is far
// larger.
int RegionPicker::regionAt(QPointF position) const {
  const QTransform back = placement().inverted();
  const QRectF near = back.mapRect(QRectF(position - QPointF(2, 2), QSizeF(4, 4)));
  int found = 0;
  for (int number = 1; number <= std::ssize(paths_); ++number)
    if (paths_[number - 1].controlPointRect().intersects(near) && paths_[number - 1].intersects(near) &&
        (found == 0 || !paths_[found - 1].contains(near)))
      found = number;
  return found;
}

void RegionPicker::draw(QPainter& painter, int number, bool marked, int opacity) const {
  const Theme theme(palette());
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setTransform(placement());
  painter.setPen(QPen(marked ? theme.accent : theme.faintInk, 0));
  painter.setBrush(withAlpha(theme.accent, opacity));
  painter.drawPath(paths_[number - 1]);
}

void RegionPicker::paintEvent(QPaintEvent* /*event*/) {
  const auto isChosen = [&](int number) { return std::ranges::binary_search(chosen_, number); };
  if (picture_.size() != size() * devicePixelRatio()) {
    picture_ = QPixmap(size() * devicePixelRatio());
    picture_.setDevicePixelRatio(devicePixelRatio());
    picture_.fill(Theme(palette()).background);
    QPainter painter(&picture_);
    for (const bool top : {false, true})
      for (int number = 1; number <= std::ssize(paths_); ++number)
        if (top == isChosen(number)) draw(painter, number, top, top ? 150 : 0);
  }
  QPainter painter(this);
  painter.drawPixmap(0, 0, picture_);
  if (hovered_ > 0 && !isChosen(hovered_)) draw(painter, hovered_, true, 45);
}

void RegionPicker::mousePressEvent(QMouseEvent* event) {
  const int number = regionAt(event->position());
  std::vector<int> regions = event->modifiers().testFlag(Qt::ControlModifier) ? chosen_ : std::vector<int>();
  if (std::erase(regions, number) == 0) regions.push_back(number);
  if (number > 0 && !regions.empty()) pick(regions);
}

void RegionPicker::mouseDoubleClickEvent(QMouseEvent* event) {
  const int number = regionAt(event->position());
  const auto part = std::ranges::find_if(
      parts_, [&](const std::vector<int>& each) { return std::ranges::binary_search(each, number); });
  if (part == parts_.end()) return;
  std::vector<int> regions;
  std::ranges::set_union(*part, event->modifiers().testFlag(Qt::ControlModifier) ? chosen_ : *part,
                         std::back_inserter(regions));
  pick(regions);
}

void RegionPicker::mouseMoveEvent(QMouseEvent* event) {
  const int number = regionAt(event->position());
  if (std::exchange(hovered_, number) != number) update();
}

void RegionPicker::wheelEvent(QWheelEvent* event) {
  const QPointF anchor = placement().inverted().map(event->position());
  const double factor =
      std::max(std::pow(0.998, event->angleDelta().y()), 1e-4 * whole_.width() / shown_.width());
  shown_ = QRectF(anchor + factor * (shown_.topLeft() - anchor), factor * shown_.size());
  if (shown_.width() >= whole_.width()) shown_ = whole_;
  picture_ = {};
  update();
}

void RegionPicker::keyPressEvent(QKeyEvent* event) {
  const int step = event->key() == Qt::Key_Right || event->key() == Qt::Key_Down ? 1
                   : event->key() == Qt::Key_Left || event->key() == Qt::Key_Up  ? -1
                                                                                 : 0;
  const int count = static_cast<int>(paths_.size());
  step == 0 || chosen_.empty() ? QWidget::keyPressEvent(event)
                               : pick({(chosen_.back() - 1 + step + count) % count + 1});
}

void RegionPicker::leaveEvent(QEvent* /*event*/) {
  hovered_ = 0;
  update();
}

}  // namespace savflow
