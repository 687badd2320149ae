#pragma once

#include <QWidget>
#include <memory>

#include "solver/solution/history.hpp"
#include "solver/solution/quantities.hpp"
#include "solver/solution/summary.hpp"

namespace savflow {

class Chart;

/// The charts of a run, one to a tab, and its forces in numbers. Call the setters as often as you like:
/// only the tab on show is drawn, a few times a second.
/// Children for tests: "chartTabs" (QTabBar), "pinRun" (QToolButton), "forceReadout" (QLabel).
class ChartPanel : public QWidget {
  Q_OBJECT

 public:
  enum class Tab { Energy, Q, Monitors, Spectrum, Divergence, Budget, Surface, Line };

  explicit ChartPanel(QWidget* parent = nullptr);
  ~ChartPanel() override;

  void setCase(const Case& setup);
  /// Keeps the rows before `firstRow` and puts `rows` after them, so that a long history need not be
  /// copied whole. The history may get shorter, and its columns may change.
  void setHistory(const History& rows, std::size_t firstRow = 0);
  void setSummary(const Summary& summary);
  /// The snapshot on show, for the plots along a body and along a line. It may be null.
  void setSnapshot(std::shared_ptr<const Snapshot> snapshot);
  /// Plots a quantity along a line, and shows that tab.
  void setLine(const Point& from, const Point& to, Quantity quantity);
  /// Marks a change in mid-run, as "ν = 0.002".
  void addMark(double time, const QString& label);
  /// Forgets the run, but not a pinned one.
  void clear();

  /// Keeps the present curves under those of later runs. The panel has a button for it.
  void pin();
  void unpin();

  /// There is a tab of Monitors for each `group` of readings, such as "forces".
  void showTab(Tab tab, std::string_view group = {});
  /// The chart of the tab on show, brought up to date.
  Chart* chart();

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace savflow
