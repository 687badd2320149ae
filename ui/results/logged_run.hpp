#pragma once

#include <QString>
#include <memory>

#include "solver/run/simulation.hpp"
#include "ui/charts/run_plots.hpp"
#include "ui/charts/snapshot_store.hpp"

namespace savflow {

/// All that the window holds of one run.
struct LoggedRun {
  /// With its last flow alone.
  static LoggedRun of(const Simulation& simulation);

  bool empty() const { return frames.snapshots().empty() && files.empty(); }
  std::vector<Frame> timeline() const { return files.empty() ? frames.frames() : files; }
  /// Null for a results folder.
  std::shared_ptr<const Snapshot> last() const {
    return frames.snapshots().empty() ? nullptr : frames.snapshots().back();
  }
  const Case& setup() const { return record->setup; }
  std::size_t bytes() const;
  /// Its number and its scheme, as "run 3: SR-SAV".
  QString legendName() const;

  int number = 0;
  int caseNumber = 0;  ///< Counts the cases that have been opened.
  QString change;      ///< What differs from the run before.
  std::shared_ptr<RunRecord> record = std::make_shared<RunRecord>();
  Summary summary;
  std::vector<Reading> estimates;  ///< Of monitors that were added afterwards.
  double estimatedAt = -1;         ///< Their time. Once the run goes on, its own monitors take over.
  SnapshotStore frames;
  std::vector<Frame> files;                 ///< Of a results folder, instead of `frames`.
  std::shared_ptr<const SavedState> state;  ///< It arrives a moment after the run has been left.
  double unsavedSeconds = 0;                ///< What it took on the clock, unless it is in a file.
  std::optional<int> overlaidOn;            ///< The number of the case on whose charts it is laid.
};

}  // namespace savflow
