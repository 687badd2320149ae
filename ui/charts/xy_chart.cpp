#include "ui/charts/xy_chart.hpp"

#include <vtkAxis.h>
#include <vtkBrush.h>
#include <vtkChartXY.h>
#include <vtkContext2D.h>
#include <vtkContextActor.h>
#include <vtkContextScene.h>
#include <vtkPen.h>
#include <vtkPlotPoints.h>
#include <vtkStringArray.h>
#include <vtkTable.h>
#include <vtkTextProperty.h>

#include <QElapsedTimer>

#include "ui/charts/chart_device.hpp"
#include "ui/render/poly_data.hpp"

namespace savflow {
namespace {

vtkColor4ub vtkColour(const QColor& c) {
  return vtkColor4ub(c.red(), c.green(), c.blue(), c.alpha());
}

/// With a legend in rows above it, and labelled lines across it. Its own y runs downwards, and VTK's upwards.
class PlotChart : public vtkChartXY {
 public:
  explicit PlotChart(PlotScene scene) : scene_(std::move(scene)) {
    InitializeObjectBase();
    SetLayoutStrategy(AXES_TO_RECT);
    SetAutoAxes(false);
    SetRenderEmpty(true);
    for (const int depth : {3, 2, 1, 0})  // The widest lie underneath.
      for (std::size_t i = 0; i < plot_.series.size(); ++i)
        if (2 * plot_.series[i].band + plot_.series[i].faint == depth) addSeries(i);
  }

  bool Paint(vtkContext2D* painter) override {
    painter_ = painter;
    QRectF room(8, 3, scene_.pixels.width() / scene_.pixelRatio - 16, height_ - 6);
    if (hasPoints_ || !scene_.view.hidden.empty()) room.setTop(paintHeading(room));
    if (!hasPoints_) return paintPlaceholder(room), true;
    placeAxes(room);
    // Left to itself, VTK rescales very small or distant values only after it has drawn them once.
    UpdateLayout(painter);
    RecalculatePlotTransforms();
    vtkChartXY::Paint(painter);
    if (plot_.logX && plot_.logY) paintSlopes();
    paintMarks();
    return true;
  }

  DrawnPlot drawn;

 private:
  void addSeries(std::size_t index) {
    const Series& series = plot_.series[index];
    const bool hidden = scene_.view.hidden.contains(series.name);
    const double pallor = hidden ? 0.8 : series.band ? 0.62 : series.faint ? 0.45 : 0;
    const auto add = [&](int type, std::span<const QPointF> points, std::size_t stride) {
      vtkNew<vtkTable> table;
      for (const Axis* axis : {&x_, &y_}) {
        std::vector<double> values;
        // Sparse markers of different symbols take turns, so that curves which coincide all show.
        for (std::size_t i = static_cast<int>(series.symbol) % 2 * stride / 2; i < points.size(); i += stride)
          values.push_back(axis->bounded(axis == &x_ ? points[i].x() : points[i].y()));
        table->AddColumn(arrayOf(values, 1, axis == &x_ ? "x" : "y"));
      }
      auto* plot = vtkPlotPoints::SafeDownCast(AddPlot(type));
      plot->SetInputData(table, 0, 1);
      plot->SetLabel(series.name.toStdString());
      plot->SetVisible(!hidden && table->GetNumberOfRows() >= (type == LINE ? 2 : 1));
      plot->GetPen()->SetColor(
          vtkColour(mixed(seriesColour(plot_, index, theme_), theme_.background, pallor)));
      plot->GetPen()->SetWidth(series.band ? 6 : series.faint ? 2.8F : 1.8F);
      plot->GetPen()->SetLineType(series.dashed ? vtkPen::DASH_LINE : vtkPen::SOLID_LINE);
      plot->SetMarkerStyle(type == POINTS ? 1 + static_cast<int>(series.symbol) : 0);
      plot->SetMarkerSize(points.size() > 100 ? 2.6F : 7);
      keys_.emplace(index, plot);
    };
    const std::size_t count = series.points.size();
    if (series.joined) add(LINE, series.points, 1);
    if (series.markers)
      add(POINTS,
          count > 5000 ? thinned(series.points, (x_.range.high - x_.range.low) / 1000) : series.points,
          series.markerCount > 0
              ? std::max<std::size_t>(std::min<std::size_t>(count, 2000) / series.markerCount, 1)
              : 1);
  }

  /// The y label, the legend and the readout. Returns where they end.
  double paintHeading(const QRectF& room) {
    const double row = line_ + 2;
    QPointF at = room.topLeft() + QPointF(0, 1);
    if (!plot_.yLabel.isEmpty()) at.rx() = write(at, plot_.yLabel, theme_.faintInk).right() + 20;
    const QString readout = metrics_.elidedText(plot_.readout, Qt::ElideRight, room.width());
    if (at.x() + widthOf(readout) > room.right()) at = {room.left(), at.y() + row};
    write({room.right() - widthOf(readout), at.y()}, readout, theme_.ink);
    double right =
        room.right() - 30 * std::ceil(widthOf(readout) / 30);  // It holds still while digits change.
    for (std::size_t i = 0; i < plot_.series.size(); ++i) {
      const Series& series = plot_.series[i];
      if (series.name.isEmpty()) continue;
      // Long enough to tell dashes from a solid line, on both sides of a marker too.
      const double key = series.markers && series.joined ? 36 : 26;
      const QString name = metrics_.elidedText(series.name, Qt::ElideMiddle, room.width() - key - 6);
      if (at.x() + key + 6 + widthOf(name) > right) {
        if (at.y() + row > room.top() + room.height() / 3) break;
        std::tie(at, right) = std::pair(QPointF(room.left(), at.y() + row), room.right());
      }
      for (auto [each, end] = keys_.equal_range(i); each != end; ++each)
        each->second->PaintLegend(painter_, rectOf({at, QSizeF(key, line_)}), 0);
      const QColor ink =
          mixed(theme_.ink, theme_.background, scene_.view.hidden.contains(series.name) ? 0.65 : 0);
      drawn.legend.emplace_back(write(at + QPointF(key + 6, 0), name, ink).adjusted(-key - 6, -1, 0, 1),
                                series.name);
      at.rx() = drawn.legend.back().first.right() + 14;
    }
    return at.y() + row - 1;
  }

  void placeAxes(const QRectF& room) {
    // In a low chart the x label shares the ticks' row.
    const bool low = room.height() < 16 * line_;
    const double name = widthOf(plot_.xLabel);
    frame_ = room.adjusted(0, 3, low ? -name - 12 : -12, low ? -line_ - 3 : -2 * line_ - 6).toRect();
    std::tie(y_.from, y_.to) = std::pair(frame_.bottom(), frame_.top());
    const std::vector<Tick> levels = ticksOf(y_, 1.45 * line_);
    double margin = widthOf("0.000");
    for (const Tick& tick : levels) margin = std::max(margin, widthOf(tick.label));
    frame_.setLeft(std::round(room.left() + margin + 8));
    std::tie(x_.from, x_.to) = std::pair(frame_.left(), frame_.right());
    std::vector<Tick> places = ticksOf(x_, 4.2 * line_, plot_.wholeX);
    for (Tick& tick : places)
      if (low && x_.pixel(tick.value) + widthOf(tick.label) / 2 >= frame_.right() + 6) tick.label.clear();
    write(low ? QPointF(room.right() - name, frame_.bottom() + 3)
              : QPointF(frame_.center().x() - name / 2, room.bottom() - line_),
          plot_.xLabel, theme_.faintInk);
    SetSize(rectOf(frame_));
    setAxis(*GetAxis(vtkAxis::BOTTOM), x_, places);
    setAxis(*GetAxis(vtkAxis::LEFT), y_, levels);
  }

  /// A logarithmic axis is a linear one of exponents, with labels that say so.
  void setAxis(vtkAxis& axis, const Axis& own, const std::vector<Tick>& ticks) const {
    vtkNew<vtkDoubleArray> places;
    vtkNew<vtkStringArray> labels;
    for (const Tick& tick : ticks) {
      places->InsertNextValue(own.scaled(tick.value));
      labels->InsertNextValue(tick.label.toStdString());
    }
    axis.SetTitle("");
    axis.SetBehavior(vtkAxis::CUSTOM);
    axis.SetRange(own.range.low, own.range.high);
    axis.SetCustomTickPositions(places, labels);
    axis.SetTicksVisible(false);
    axis.SetAxisVisible(&own == &x_);
    axis.SetLabelOffset(&own == &x_ ? 3 : 6);
    axis.GetPen()->SetColor(vtkColour(theme_.faintInk));
    axis.GetGridPen()->SetColor(vtkColour(theme_.grid));
    axis.GetLabelProperties()->SetColor(theme_.faintInk.redF(), theme_.faintInk.greenF(),
                                        theme_.faintInk.blueF());
  }

  /// Each from a little below the lowest point at the right end of the data.
  void paintSlopes() {
    std::optional<QPointF> anchor;
    for (const Series& series : plot_.series)
      for (const QPointF& p : series.points)
        if (p.x() > 0 && p.y() > 0 &&
            (!anchor || std::pair(p.x(), -p.y()) > std::pair(anchor->x(), -anchor->y())))
          anchor = p;
    if (!anchor) return;
    for (const double slope : plot_.slopes) {
      const auto at = [&](double x) {
        return QPointF(x_.pixel(x), y_.pixel(anchor->y() * std::pow(x / anchor->x(), slope)) + 14);
      };
      if (const auto line = rule({at(anchor->x()), at(x_.value(frame_.left() + 0.06 * frame_.width()))}))
        writeOnPlate(line->pointAt(0.7) + QPointF(6, 1), "slope " + displayNumber(slope));
    }
  }

  void paintMarks() {
    for (const Mark& level : plot_.levels)
      // Where a label has to go below, it leaves room for a curve that runs just under its level.
      if (const double y = y_.pixel(level.at); rule({frame_.left(), y, frame_.right(), y}))
        write({frame_.left() + 0.1 * frame_.width(), y - line_ >= frame_.top() ? y - line_ : y + 0.8 * line_},
              level.label, theme_.faintInk);
    const auto upright = [&](double x) {
      return QLineF(x_.pixel(x), frame_.top(), x_.pixel(x), frame_.bottom());
    };
    std::vector<QRectF> taken;
    for (auto mark = plot_.marks.rbegin(); mark != plot_.marks.rend(); ++mark) {
      if (!rule(upright(mark->at))) continue;
      QRectF box(x_.pixel(mark->at) + 5, frame_.top(), widthOf(mark->label) + 3, line_);
      box.moveRight(std::min(box.right(), frame_.right()));
      while (std::ranges::any_of(taken, [&](const QRectF& other) { return other.intersects(box); }))
        box.translate(0, line_ + 0.5);
      if (box.bottom() <= frame_.bottom()) writeOnPlate(taken.emplace_back(box).topLeft(), mark->label);
    }
    if (plot_.cursor) rule(upright(*plot_.cursor), true);
  }

  /// In as many lines as it needs.
  void paintPlaceholder(const QRectF& room) {
    QStringList lines{QString()};
    for (const QString& word : plot_.placeholder.split(' ')) {
      if (!lines.back().isEmpty() && widthOf(lines.back() + word) > room.width()) lines << QString();
      lines.back() += word + ' ';
    }
    for (int i = 0; i < lines.size(); ++i)
      write(room.center() + QPointF(-widthOf(lines[i]) / 2, (i - 0.5 * lines.size()) * line_), lines[i],
            theme_.faintInk);
  }

  /// Returns the part that lies within the frame.
  std::optional<QLineF> rule(const QLineF& whole, bool bold = false) {
    const std::optional<QLineF> line = partWithin(whole, frame_);
    painter_->GetPen()->SetColor(vtkColour(bold ? theme_.accent : theme_.faintInk));
    painter_->GetPen()->SetWidth(bold ? 1.5F : 1);
    painter_->GetPen()->SetLineType(bold ? vtkPen::SOLID_LINE : vtkPen::DASH_LINE);
    if (line) painter_->DrawLine(line->x1(), height_ - line->y1(), line->x2(), height_ - line->y2());
    return line;
  }

  QRectF write(QPointF corner, const QString& text, const QColor& ink) {
    painter_->ApplyTextProp(vtkNew<vtkTextProperty>());  // From the lower left.
    painter_->GetTextProp()->SetColor(ink.redF(), ink.greenF(), ink.blueF());
    painter_->DrawString(corner.x(), height_ - corner.y() - line_, text.toStdString());
    return {corner, QSizeF(widthOf(text), line_)};
  }

  void writeOnPlate(QPointF corner, const QString& text) {
    painter_->GetPen()->SetLineType(vtkPen::NO_PEN);
    painter_->GetBrush()->SetColor(vtkColour(withAlpha(theme_.background, 215)));
    painter_->DrawRect(corner.x() - 3, height_ - corner.y() - line_, widthOf(text) + 6, line_);
    write(corner, text, theme_.faintInk);
  }

  double widthOf(const QString& text) const { return metrics_.horizontalAdvance(text); }
  vtkRectf rectOf(const QRectF& r) const {
    return vtkRectf(r.left(), height_ - r.bottom(), r.width(), r.height());
  }

  const PlotScene scene_;
  const Plot& plot_ = scene_.plot;
  const Theme& theme_ = scene_.theme;
  const QFontMetricsF metrics_{scene_.font};
  const double line_ = metrics_.height(), height_ = std::floor(scene_.pixels.height() / scene_.pixelRatio);
  QRectF& frame_ = drawn.frame;
  Axis &x_ = drawn.x, &y_ = drawn.y;
  const bool hasPoints_ = findRanges(plot_, scene_.view, x_, y_);
  std::multimap<std::size_t, vtkPlot*> keys_;  ///< By series: its line and its markers.
  vtkContext2D* painter_ = nullptr;
};

}  // namespace

DrawnPlot drawPlot(vtkSmartPointer<RenderWindow>& window, const PlotScene& scene) {
  if (!window) window = RenderWindow::make();
  QElapsedTimer clock;
  clock.start();
  const auto chart = vtkSmartPointer<PlotChart>::Take(new PlotChart(scene));
  vtkNew<vtkContextActor> actor;
  actor->SetForceDevice(chartDevice(scene.font, scene.pixelRatio));
  actor->GetScene()->AddItem(chart);
  window->renderer().RemoveAllViewProps();
  window->renderer().AddViewProp(actor);
  chart->drawn.image = window->draw(scene.plot.yLabel.toStdString(), scene.pixels, scene.theme.background);
  chart->drawn.milliseconds = clock.elapsed();
  return chart->drawn;
}

void drawPlot(QPaintDevice& page, const PlotScene& scene) {
  QPainter painter(&page);
  painter.fillRect(QRect({0, 0}, scene.pixels), scene.theme.background);
  painter.setTransform(QTransform(scene.pixelRatio, 0, 0, scene.pixelRatio, 0, scene.pixels.height()));
  vtkNew<vtkContext2D> context;
  context->Begin(chartDevice(scene.font, 1, &painter));
  vtkNew<vtkContextScene> items;
  items->AddItem(vtkSmartPointer<PlotChart>::Take(new PlotChart(scene)));
  items->Paint(context);
}

QColor seriesColour(const Plot& plot, std::size_t series, const Theme& theme) {
  constexpr std::array<QRgb, 9> onLight{0x1569c7, 0xe8590c, 0x18945a, 0xc2298a, 0x7048e8,
                                        0x0c8599, 0xb08800, 0x8c564b, 0x495057};
  constexpr std::array<QRgb, 9> onDark{0x5aaefc, 0xff9350, 0x4fd693, 0xf783c4, 0xb197fc,
                                       0x3bc9db, 0xf0cf45, 0xcf9d8f, 0xced4da};
  const int own = plot.series[series].colour;
  return (theme.dark ? onDark : onLight)[(own < 0 ? series : static_cast<std::size_t>(own)) % onLight.size()];
}

}  // namespace savflow
