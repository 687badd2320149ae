#include "solver/case/text_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"

namespace savflow {
namespace {

namespace fs = std::filesystem;
using FileHandle = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

void appendUtf8(std::string& text, char32_t code) {
  const int trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<unsigned, 4> lead{0x00, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(lead[trailing] | code >> (6 * trailing));
  for (int i = trailing - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
}

std::string fromUtf16(std::string_view bytes, bool bigEndian) {
  const auto unit = [&](std::size_t at) {
    const auto first = static_cast<unsigned char>(bytes[at]);
    const auto second = static_cast<unsigned char>(bytes[at + 1]);
    return static_cast<char32_t>(bigEndian ? first << 8 | second : second << 8 | first);
  };
  std::string text;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    char32_t code = unit(at);
    if (code >> 10 == 0x36 && at + 3 < bytes.size() && unit(at + 2) >> 10 == 0x37) {
      at += 2;
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit(at) & 0x3FF));
    } else if (code >> 11 == 0x1B) {
      code = 0xFFFD;  // Half of a surrogate pair
    }
    appendUtf8(text, code);
  }
  return text;
}

/// Whether the start looks like UTF-16 without its mark: every other byte of ASCII text is zero.
bool alternatesWithZeros(std::string_view bytes, std::size_t zeroParity) {
  const std::size_t count = std::min<std::size_t>(bytes.size(), 8);
  for (std::size_t at = 0; at < count; ++at)
    if ((bytes[at] == 0) != (at % 2 == zeroParity)) return false;
  return count >= 4;
}

/// The length of the well-formed sequence of several bytes at the start, or 0.
std::size_t sequenceLength(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes[0]);
  const std::size_t length = lead < 0xC2 || lead > 0xF4 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (length > bytes.size()) return 0;
  for (std::size_t at = 1; at < length; ++at)
    if ((bytes[at] & 0xC0) != 0x80) return 0;
  return length;
}

std::string cleanUtf8(std::string_view bytes) {
  while (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  if (bytes.ends_with('\x1A')) bytes.remove_suffix(1);  // The end-of-file mark of DOS
  std::string text;
  text.reserve(bytes.size());
  while (!bytes.empty()) {
    const auto* special =
        std::find_if(bytes.begin(), bytes.end(), [](char c) { return c == '\r' || (c & 0x80) != 0; });
    text.append(bytes.begin(), special);
    bytes.remove_prefix(special - bytes.begin());
    if (bytes.empty()) break;
    std::size_t taken = 1;
    if (bytes[0] == '\r') {
      text += '\n';
      taken = bytes.starts_with("\r\r\n") ? 3 : bytes.starts_with("\r\n") ? 2 : 1;
    } else if (const std::size_t length = sequenceLength(bytes); length > 0) {
      text += bytes.substr(0, length);
      taken = length;
    } else {
      appendUtf8(text, static_cast<unsigned char>(bytes[0]));
    }
    bytes.remove_prefix(taken);
  }
  return text;
}

}  // namespace

std::string decodeText(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE") || alternatesWithZeros(bytes, 1))
    return cleanUtf8(fromUtf16(bytes, false));
  if (bytes.starts_with("\xFE\xFF") || alternatesWithZeros(bytes, 0))
    return cleanUtf8(fromUtf16(bytes, true));
  return cleanUtf8(bytes);
}

int firstLineInCodePage(std::string_view bytes, char commentMark) {
  if (bytes.find('\0') != std::string_view::npos) return 0;  // UTF-16, or no text at all
  int line = 1;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    if (bytes[at] == commentMark)
      at = std::min(bytes.find('\n', at), bytes.size()) - 1;
    else if (bytes[at] == '\n')
      ++line;
    else if ((bytes[at] & 0x80) != 0) {
      const std::size_t length = sequenceLength(bytes.substr(at));
      if (length == 0) return line;
      at += length - 1;
    }
  }
  return 0;
}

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
  const auto failure = [&](int code) {
    return std::system_error(code, std::generic_category(), "Cannot write " + inQuotes(file.string()));
  };
  // A move would get past a link, a device or a read-only file that a plain write respects.
  fs::path target = file;
  struct stat old {};
  const bool exists = ::stat(file.c_str(), &old) == 0;
  if (exists) {
    if (!S_ISREG(old.st_mode)) throw failure(S_ISDIR(old.st_mode) ? EISDIR : EEXIST);
    if (::access(file.c_str(), W_OK) != 0) throw failure(errno);
    target = fs::canonical(file);
  }

  const std::string part = target.string() + std::string(unfinishedSuffix);
  ::unlink(part.c_str());
  FileHandle handle(std::fopen(part.c_str(), "wbxe"), std::fclose);
  if (!handle) throw failure(errno);
  if (exists) ::fchmod(::fileno(handle.get()), old.st_mode & 0777);
  const bool written = std::fwrite(bytes.data(), 1, bytes.size(), handle.get()) == bytes.size() &&
                       std::fflush(handle.get()) == 0 && (!durable || ::fsync(::fileno(handle.get())) == 0) &&
                       std::fclose(handle.release()) == 0 && std::rename(part.c_str(), target.c_str()) == 0;
  if (!written) {
    const int code = errno;
    ::unlink(part.c_str());
    throw failure(code);
  }
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

}  // namespace savflow
