#include "solver/formats/cad_units.hpp"

#include <algorithm>
#include <map>

#include "solver/base/text.hpp"
#include "solver/formats/scanner.hpp"

namespace savflow {
namespace {

// The unit of length that the geometry's context names. An inch is defined by another unit, so it is first.
std::string stepUnit(std::string_view text) {
  constexpr std::array<std::array<std::string_view, 2>, 8> spellings{{{"'inch'", "in"},
                                                                      {"'foot'", "ft"},
                                                                      {".milli.", "mm"},
                                                                      {"'millimet", "mm"},
                                                                      {".centi.", "cm"},
                                                                      {".micro.", "µm"},
                                                                      {".kilo.", "km"},
                                                                      {".metre.", "m"}}};
  std::string units;
  for (std::size_t at = 0;
       (at = text.find("LENGTH_UNIT", at)) != std::string_view::npos && units.size() < 4096;) {
    const std::size_t start = text.rfind(';', at) + 1;
    at = text.find(';', at);
    units += lowerCase(text.substr(start, at - start));
  }
  for (const auto& [spelling, unit] : spellings)
    if (units.find(spelling) != std::string::npos) return std::string(unit);
  return {};
}

// The 14th parameter of the global section. Strings there are counted: "5Ha,b,c".
std::string igesUnit(std::string_view text) {
  std::string global;
  for (Scanner in(text.substr(0, 1 << 16)); in.skipPast("\n");) {
    const std::string_view line = in.ahead(80);
    if (line.size() == 80 && line[72] == 'G') global += line.substr(0, 72);
  }
  std::size_t at = 0;
  for (int parameter = 1; parameter < 14 && at < global.size(); ++parameter) {
    const std::size_t mark = global.find_first_not_of(" 0123456789", at);
    if (mark == std::string::npos) return {};
    const auto length = toInteger(trimmed(std::string_view(global).substr(at, mark - at)));
    at =
        std::min(global.find(',', global[mark] == 'H' && length ? mark + 1 + *length : mark), global.size()) +
        1;
  }
  if (at >= global.size()) return {};
  const std::map<std::int64_t, std::string> units{{1, "in"}, {2, "mm"}, {4, "ft"}, {6, "m"},
                                                  {7, "km"}, {9, "µm"}, {10, "cm"}};
  const auto unit = units.find(
      toInteger(trimmed(std::string_view(global).substr(at, global.find(',', at) - at))).value_or(1));
  return unit == units.end() ? "" : unit->second;
}

}  // namespace

std::string declaredUnit(const InputFile& file) {
  return file.format == FileFormat::Step   ? stepUnit(file.content)
         : file.format == FileFormat::Iges ? igesUnit(file.content)
                                           : "";
}

}  // namespace savflow
