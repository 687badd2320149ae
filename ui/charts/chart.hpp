#pragma once

#include <QImage>
#include <QWidget>
#include <functional>
#include <memory>

#include "ui/charts/plot.hpp"
#include "ui/common/figure_size.hpp"

namespace savflow {

/// Shows a Plot. Long series are thinned for display, with their peaks kept. Hovering reads off values,
/// a drag zooms, a double click shows all, the legend hides series, and the context menu copies and saves.
class Chart : public QWidget {
  Q_OBJECT

 public:
  explicit Chart(QWidget* parent = nullptr);
  ~Chart() override;

  void setPlot(Plot plot);
  const Plot& plot() const;
  /// Where csv() gets every point, if the plots that are set have been thinned already.
  void setCompleteSource(std::function<Plot()> source);

  /// At any size, dark on white.
  QImage image(const FigureSize& size) const;
  /// Every point. Series with the same x share its column.
  QString csv() const;
  /// As CSV if the name ends in .csv, else as savePlot() does. Returns the error, or nothing.
  QString save(const QString& file, const FigureSize& size = figurePresets[0].size) const;

  /// These ask for a file name, save, and report a failure.
  void saveFigure();
  void saveTable();

  QSize sizeHint() const override;
  QSize minimumSizeHint() const override;

 Q_SIGNALS:
  void pointClicked(std::size_t series, std::size_t point);

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;

 private:
  void saveTo(const QString& file, const FigureSize& size);

  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace savflow
