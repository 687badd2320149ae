#include "ui/charts/chart.hpp"

#include <QAction>
#include <QClipboard>
#include <QGuiApplication>
#include <QMessageBox>
#include <QMouseEvent>
#include <QPainter>

#include "solver/base/files.hpp"
#include "ui/charts/plot_files.hpp"
#include "ui/charts/plot_painter.hpp"
#include "ui/common/file_dialogs.hpp"
#include "ui/common/numbers.hpp"
#include "ui/common/picture_dialog.hpp"
#include "ui/common/strings.hpp"
#include "ui/common/theme.hpp"
#include "ui/common/widgets.hpp"

namespace savflow {

struct Chart::State {
  QString legendEntryAt(QPointF position) const {
    for (const auto& [entry, name] : layout.legend)
      if (entry.contains(position)) return name;
    return {};
  }

  void release(QPointF position) {
    const std::optional<double> start = std::exchange(dragStart, std::nullopt);
    if (start && std::abs(position.x() - *start) > 4) {
      const double end = std::clamp(position.x(), layout.frame.left(), layout.frame.right());
      const Range range{layout.x.value(std::min(*start, end)), layout.x.value(std::max(*start, end))};
      if (range.high - range.low > 1e-10 * std::abs(range.high)) view.zoom = range;
    } else if (const QString name = legendEntryAt(position); !name.isEmpty() && !view.hidden.erase(name)) {
      view.hidden.insert(name);
    }
    drawn = {};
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
            (series.markers ? 1 : 4) * std::abs(layout.x.pixel(series.points[k].x()) - position.x()) +
            std::abs(layout.y.pixel(series.points[k].y()) - position.y());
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
    const QPointF at(layout.x.pixel(point.x()), layout.y.pixel(point.y()));
    painter.setPen(QPen(theme.background, 1.5));
    painter.setBrush(seriesColour(plot, series, theme));
    painter.drawEllipse(at, 4.5, 4.5);
    const QString text =
        QString("%1  %2  at  %3")
            .arg(plot.series[series].name, displayNumber(point.y(), 7), displayNumber(point.x(), 5));
    paintTag(painter, at + QPointF(0, at.y() > layout.frame.center().y() ? -20 : 20), text.trimmed(),
             layout.frame, theme);
  }

  Plot plot;
  std::function<Plot()> completeSource;
  PlotView view;
  PlotLayout layout;
  QImage drawn;  ///< The plot alone, so that hovering need not draw it again.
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
    state_->drawn = {};
    update();
  });
  addAction("Copy picture", this,
            [this] { QGuiApplication::clipboard()->setImage(image(figurePresets[0].size)); });
  addAction("Save as a figure…", this, &Chart::saveFigure);
  addAction("Save CSV…", this, &Chart::saveTable);
}

Chart::~Chart() = default;

void Chart::setPlot(Plot plot) {
  const auto axes = [](const Plot& p) { return std::tie(p.xLabel, p.yLabel, p.logX); };
  if (axes(plot) != axes(state_->plot) || plot.series.empty()) state_->view = {};
  state_->plot = std::move(plot);
  state_->drawn = {};
  update();
}

const Plot& Chart::plot() const {
  return state_->plot;
}

void Chart::setCompleteSource(std::function<Plot()> source) {
  state_->completeSource = std::move(source);
}

QImage Chart::image(const FigureSize& size) const {
  return plotImage(state_->plot, size, state_->view);
}

QString Chart::csv() const {
  return csvText(state_->completeSource ? state_->completeSource() : state_->plot);
}

QString Chart::save(const QString& file, const FigureSize& size) const {
  try {
    if (file.endsWith(".csv", Qt::CaseInsensitive))
      replaceFile(toPath(file), csv().toStdString());
    else
      savePlot(state_->plot, size, state_->view, file);
    return {};
  } catch (const std::runtime_error& error) {
    return error.what();
  }
}

void Chart::saveFigure() {
  const std::optional<PictureChoice> choice = askPicture(this, {"The chart"}, false);
  if (!choice) return;
  if (choice->toClipboard) return QGuiApplication::clipboard()->setImage(image(choice->size));
  saveTo(askFileToSave(this, "Save the chart", plotFileFilter, "chart"), choice->size);
}

void Chart::saveTable() {
  saveTo(askFileToSave(this, "Save the chart", "CSV tables (*.csv)", "chart"), {});
}

void Chart::saveTo(const QString& file, const FigureSize& size) {
  const QString error = file.isEmpty() ? QString() : save(file, size);
  if (!error.isEmpty()) QMessageBox::warning(this, "Save the chart", asMarkup(error));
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
      if (left && state.layout.frame.contains(mouse->position())) state.dragStart = mouse->position().x();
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
      state.drawn = {};
      break;
    case QEvent::Leave:
      state.pointer.reset();
      break;
    case QEvent::Resize:
    case QEvent::PaletteChange:
    case QEvent::FontChange:
      state.drawn = {};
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
  if (state.drawn.isNull() || state.drawn.devicePixelRatio() != devicePixelRatio()) {
    state.drawn = QImage((size() + QSize(1, 1)) * devicePixelRatio(), QImage::Format_RGB32);
    state.drawn.setDevicePixelRatio(devicePixelRatio());
    state.drawn.fill(theme.background);
    QPainter painter(&state.drawn);
    painter.setFont(font());
    state.layout = paintPlot(painter, rect(), state.plot, state.view, theme);
  }
  QPainter painter(this);
  painter.drawImage(0, 0, state.drawn);
  painter.setRenderHint(QPainter::Antialiasing);
  const QRectF& frame = state.layout.frame;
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
