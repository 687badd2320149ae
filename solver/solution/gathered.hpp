#pragma once

#include "solver/solution/saved_state.hpp"
#include "solver/solution/snapshot.hpp"
#include "solver/space/piece.hpp"

namespace savflow {

// From what each rank has for its piece to the whole, on every rank. Without a piece it is whole already.

std::shared_ptr<const Mesh> gathered(const std::shared_ptr<const Mesh>& mesh, const Piece* piece);
Snapshot gathered(Snapshot snapshot, const Piece* piece);
SavedState gathered(SavedState state, const Piece* piece);

}  // namespace savflow
