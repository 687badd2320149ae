#pragma once

#include <QImage>
#include <QWidget>
#include <functional>
#include <memory>

#include "ui/charts/plot.hpp"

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
  QImage image(QSize size) const;
  /// Every point. Series with the same x share its column.
  QString csv() const;
  /// As CSV if the name ends in .csv, else as a picture. Returns the error, or nothing.
  QString save(const QString& file, QSize size = {1600, 900}) const;

  /// Asks for a file name, saves, and reports a failure.
  void saveAs(const QString& suffix);

  QSize sizeHint() const override;
  QSize minimumSizeHint() const override;

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace savflow
