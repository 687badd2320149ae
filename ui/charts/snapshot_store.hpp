#pragma once

#include <memory>
#include <vector>

#include "solver/solution/snapshot.hpp"
#include "ui/common/frame.hpp"

namespace savflow {

/// The snapshots of a run in order of time, within a memory budget. The first and the last always stay.
class SnapshotStore {
 public:
  void setBudget(std::size_t bytes);
  /// Drops those that are not earlier, as after the guard has gone back.
  void add(std::shared_ptr<const Snapshot> snapshot);

  const std::vector<std::shared_ptr<const Snapshot>>& snapshots() const { return snapshots_; }
  std::vector<Frame> frames() const;
  /// Of the snapshots and their meshes.
  std::size_t bytes() const;

 private:
  void thin();

  std::size_t budget_ = std::size_t{256} << 20;
  std::vector<std::shared_ptr<const Snapshot>> snapshots_;
};

}  // namespace savflow
