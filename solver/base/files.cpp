#include "solver/base/files.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>

#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"

namespace savflow {
namespace {

namespace fs = std::filesystem;

using FileHandle = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

}  // namespace

WriteError::WriteError(int errorNumber, const fs::path& file)
    : std::system_error(errorNumber, std::generic_category()),
      message_("Cannot write " + inQuotes(file.string()) + ": " + code().message() +
               (errorNumber == ENOSPC || errorNumber == EDQUOT ? ". Free some space, or choose another place."
                                                               : ". Choose another place.")) {}

std::string readFileBytes(const fs::path& file, std::size_t limit) {
  const auto refusal = [&](const std::string& why) {
    return InputError("Cannot read " + inQuotes(file.string()) + ": " + why);
  };
  const auto systemRefusal = [&] {
    return refusal(errno == ENOENT ? "there is no such file. Check the path."
                                   : std::generic_category().message(errno) + ".");
  };
  struct stat status {};
  if (::stat(file.c_str(), &status) != 0) throw systemRefusal();
  if (S_ISDIR(status.st_mode)) throw refusal("it is a folder. Name a file.");
  if (!S_ISREG(status.st_mode)) throw refusal("it is a device or a pipe. Name an ordinary file.");

  // The size is that of the open file: a running program may have replaced the one that was looked at.
  const FileHandle handle(std::fopen(file.c_str(), "rbe"), std::fclose);
  if (!handle || ::fstat(::fileno(handle.get()), &status) != 0) throw systemRefusal();
  const auto size = static_cast<std::size_t>(status.st_size);
  if (size > limit)
    throw refusal("it holds " + roundedText(static_cast<double>(size) / 1e6) + " MB, and the limit is " +
                  roundedText(static_cast<double>(limit) / 1e6) + " MB. Check that it is the right file.");
  std::string bytes(size, '\0');
  bytes.resize(std::fread(bytes.data(), 1, size, handle.get()));
  if (std::ferror(handle.get()) != 0) throw systemRefusal();
  return bytes;
}

void replaceFile(const fs::path& file, std::string_view bytes, bool durable) {
  FileReplacement replacement(file);
  replacement.write(bytes);
  replacement.commit(durable);
}

FileReplacement::FileReplacement(fs::path file) : file_(std::move(file)), target_(file_) {
  // A move would get past a link, a device or a read-only file that a plain write respects.
  struct stat old {};
  const bool exists = ::stat(file_.c_str(), &old) == 0;
  if (exists) {
    if (!S_ISREG(old.st_mode)) throw WriteError(S_ISDIR(old.st_mode) ? EISDIR : EEXIST, file_);
    if (::access(file_.c_str(), W_OK) != 0) throw WriteError(errno, file_);
    target_ = fs::canonical(file_);
  }
  part_ = target_.string() + std::string(unfinishedSuffix);
  ::unlink(part_.c_str());
  handle_.reset(std::fopen(part_.c_str(), "wbxe"));
  if (!handle_) throw WriteError(errno, file_);
  if (exists) ::fchmod(::fileno(handle_.get()), old.st_mode & 0777);
}

FileReplacement::~FileReplacement() {
  if (!part_.empty()) ::unlink(part_.c_str());
}

void FileReplacement::write(std::string_view bytes) {
  if (failure_ == 0 && std::fwrite(bytes.data(), 1, bytes.size(), handle_.get()) != bytes.size())
    failure_ = errno;
}

void FileReplacement::commit(bool durable) {
  if (failure_ != 0) throw WriteError(failure_, file_);
  if (std::fflush(handle_.get()) != 0 || (durable && ::fsync(::fileno(handle_.get())) != 0) ||
      std::fclose(handle_.release()) != 0 || std::rename(part_.c_str(), target_.c_str()) != 0)
    throw WriteError(errno, file_);
  part_.clear();
}

void FileDescriptor::reset(int number) {
  if (number_ >= 0) ::close(number_);
  number_ = number;
}

}  // namespace savflow
