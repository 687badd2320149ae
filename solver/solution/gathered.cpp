#include "solver/solution/gathered.hpp"

#include <algorithm>
#include <utility>
#include "solver/solution/nodal_fields.hpp"
#include "solver/solution/state_archive.hpp"

namespace savflow {

std::shared_ptr<const Mesh> gathered(const std::shared_ptr<const Mesh>& mesh, const Piece* piece) {
  return piece != nullptr ? std::make_shared<const Mesh>(piece->gather(*mesh)) : mesh;
}

Snapshot gathered(Snapshot snapshot, const Piece* piece) {
  if (piece == nullptr) return snapshot;
  Snapshot whole{snapshot.setup, gathered(snapshot.mesh, piece), snapshot.time, snapshot.step};
  for (const FieldKind* kind : fieldKinds())
    if (const std::span<const double> own = nodalField(snapshot, *kind); !own.empty())
      std::ranges::copy(piece->gather(Piece::Items::Nodes, own), addField(whole, *kind).begin());
  return whole;
}

SavedState gathered(SavedState state, const Piece* piece) {
  if (piece == nullptr) return state;
  state.mesh = gathered(state.mesh, piece);
  for (auto& [name, values] : std::exchange(state.arrays, {}))
    if (const auto whole = wholeArrayOf(name))
      state.arrays[whole->first] = piece->gather(whole->second, values);
    else
      state.arrays[name] = std::move(values);
  return state;
}

}  // namespace savflow
