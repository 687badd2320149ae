#include "solver/base/encoding.hpp"

#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>
#include <unicode/ucnv.h>
#include <unicode/ucnv_cb.h>
#include <unicode/ucsdet.h>
#include <unicode/ustring.h>

#include <algorithm>
#include <array>
#include <new>
#include <span>

namespace savflow {
namespace {

// Only ICU's word on UTF-16 is taken: a file of numbers has too few letters to tell a code page by.
const char* charsetOf(std::string_view bytes) {
  constexpr int noEvidence = 10;
  const std::string_view head = bytes.substr(0, 32);
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  ucsdet_setText(detector.getAlias(), head.data(), static_cast<int>(head.size()), &status);
  int count = 0;
  const UCharsetMatch** matches = ucsdet_detectAll(detector.getAlias(), &count, &status);
  for (const UCharsetMatch* match : std::span(matches, count))
    if (const char* name = ucsdet_getName(match, &status);
        std::string_view(name).starts_with("UTF-16") && ucsdet_getConfidence(match, &status) > noEvidence)
      return name;
  return "UTF-8";
}

// ICU would put U+FFFD for every stray byte, and so make one name of two.
void substituteLatin1(const void*, UConverterToUnicodeArgs* target, const char* bytes, int count,
                      UConverterCallbackReason reason, UErrorCode* status) {
  if (reason > UCNV_IRREGULAR) return;
  const auto* first = reinterpret_cast<const unsigned char*>(bytes);
  const std::u16string letters(first, first + count);
  *status = U_ZERO_ERROR;
  ucnv_cbToUWriteUChars(target, letters.data(), count, 0, status);
}

std::string inUtf8(std::string_view bytes) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUConverterPointer from(ucnv_open(charsetOf(bytes), &status)),
      to(ucnv_open("UTF-8", &status));
  ucnv_setToUCallBack(from.getAlias(), substituteLatin1, nullptr, nullptr, nullptr, &status);
  std::string text;
  text.reserve(bytes.size());
  // In pieces, so that a large mesh is not held a third time.
  constexpr std::size_t piece = 4096;
  std::array<char, 4 * piece> out;
  while (!bytes.empty()) {
    const std::string_view part = bytes.substr(0, piece);
    bytes.remove_prefix(part.size());
    std::array<char16_t, piece> pivot;
    char16_t *pivotRead = pivot.data(), *pivotWritten = pivot.data();
    const char* read = part.data();
    char* written = out.data();
    ucnv_convertEx(to.getAlias(), from.getAlias(), &written, out.end(), &read, part.end(), pivot.data(),
                   &pivotRead, &pivotWritten, pivot.end(), false, bytes.empty(), &status);
    if (U_FAILURE(status)) throw std::bad_alloc();
    text.append(out.data(), written);
  }
  return text;
}

std::string withPlainLineEnds(std::string text) {
  std::size_t length = std::min(text.find('\r'), text.size());
  for (std::string_view rest = std::string_view(text).substr(length); !rest.empty();) {
    const char letter = rest.front() == '\r' ? '\n' : rest.front();
    rest.remove_prefix(rest.starts_with("\r\r\n") ? 3 : rest.starts_with("\r\n") ? 2 : 1);
    text[length++] = letter;
  }
  text.resize(length);
  return text;
}

}  // namespace

std::string decodeText(std::string_view bytes) {
  std::string text = inUtf8(bytes);
  std::string_view body = text;
  while (body.starts_with("\uFEFF")) body.remove_prefix(3);
  text.erase(0, text.size() - body.size());
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS
  return withPlainLineEnds(std::move(text));
}

std::string withPlainCharacters(std::string_view text) {
  UErrorCode status = U_ZERO_ERROR;
  std::string plain;
  icu::StringByteSink sink(&plain);
  icu::Normalizer2::getNFKCInstance(status)->normalizeUTF8(0, text, sink, nullptr, status);
  return plain;
}

int firstLineInCodePage(std::string_view bytes, char commentMark) {
  if (charsetOf(bytes) != std::string_view("UTF-8")) return 0;
  for (int number = 1; !bytes.empty(); ++number) {
    const std::string_view line = bytes.substr(0, bytes.find('\n')),
                           code = line.substr(0, line.find(commentMark));
    UErrorCode status = U_ZERO_ERROR;
    u_strFromUTF8(nullptr, 0, nullptr, code.data(), static_cast<int>(code.size()), &status);
    if (status == U_INVALID_CHAR_FOUND) return number;
    bytes.remove_prefix(std::min(line.size() + 1, bytes.size()));
  }
  return 0;
}

}  // namespace savflow
