#pragma once

#include <QWidget>
#include <memory>

#include "ui/charts/run_plots.hpp"

namespace savflow {

class Chart;

/// The charts of a run, one to a tab. Call the setters as often as you like: only the tab on show is drawn, a
/// few times a second. Children for tests: "chartTabs" (QTabBar), "chartVariant" and "chartBoundary"
/// (QComboBox).
class ChartPanel : public QWidget {
  Q_OBJECT
 public:
  enum class Tab { Energy, Q, Monitors, Spectrum, Divergence, Budget, Surface, Line };
  struct Run {
    std::shared_ptr<const RunRecord> record = std::make_shared<const RunRecord>();
    std::shared_ptr<const Snapshot>
        snapshot;  ///< For the plots along a body and along a line. It may be null.
    QString name;  ///< For the legend, where runs are overlaid.
  };

  explicit ChartPanel(QWidget* parent = nullptr);
  ~ChartPanel() override;

  /// Call it again when the record has changed.
  void setRun(Run run);
  /// Their curves lie under those of the run.
  void setOverlays(std::vector<Run> runs);
  /// Plots a quantity along a line, and shows that tab.
  void setLine(const Point& from, const Point& to, Quantity quantity);
  void forgetLine();
  /// There is a tab of Monitors for each `group` of readings, such as "forces".
  void showTab(Tab tab, std::string_view group = {});
  /// The chart of the tab on show, brought up to date.
  Chart* chart();

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace savflow
