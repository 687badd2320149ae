#include "solver/formats/cad_units.hpp"

#include <algorithm>
#include <map>

#include "solver/base/text.hpp"
#include "solver/formats/scanner.hpp"

namespace savflow {
namespace {

// The text of the entity #number, in lower case.
std::string stepEntity(std::string_view text, std::string_view number) {
  const std::string name = '#' + std::string(number);
  for (std::size_t at = 0; (at = text.find(name, at)) != std::string_view::npos;) {
    at += name.size();
    if (trimmed(text.substr(at, 20)).starts_with('='))
      return lowerCase(text.substr(at, std::min<std::size_t>(text.find(';', at) - at, 1000)));
  }
  return {};
}

// The unit of length that the geometry's context names. A file may define others, and not use them.
std::string stepUnit(std::string_view text) {
  constexpr std::array<std::array<std::string_view, 2>, 18> spellings{{{"'inch", "in"},
                                                                       {"'foot", "ft"},
                                                                       {"'feet", "ft"},
                                                                       {"'mil'", "mil"},
                                                                       {"'yard", "yd"},
                                                                       {"'mile", "mi"},
                                                                       {".milli.", "mm"},
                                                                       {"'millimet", "mm"},
                                                                       {".centi.", "cm"},
                                                                       {"'centimet", "cm"},
                                                                       {".deci.", "dm"},
                                                                       {".micro.", "µm"},
                                                                       {"'microm", "µm"},
                                                                       {"'micron", "µm"},
                                                                       {".nano.", "nm"},
                                                                       {".kilo.", "km"},
                                                                       {".metre.", "m"},
                                                                       {"'met", "m"}}};
  const std::size_t context = text.find("GLOBAL_UNIT_ASSIGNED_CONTEXT");
  if (context == std::string_view::npos) return {};
  const std::string_view list =
      text.substr(context, std::min<std::size_t>(text.find(')', context) - context, 200));
  for (std::size_t at = 0; (at = list.find('#', at)) != std::string_view::npos;) {
    ++at;
    const std::string unit = stepEntity(text, list.substr(at, list.find_first_not_of("0123456789", at) - at));
    for (const auto& [spelling, name] : spellings)
      if (unit.find("length_unit") != std::string::npos && unit.find(spelling) != std::string::npos)
        return std::string(name);
  }
  return {};
}

// The 14th parameter of the global section, or if that is 3 the name in the 15th. Strings there are counted:
// "5Ha,b,c".
std::string igesUnit(std::string_view text) {
  std::string global;
  for (Scanner in(text.substr(0, 1 << 16)); in.skipPast("\n");) {
    const std::string_view line = in.ahead(80);
    if (line.size() == 80 && line[72] == 'G') global += line.substr(0, 72);
  }
  std::vector<std::string> parameters;
  for (std::size_t at = 0; parameters.size() < 15 && at < global.size();) {
    const std::size_t mark = global.find_first_not_of(" 0123456789", at);
    if (mark == std::string::npos) break;
    const auto length = toInteger(trimmed(std::string_view(global).substr(at, mark - at)));
    const bool counted = global[mark] == 'H' && length;
    const std::size_t start = counted ? mark + 1 : at,
                      end = std::min(global.find(',', counted ? start + *length : mark), global.size());
    parameters.push_back(lowerCase(trimmed(std::string_view(global).substr(start, end - start))));
    at = end + 1;
  }
  if (parameters.size() < 14) return {};
  parameters.resize(15);
  const std::map<std::string, std::string> units{
      {"", "in"},     {"1", "in"},  {"2", "mm"},  {"4", "ft"},   {"5", "mi"},   {"6", "m"},
      {"7", "km"},    {"8", "mil"}, {"9", "µm"},  {"10", "cm"},  {"11", "µin"}, {"in", "in"},
      {"inch", "in"}, {"mm", "mm"}, {"ft", "ft"}, {"mi", "mi"},  {"m", "m"},    {"km", "km"},
      {"mil", "mil"}, {"um", "µm"}, {"cm", "cm"}, {"uin", "µin"}};
  const auto unit = units.find(parameters[parameters[13] == "3" ? 14 : 13]);
  return unit == units.end() ? "" : unit->second;
}

}  // namespace

std::string declaredUnit(const InputFile& file) {
  return file.format == FileFormat::Step   ? stepUnit(file.content)
         : file.format == FileFormat::Iges ? igesUnit(file.content)
                                           : "";
}

}  // namespace savflow
