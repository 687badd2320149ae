#include "ui/charts/xy_chart.hpp"

#include <vtkAxis.h>
#include <vtkBrush.h>
#include <vtkContext2D.h>
#include <vtkDoubleArray.h>
#include <vtkPen.h>
#include <vtkPlotLine.h>
#include <vtkStringArray.h>
#include <vtkTable.h>
#include <vtkTextProperty.h>

namespace savflow {
namespace {

vtkColor4ub vtkColour(const QColor& c) {
  return vtkColor4ub(c.red(), c.green(), c.blue(), c.alpha());
}

void setInk(vtkTextProperty& text, const QColor& colour) {
  text.SetColor(colour.redF(), colour.greenF(), colour.blueF());
}

/// VTK's y runs upwards, and the layout's downwards.
class PlotChart : public vtkChartXY {
 public:
  PlotChart(PlotScene scene, PlotLayout layout)
      : scene_(std::move(scene)), layout_(std::move(layout)), height_(scene_.room().height()) {
    InitializeObjectBase();
    const QRectF& frame = layout_.frame;
    SetLayoutStrategy(AXES_TO_RECT);
    SetSize(rectOf(frame));
    SetAutoAxes(false);
    SetRenderEmpty(true);
    setAxis(*GetAxis(vtkAxis::BOTTOM), layout_.x);
    setAxis(*GetAxis(vtkAxis::LEFT), layout_.y);
    GetAxis(vtkAxis::LEFT)->SetAxisVisible(false);
    const std::vector<Series>& series = scene_.plot->series;
    for (const int depth : {3, 2, 1, 0})  // The widest lie underneath.
      for (std::size_t i = 0; i < series.size(); ++i)
        if ((series[i].band ? 2 : 0) + (series[i].faint ? 1 : 0) == depth) addSeries(i);
  }

  bool Paint(vtkContext2D* painter) override {
    painter_ = painter;
    if (!layout_.frame.isEmpty()) {
      // Left to itself, VTK rescales very small or distant values only after it has drawn them once.
      UpdateLayout(painter);
      RecalculatePlotTransforms();
      vtkChartXY::Paint(painter);
    }
    for (const PlotLayout::Entry& entry : layout_.legend)
      for (auto [key, end] = keys_.equal_range(entry.series); key != end; ++key)
        key->second->PaintLegend(painter, rectOf(entry.key), 0);
    for (const QLineF& rule : layout_.rules) stroke(rule, scene_.theme.faintInk, 1, vtkPen::DASH_LINE);
    for (const PlotLayout::Label& label : layout_.labels) write(label);
    if (layout_.cursor) stroke(*layout_.cursor, scene_.theme.accent, 1.5, vtkPen::SOLID_LINE);
    return true;
  }

 private:
  vtkRectf rectOf(const QRectF& box) const {
    return vtkRectf(box.left(), height_ - box.bottom(), box.width(), box.height());
  }

  /// A logarithmic axis is a linear one of exponents, with labels that say so.
  void setAxis(vtkAxis& axis, const Axis& own) const {
    axis.SetTitle("");
    axis.SetBehavior(vtkAxis::CUSTOM);
    axis.SetRange(own.range.low, own.range.high);
    vtkNew<vtkDoubleArray> places;
    vtkNew<vtkStringArray> labels;
    for (const Axis::Tick& tick : own.ticks) {
      places->InsertNextValue(own.scaled(tick.value));
      labels->InsertNextValue(tick.label.toStdString());
    }
    axis.SetCustomTickPositions(places, labels);
    axis.SetTicksVisible(false);
    axis.SetLabelOffset(&own == &layout_.y ? 6 : 3);
    axis.GetPen()->SetColor(vtkColour(scene_.theme.faintInk));
    axis.GetGridPen()->SetColor(vtkColour(scene_.theme.grid));
    setInk(*axis.GetLabelProperties(), scene_.theme.faintInk);
  }

  void addSeries(std::size_t index) {
    const Series& series = scene_.plot->series[index];
    const bool hidden = scene_.view.hidden.contains(series.name);
    const QColor colour = mixed(seriesColour(*scene_.plot, index, scene_.theme), scene_.theme.background,
                                hidden         ? 0.8
                                : series.band  ? 0.62
                                : series.faint ? 0.45
                                               : 0);
    const auto add = [&](int type, const std::vector<QPointF>& points) {
      vtkNew<vtkTable> table;
      for (const auto& [name, coordinate] : {std::pair("x", &QPointF::x), {"y", &QPointF::y}}) {
        vtkNew<vtkDoubleArray> column;
        column->SetName(name);
        for (const QPointF& point : points) column->InsertNextValue((point.*coordinate)());
        table->AddColumn(column);
      }
      auto* plot = vtkPlotPoints::SafeDownCast(AddPlot(type));
      plot->SetInputData(table, 0, 1);
      plot->SetLabel(series.name.toStdString());
      plot->SetVisible(!hidden && !points.empty());
      plot->GetPen()->SetColor(vtkColour(colour));
      keys_.emplace(index, plot);
      return plot;
    };
    if (series.joined) {
      vtkPen& pen = *add(LINE, curveIn(layout_, series))->GetPen();
      pen.SetWidth(series.band ? 6 : series.faint ? 2.8F : 1.8F);
      pen.SetLineType(series.dashed ? vtkPen::DASH_LINE : vtkPen::SOLID_LINE);
    }
    if (series.markers) {
      vtkPlotPoints& markers = *add(POINTS, markersIn(layout_, series));
      markers.SetMarkerStyle(1 + static_cast<int>(series.symbol));
      markers.SetMarkerSize(series.points.size() > 100 ? 2.6F : 7);
    }
  }

  void stroke(const QLineF& line, const QColor& colour, float width, int type) {
    painter_->GetPen()->SetColor(vtkColour(colour));
    painter_->GetPen()->SetWidth(width);
    painter_->GetPen()->SetLineType(type);
    painter_->DrawLine(line.x1(), height_ - line.y1(), line.x2(), height_ - line.y2());
  }

  void write(const PlotLayout::Label& label) {
    const Theme& theme = scene_.theme;
    const vtkRectf box = rectOf(label.box);
    if (label.tone == PlotLayout::Tone::OnPlate) {
      painter_->GetPen()->SetLineType(vtkPen::NO_PEN);
      painter_->GetBrush()->SetColor(vtkColour(withAlpha(theme.background, 215)));
      painter_->DrawRect(box.GetX() - 3, box.GetY(), box.GetWidth() + 6, box.GetHeight());
    }
    vtkTextProperty& text = *painter_->GetTextProp();
    setInk(text, label.tone == PlotLayout::Tone::Strong   ? theme.ink
                 : label.tone == PlotLayout::Tone::Hidden ? mixed(theme.ink, theme.background, 0.65)
                                                          : theme.faintInk);
    text.SetJustificationToLeft();
    text.SetVerticalJustificationToCentered();
    painter_->DrawString(box.GetX(), box.GetCenter().GetY(), label.text.toStdString());
  }

  PlotScene scene_;
  PlotLayout layout_;
  double height_;
  std::multimap<std::size_t, vtkPlot*> keys_;  ///< By series: its line and its markers.
  vtkContext2D* painter_ = nullptr;
};

}  // namespace

vtkSmartPointer<vtkChartXY> makeChart(const PlotScene& scene, const PlotLayout& layout) {
  return vtkSmartPointer<vtkChartXY>::Take(new PlotChart(scene, layout));
}

}  // namespace savflow
