#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

// Whole files, as users' editors leave them and as a crash must leave them.
namespace savflow {

/// UTF-8 with "\n" line ends and no byte-order mark, from UTF-8 or UTF-16 with any line ends.
/// Bytes that are neither are taken as Latin-1, which can change a name but never a number.
std::string decodeText(std::string_view bytes);

/// The first line on which decodeText() would have to guess outside a comment, or 0.
int firstLineInCodePage(std::string_view bytes, char commentMark);

/// Throws InputError for a missing or unreadable file, a folder, a device, a pipe, or over `limit` bytes.
std::string readFileBytes(const std::filesystem::path& file, std::size_t limit);

/// Replaces the file in one move: a reader, or a crash, finds either the old bytes or the new.
/// Throws std::system_error, whose message names the file and the cause, and leaves the old file whole.
/// With `durable` the bytes are on the disk before the move, so that they outlast a power cut too.
void replaceFile(const std::filesystem::path& file, std::string_view bytes, bool durable = true);

/// What replaceFile() appends to the name of a file while it writes.
constexpr std::string_view unfinishedSuffix = ".savflow-part";

/// Without the spaces, tabs and line ends around it.
std::string_view trimmed(std::string_view text);

}  // namespace savflow
