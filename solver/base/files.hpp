#pragma once

#include <cstdio>
#include <filesystem>
#include <limits>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>

// Whole files, as a crash must leave them.
namespace savflow {

/// A failed write. The message names the file, the cause and the mend.
class WriteError : public std::system_error {
 public:
  WriteError(int errorNumber, const std::filesystem::path& file);
  const char* what() const noexcept override { return message_.what(); }

 private:
  std::runtime_error message_;  // Unlike a string, it is copied without throwing.
};

/// Throws InputError for a missing or unreadable file, a folder, a device, a pipe, or over `limit` bytes.
std::string readFileBytes(const std::filesystem::path& file,
                          std::size_t limit = std::numeric_limits<std::size_t>::max());

/// Replaces the file in one move: a reader, or a crash, finds either the old bytes or the new.
/// Throws WriteError, and leaves the old file whole.
/// With `durable` the bytes are on the disk before the move, so that they outlast a power cut too.
void replaceFile(const std::filesystem::path& file, std::string_view bytes, bool durable = true);

/// The same, a part at a time. Without commit() nothing changes.
class FileReplacement {
 public:
  explicit FileReplacement(std::filesystem::path file);
  ~FileReplacement();
  FileReplacement(const FileReplacement&) = delete;
  FileReplacement& operator=(const FileReplacement&) = delete;

  /// A failure is left for commit() to throw.
  void write(std::string_view bytes);
  void commit(bool durable);

 private:
  std::filesystem::path file_, target_;
  std::string part_;  ///< Empty once it has become the target.
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> handle_{nullptr, std::fclose};
  int failure_ = 0;
};

/// What replaceFile() appends to the name of a file while it writes.
constexpr std::string_view unfinishedSuffix = ".savflow-part";

/// An open file that closes itself.
class FileDescriptor {
 public:
  explicit FileDescriptor(int number = -1) : number_(number) {}
  FileDescriptor(const FileDescriptor&) = delete;
  FileDescriptor& operator=(const FileDescriptor&) = delete;
  ~FileDescriptor() { reset(); }
  void reset(int number = -1);
  int get() const { return number_; }

 private:
  int number_;
};

}  // namespace savflow
