#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include <functional>
#include "solver/solution/saved_state.hpp"
#include "solver/space/piece.hpp"

// A saved state in one file, with its case and its mesh, a format version and a checksum.
namespace savflow {

constexpr int checkpointFormat = 2;
constexpr std::string_view checkpointMagic = "savflow checkpoint\n";

std::string checkpointBytes(const SavedState& state);
/// The same bytes, a part at a time. With a piece the state is that of the piece, all ranks call it, and
/// only what the first is handed counts.
void streamCheckpoint(const SavedState& state, const Piece* piece,
                      const std::function<void(std::string_view)>& take);

/// Brings an older format up to date. Throws InputError if the bytes are damaged or of a newer format.
SavedState parseCheckpoint(std::string_view bytes);

/// Throws std::runtime_error, and then leaves an older file whole.
void writeCheckpoint(const SavedState& state, const std::filesystem::path& file);

/// Takes the file, or the results folder that holds it. Throws InputError.
SavedState readCheckpoint(const std::filesystem::path& fileOrFolder);

}  // namespace savflow
