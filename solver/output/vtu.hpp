#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "solver/solution/snapshot.hpp"
#include "solver/space/piece.hpp"

// VTK's XML files: quadratic cells, with a point array for each field, and one for the vorticity.
// Each also carries its case and its boundaries' names as field data, so that it reads back whole.
namespace savflow {

std::string vtuText(const Snapshot& snapshot);

/// A piece's own cells, for a parallel file. Its arrays "node" and "cell" give the numbers in the whole mesh.
std::string vtuPieceText(const Snapshot& ofPiece, const Piece& piece, bool isFirst);

/// Throws std::runtime_error, and then leaves an older file whole.
void writeVtu(const Snapshot& snapshot, const std::filesystem::path& file);

/// The .pvtu file that gathers the pieces of these names.
std::string pvtuText(const Snapshot& snapshot, const std::vector<std::string>& pieceNames);

/// Reads a .vtu or .pvtu file that savflow wrote. The result shares the mesh and the case of `like`
/// where they are equal. Throws InputError.
std::shared_ptr<const Snapshot> readFrame(const std::filesystem::path& file, const Snapshot* like = nullptr);

/// The same from the texts of all the pieces, in order.
Snapshot parseVtu(const std::vector<std::string>& pieces);

}  // namespace savflow
