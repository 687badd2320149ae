#pragma once

#include <QWidget>
#include <functional>
#include <memory>

#include "ui/charts/plot_files.hpp"

namespace savflow {

/// Shows a Plot, which VTK draws on the drawing thread. Long series are thinned for display, with their peaks
/// kept. Hovering reads off values, a drag zooms, a double click shows all, the legend hides series, and the
/// context menu copies and saves.
class Chart : public QWidget {
  Q_OBJECT

 public:
  explicit Chart(QWidget* parent = nullptr);
  ~Chart() override;

  void setPlot(Plot plot);
  const Plot& plot() const;
  /// Where copy() gets every point, if the plots that are set have been thinned already.
  void setCompleteSource(std::function<Plot()> source);

  /// Whether the screen shows all that has been set, and what the last picture took.
  bool upToDate() const;
  qint64 millisecondsToDraw() const;

  /// What is on show now. Unless it is `complete`, long series may be thinned.
  ChartCopy copy(bool complete = false) const;

  /// These ask for a file name, save the moment of the call in the background, and report a failure.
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
  void draw();
  /// Without a file, to the clipboard.
  void deliverCopy(const ChartCopy& chart, const FigureSize& size, const QString& file = {});

  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace savflow
