#include "ui/charts/snapshot_store.hpp"

#include "solver/solution/nodal_fields.hpp"

namespace savflow {

void SnapshotStore::setBudget(std::size_t bytes) {
  budget_ = bytes;
  thin();
}

void SnapshotStore::add(std::shared_ptr<const Snapshot> snapshot) {
  while (!snapshots_.empty() && snapshots_.back()->time >= snapshot->time) snapshots_.pop_back();
  snapshots_.push_back(std::move(snapshot));
  thin();
}

std::vector<Frame> SnapshotStore::frames() const {
  std::vector<Frame> all;
  all.reserve(snapshots_.size());
  for (const auto& snapshot : snapshots_)
    all.push_back({snapshot->time, [snapshot] { return snapshot; }, true});
  return all;
}

std::size_t SnapshotStore::bytes() const {
  std::size_t total = 0;
  const Mesh* mesh = nullptr;
  for (const auto& snapshot : snapshots_) {
    for (const FieldKind* kind : fieldKinds()) total += nodalField(*snapshot, *kind).size_bytes();
    if (snapshot->mesh.get() == mesh) continue;
    mesh = snapshot->mesh.get();
    total += sizeof(Point) * mesh->nodes.size() + sizeof(int) * mesh->cells.size();
  }
  return total;
}

void SnapshotStore::thin() {
  constexpr std::size_t mostSnapshots = 3000;
  // Taking out the one that leaves the smallest gap keeps all gaps within a factor of about two.
  const auto gap = [&](std::size_t i) { return snapshots_[i + 1]->time - snapshots_[i - 1]->time; };
  while (snapshots_.size() > mostSnapshots || (snapshots_.size() > 2 && bytes() > budget_)) {
    std::size_t closest = 1;
    for (std::size_t i = 2; i + 1 < snapshots_.size(); ++i)
      if (gap(i) < gap(closest)) closest = i;
    snapshots_.erase(snapshots_.begin() + static_cast<std::ptrdiff_t>(closest));
  }
}

}  // namespace savflow
