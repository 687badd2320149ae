#include "ui/charts/chart.hpp"

#include <QAction>
#include <QClipboard>
#include <QGuiApplication>
#include <QMessageBox>
#include <QMouseEvent>
#include <QPainter>
#include <map>

#include "ui/charts/xy_chart.hpp"
#include "ui/common/background.hpp"
#include "ui/common/file_dialogs.hpp"
#include "ui/common/picture_dialog.hpp"
#include "ui/common/strings.hpp"
#include "ui/common/widgets.hpp"
#include "ui/render/render_thread.hpp"

namespace savflow {

struct Chart::State {
  QString legendEntryAt(QPointF position) const {
    for (const auto& [entry, name] : drawn.legend)
      if (entry.contains(position)) return name;
    return {};
  }

  void release(QPointF position) {
    const std::optional<double> start = std::exchange(dragStart, std::nullopt);
    if (start && std::abs(position.x() - *start) > 4) {
      const double end = std::clamp(position.x(), drawn.frame.left(), drawn.frame.right());
      const Range range{drawn.x.value(std::min(*start, end)), drawn.x.value(std::max(*start, end))};
      if (range.high - range.low > 1e-10 * std::abs(range.high)) view.zoom = range;
    } else if (const QString name = legendEntryAt(position); !name.isEmpty() && !view.hidden.erase(name)) {
      view.hidden.insert(name);
    }
    stale = true;
  }

  struct Nearest {
    std::size_t series = 0, index = 0;
    double distance = HUGE_VAL;
  };
  Nearest nearestTo(QPointF position) const {
    Nearest nearest;
    for (std::size_t i = 0; i < plot.series.size(); ++i) {
      const Series& series = plot.series[i];
      for (std::size_t k = 0; k < series.points.size() && !view.hidden.contains(series.name); ++k) {
        const double distance =
            (series.markers ? 1 : 4) * std::abs(drawn.x.pixel(series.points[k].x()) - position.x()) +
            std::abs(drawn.y.pixel(series.points[k].y()) - position.y());
        if (distance < nearest.distance) nearest = {i, k, distance};
      }
    }
    return nearest;
  }

  /// Marks and spells out the point that is nearest to the pointer.
  void paintReading(QPainter& painter, const Theme& theme) const {
    const auto [series, index, distance] = nearestTo(*pointer);
    if (distance == HUGE_VAL) return;
    const QPointF point = plot.series[series].points[index];
    const QPointF at(drawn.x.pixel(point.x()), drawn.y.pixel(point.y()));
    painter.setPen(QPen(theme.background, 1.5));
    painter.setBrush(seriesColour(plot, series, theme));
    painter.drawEllipse(at, 4.5, 4.5);
    const QString text =
        QString("%1  %2  at  %3")
            .arg(plot.series[series].name, displayNumber(point.y(), 7), displayNumber(point.x(), 5));
    paintTag(painter, at + QPointF(0, at.y() > drawn.frame.center().y() ? -20 : 20), text.trimmed(),
             drawn.frame, theme);
  }

  Plot plot;
  std::function<Plot()> completeSource;
  PlotView view;
  std::map<QString, std::set<QString>> hiddenByChart;  ///< By y label, for when a chart comes back.
  DrawnPlot drawn;  ///< The plot alone, so that hovering need not draw it again.
  bool stale = true, drawing = false;
  std::shared_ptr<vtkSmartPointer<RenderWindow>> window = makeForDrawing<vtkSmartPointer<RenderWindow>>();
  Background files;
  std::optional<QPointF> pointer;
  std::optional<double> dragStart;
};

Chart::Chart(QWidget* parent) : QWidget(parent), state_(std::make_unique<State>()) {
  setMouseTracking(true);
  setAttribute(Qt::WA_OpaquePaintEvent);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  setContextMenuPolicy(Qt::ActionsContextMenu);
  addAction("Show all", this, [this] {
    state_->view = {};
    state_->stale = true;
    update();
  });
  addAction("Copy picture", this, [this] { deliverCopy(copy(), figurePresets[0].size); });
  addAction("Save as a figure…", this, &Chart::saveFigure);
  addAction("Save CSV…", this, &Chart::saveTable);
}

Chart::~Chart() = default;

void Chart::setPlot(Plot plot) {
  const auto axes = [](const Plot& p) { return std::tie(p.xLabel, p.yLabel, p.logX); };
  if (axes(plot) != axes(state_->plot)) {
    state_->hiddenByChart[state_->plot.yLabel] = state_->view.hidden;
    state_->view = {.hidden = state_->hiddenByChart[plot.yLabel]};
  }
  if (plot.series.empty()) state_->view = {};
  state_->plot = std::move(plot);
  state_->stale = true;
  update();
}

const Plot& Chart::plot() const {
  return state_->plot;
}

void Chart::setCompleteSource(std::function<Plot()> source) {
  state_->completeSource = std::move(source);
}

bool Chart::upToDate() const {
  return !state_->stale && !state_->drawing;
}

qint64 Chart::millisecondsToDraw() const {
  return state_->drawn.milliseconds;
}

ChartCopy Chart::copy(bool complete) const {
  prepareToWaitForDrawing();
  return {complete && state_->completeSource ? state_->completeSource() : state_->plot, state_->view};
}

void Chart::saveFigure() {
  const ChartCopy chart = copy();
  const std::optional<PictureChoice> choice = askPicture(this, {"The chart"}, false);
  if (!choice) return;
  const QString file =
      choice->toClipboard ? QString() : askFileToSave(this, "Save the chart", plotFileFilter, "chart");
  if (choice->toClipboard || !file.isEmpty()) deliverCopy(chart, choice->size, file);
}

void Chart::saveTable() {
  const ChartCopy chart = copy(true);
  const QString file = askFileToSave(this, "Save the chart", "CSV tables (*.csv)", "chart");
  if (!file.isEmpty()) deliverCopy(chart, figurePresets[0].size, file);
}

void Chart::deliverCopy(const ChartCopy& chart, const FigureSize& size, const QString& file) {
  state_->files.start([=] { return file.isEmpty() ? chart.image(size) : (chart.save(file, size), QImage()); },
                      [this](const QImage& image, const QString& error) {
                        if (!error.isEmpty()) QMessageBox::warning(this, "Save the chart", asMarkup(error));
                        if (!image.isNull()) QGuiApplication::clipboard()->setImage(image);
                      });
}

void Chart::draw() {
  State& state = *state_;
  state.stale = false;
  state.drawing = true;
  const double ratio = devicePixelRatio();
  const PlotScene scene{state.plot, state.view, size() * ratio, ratio, font(), Theme(palette())};
  const auto show = [this, &state, ratio](const DrawnPlot& drawn, const QString& error) {
    std::tie(state.drawn, state.drawing) = std::pair(drawn, false);
    state.drawn.image.setDevicePixelRatio(ratio);
    setAccessibleDescription(error);
    update();
  };
  postDrawing(reporting(
      this, [window = state.window, scene] { return drawPlot(*window, scene); }, show));
}

QSize Chart::sizeHint() const {
  return {520, 170};
}

QSize Chart::minimumSizeHint() const {
  return {200, 96};
}

bool Chart::event(QEvent* event) {
  State& state = *state_;
  const auto* mouse = dynamic_cast<QMouseEvent*>(event);
  const bool left = mouse && mouse->button() == Qt::LeftButton;
  switch (event->type()) {
    case QEvent::MouseButtonPress:
      if (left && state.drawn.frame.contains(mouse->position())) state.dragStart = mouse->position().x();
      return left;
    case QEvent::MouseMove:
      state.pointer = mouse->position();
      setCursor(state.legendEntryAt(*state.pointer).isEmpty() ? Qt::ArrowCursor : Qt::PointingHandCursor);
      break;
    case QEvent::MouseButtonRelease:
      if (left && state.dragStart && std::abs(mouse->position().x() - *state.dragStart) <= 4)
        if (const State::Nearest nearest = state.nearestTo(mouse->position()); nearest.distance < 24)
          Q_EMIT pointClicked(nearest.series, nearest.index);
      if (left) state.release(mouse->position());
      break;
    case QEvent::MouseButtonDblClick:
      state.view.zoom.reset();
      state.stale = true;
      break;
    case QEvent::Leave:
      state.pointer.reset();
      break;
    case QEvent::Resize:
    case QEvent::ScreenChangeInternal:
    case QEvent::PaletteChange:
    case QEvent::FontChange:
      state.stale = true;
      return QWidget::event(event);
    default:
      return QWidget::event(event);
  }
  update();
  return true;
}

void Chart::paintEvent(QPaintEvent* /*event*/) {
  State& state = *state_;
  const Theme theme(palette());
  if (state.stale && !state.drawing) draw();
  QPainter painter(this);
  painter.fillRect(rect(), theme.background);
  painter.drawImage(0, 0, state.drawn.image);
  painter.setRenderHint(QPainter::Antialiasing);
  if (!accessibleDescription().isEmpty())  // Why it could not be drawn.
    paintTag(painter, rect().center(), accessibleDescription(), rect(), theme);
  const QRectF& frame = state.drawn.frame;
  if (state.view.zoom && !frame.isEmpty())
    paintTag(painter, frame.bottomRight(), "Double-click to show all", frame, theme);
  if (state.pointer && state.dragStart)
    painter.fillRect(
        QRectF(QPointF(*state.dragStart, frame.top()), QPointF(state.pointer->x(), frame.bottom())),
        withAlpha(theme.accent, 50));
  else if (state.pointer && frame.contains(*state.pointer))
    state.paintReading(painter, theme);
}

}  // namespace savflow
