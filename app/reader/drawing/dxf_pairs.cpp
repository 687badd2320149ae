#include "app/reader/drawing/dxf_pairs.hpp"

#include <unicode/unistr.h>
#include <algorithm>
#include <set>

#include "solver/base/text.hpp"
#include "solver/formats/scanner.hpp"

namespace savflow::reader {

std::vector<std::pair<int, std::string>> checkedPairs(const std::string& text,
                                                      std::map<std::string, int>& others) {
  const std::set<std::string_view> known{"LINE",   "ARC",      "CIRCLE", "ELLIPSE", "POLYLINE", "LWPOLYLINE",
                                         "VERTEX", "SEQEND",   "SPLINE", "INSERT",  "BLOCK",    "ENDBLK",
                                         "ENDSEC", "VIEWPORT", "HATCH",  "SOLID",   "TRACE"};
  bool drawn = false;
  std::vector<std::pair<int, std::string>> pairs;
  Scanner in(text);
  for (std::string_view value; value != "EOF";) {
    const std::string_view line = in.line();
    const std::int64_t code = toInteger(line).value_or(-1);
    if (code < 0) in.unexpected(line, "a group code");
    const bool real = (code >= 10 && code < 60) || (code >= 210 && code < 240),
               count = code >= 70 && code < 100;
    value = real || count || code == 0 ? in.line() : in.restOfLine();
    std::string number(value);
    std::ranges::replace(number, ',', '.');
    if (real && !toNumber(number)) in.unexpected(value, "a number");
    pairs.emplace_back(static_cast<int>(std::min<std::int64_t>(code, 9999)),
                       real ? exactText(*toNumber(number)) : std::string(trimmed(value.substr(0, 1000))));
    if (code == 0 && drawn && !known.contains(value)) ++others[std::string(value.substr(0, 40))];
    if (code == 2 ? value == "ENTITIES" || value == "BLOCKS" : code == 0 && value == "ENDSEC")
      drawn = code == 2;
    if (code != 0) value = {};
  }
  return pairs;
}

std::string dxfName(const std::string& written) {
  if (written.find("\\U+") == std::string::npos) return written;
  std::string name;
  icu::UnicodeString::fromUTF8(written).findAndReplace("\\U+", "\\u").unescape().toUTF8String(name);
  return name.empty() ? written : name;
}

std::string dxfKey(const std::string& written) {
  std::string key;
  return icu::UnicodeString::fromUTF8(dxfName(written)).foldCase().toUTF8String(key);
}

}  // namespace savflow::reader
