#include "solver/case/unit_spellings.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <regex>

#include "solver/base/encoding.hpp"
#include "solver/base/text.hpp"

namespace savflow {
namespace {

constexpr int mostWords = 6;

/// Signs and phrases, in the one form that is taken apart below.
std::string plainSpelling(std::string_view typed) {
  static const auto rules = [] {
    std::vector<std::pair<std::regex, const char*>> all;
    for (const auto& [pattern, plain] : std::initializer_list<std::pair<const char*, const char*>>{
             {"\\*\\*", "^"},
             {"·|⋅|•|∙|×", "*"},
             {"^\\[(.*)\\]$", "$1"},
             {"^0(?=[cf]$)", "°"},  // A raised zero
             {" of | ?\\([gd]\\)$", " "},
             {"^r\\.p\\.m", "rpm"},
             {"^r/s$", "rps"},
             {"^t/m", "tonne/m"},
             {"^(mpa)[ *.-]s$", "$1s"},
             {"−|–", "-"},
             {"⁄|∕| per |^per ", "/"},
             {"″|”|′′|''", "\""},
             {"′|’", "'"},
             {" ?\xCC\x8A", "°"},  // A ring above
             {"\\^[({](-?\\d)[)}]", "^$1"},
             {"(°|\\bo|deg(?:rees?|s)?\\.?)[ "
              "_]*(?:(c)(?:elsius|entigrade)?|(f)(?:ahrenheit)?|(k)(?:elvins?)?|"
              "(r)(?:ankine)?)(?![a-z])",
              " °$2$3$4$5"},
             {"(?:\\b(mm|cm|in|ft|m)|\\b)\\.? ?(?:h2o|aq|w\\.?[cgs]\\.?)$", "$1 water"},
             {"\\b(mm|cm|in) ?hg\\b", "$1Hg"},
             {"(mm|cm) ?h2o", "$1 water"},
             {"\\b(?:square|sq\\.?) ([a-z]+)", "$1^2"},
             {"\\b(?:cubic|cu\\.?) ([a-z]+)", "$1^3"},
             {" squared", "^2"},
             {"\\b(?:imperial|imp\\.?|uk) ?gal(?:lons?)?", "UK_liquid_gallon"},
             {"\\bus ?gal(?:lons?)?", "gal"},
             {"\\bfl\\.? ?oz", "fluid_ounce"},
             {"^(?:r|u|tr)/min$", "rpm"},
             {"^(mmHg|cm water)/(m?L)/(s|min)$", "$1/($2/$3)"},
             // A weight on an area
             {"^(kg|lb)s?((?:[ *.-]s|[ *.-]sec)?/(?:mm|cm|m|in|ft)\\^?2)$", "$1f$2"},
             {"^1? ?/ ?", "1/"},
             {"\\.$", ""}})
      all.emplace_back(std::regex(pattern, std::regex::icase), plain);
    return all;
  }();
  std::string text = withPlainCharacters(typed);
  for (const auto& [pattern, plain] : rules) text = trimmed(std::regex_replace(text, pattern, plain));
  return text;
}

/// Where UDUNITS does not know a word, or means something else by it.
const std::map<std::string, std::vector<std::string>>& engineersWords() {
  // clang-format off
  static const std::map<std::string, std::vector<std::string>> words{
      {"C", {"°C"}}, {"F", {"°F"}}, {"R", {"°R"}}, {"°K", {"K"}}, {"o", {"°"}}, {"centigrade", {"°C"}},
      {"deg", {"°"}}, {"degs", {"°"}}, {"rads", {"rad"}}, {"rev", {"turn"}}, {"revs", {"turn"}}, {"rot", {"turn"}},
      {"\"", {"in", "arc_second"}}, {"'", {"ft", "arc_minute"}}, {"thou", {"mil"}}, {"mcm", {"μm"}},
      {"mins", {"min"}}, {"secs", {"s"}}, {"hrs", {"h"}}, {"lbs", {"lb"}}, {"lbm", {"lb"}},
      {"g", {"g", "standard_free_fall"}}, {"dyn", {"dyne"}},
      {"P", {"poise"}}, {"cP", {"centipoise"}}, {"mP", {"millipoise"}}, {"μP", {"micropoise"}},
      {"cps", {"cps", "centipoise"}}, {"cs", {"cs", "cSt"}}, {"reyn", {"(psi·s)"}},
      {"pa", {"Pa"}}, {"mb", {"mbar"}}, {"barg", {"bar"}}, {"psig", {"psi"}}, {"psf", {"(lbf/ft^2)"}},
      {"kph", {"(km/h)"}}, {"kmh", {"(km/h)"}}, {"mph", {"(mi/h)"}}, {"fps", {"(ft/s)"}}, {"fpm", {"(ft/min)"}},
      {"kn", {"knot"}}, {"gal", {"US_liquid_gallon"}}, {"mcL", {"μL"}},
      {"lps", {"(L/s)"}}, {"lpm", {"(L/min)"}}, {"lph", {"(L/h)"}}, {"mlpm", {"(mL/min)"}}, {"ccm", {"(mL/min)", "mL"}},
      {"gpm", {"(US_liquid_gallon/min)"}}, {"gph", {"(US_liquid_gallon/h)"}}, {"igpm", {"(UK_liquid_gallon/min)"}},
      {"cfs", {"(ft^3/s)"}}, {"cfm", {"(ft^3/min)"}}, {"cfh", {"(ft^3/h)"}}, {"cmh", {"(m^3/h)"}},
      {"gpd", {"(US_liquid_gallon/d)"}}, {"usgpm", {"(US_liquid_gallon/min)"}}, {"gals", {"US_liquid_gallon"}}, {"ltr", {"L"}},
      {"gr", {"g"}}, {"gm", {"g"}}, {"pcf", {"(lb/ft^3)"}}, {"kmph", {"(km/h)"}}, {"mps", {"(m/s)"}}, {"sqm", {"(m^2)"}},
      {"nmi", {"nautical_mile"}}, {"Grad", {"°"}}, {"rankine", {"°R"}}, {"centistoke", {"cSt"}}, {"kPag", {"kPa"}}, {"psid", {"psi"}},
      {"mpas", {"(mPa·s)"}}, {"ton", {"tonne", "short_ton"}}, {"gigabytes", {"GB"}}, {"megabytes", {"MB"}},
      // Normal litres and cubic metres are amounts of gas, not volumes.
      {"Nm", {"(N·m)"}}, {"NL", {}}, {"Nl", {}}, {"PL", {}},
      // Either a capital by mistake or a unit that no flow has.
      {"Mm", {"mm", "megametre"}}, {"Ms", {"ms", "megasecond"}}, {"ML", {"mL", "megalitre"}}, {"Ml", {"mL", "megalitre"}},
      {"Mbar", {"mbar", "megabar"}}, {"Mg", {"mg", "megagram"}}, {"MPas", {"(mPa·s)", "megapascal·s"}},
      {"Gb", {"GB"}}, {"GiB", {"(1073741824 B)"}}, {"MiB", {"(1048576 B)"}}};
  // clang-format on
  return words;
}

/// UDUNITS minds the case of symbols, though not that of names.
constexpr std::array commonSymbols{"m",    "km",   "cm",  "mm",   "um",   "nm",   "in",  "ft",  "s",   "ms",
                                   "min",  "h",    "hr",  "g",    "kg",   "lb",   "lbf", "kgf", "L",   "mL",
                                   "uL",   "μL",   "nL",  "cc",   "N",    "Pa",   "hPa", "kPa", "MPa", "mPa",
                                   "mbar", "atm",  "psi", "mmHg", "cmHg", "inHg", "cSt", "K",   "°C",  "°F",
                                   "°R",   "W",    "kW",  "mW",   "MW",   "J",    "kJ",  "rad", "rpm", "rps",
                                   "kN",   "kcal", "Hz",  "kHz",  "GB",   "MB",   "TB"};

std::vector<UnitReading> meaningsOf(const std::string& word) {
  std::vector<UnitReading> meanings;
  if (const auto listed = engineersWords().find(word); listed != engineersWords().end()) {
    for (const std::string& unit : listed->second) meanings.push_back({unit});
    return meanings;
  }
  for (const auto& [spelling, units] : engineersWords())
    for (const std::string& unit : units)
      if (lowerCase(spelling) == lowerCase(word) && !unit.starts_with("mega"))
        meanings.push_back({unit, true});
  for (const std::string symbol : commonSymbols)
    if (symbol != word && lowerCase(symbol) == lowerCase(word)) meanings.push_back({symbol, true});
  // In a word of capitals, as MBAR, an M is no sign of a million.
  const bool shouts =
      word.size() > 2 && std::ranges::all_of(word, [](char c) { return c >= 'A' && c <= 'Z'; });
  if (!shouts || meanings.empty()) meanings.insert(meanings.begin(), {word});
  return meanings;
}

/// Two symbols may be run together, as in kgK. The power then belongs to the second.
std::vector<UnitReading> factorReadings(const std::string& word, const std::string& power) {
  static const std::regex pair("(?!mm$)(mm|cm|m|ft|kg|g|lb|k?W|k?J|N|m?Pa)(m|s|K|kg|C|F)", std::regex::icase);
  std::vector<UnitReading> readings = meaningsOf(word);
  for (UnitReading& reading : readings) reading.unit += power;
  if (std::smatch parts; !engineersWords().contains(word) && std::regex_match(word, parts, pair))
    for (const UnitReading& head : meaningsOf(parts[1]))
      for (const UnitReading& tail : meaningsOf(parts[2]))
        if (head.unit != "standard_free_fall")
          readings.push_back({'(' + head.unit + "·" + tail.unit + power + ')', head.guessed || tail.guessed});
  return readings;
}

std::vector<UnitReading> followedBy(const std::vector<UnitReading>& starts,
                                    const std::vector<UnitReading>& ends) {
  constexpr std::size_t mostReadings = 2000;
  std::vector<UnitReading> all;
  for (const UnitReading& start : starts)
    for (const UnitReading& end : ends) all.push_back({start.unit + end.unit, start.guessed || end.guessed});
  return all.size() > mostReadings ? std::vector<UnitReading>() : all;
}

/// With `allBelow`, whatever follows a slash divides, as in W/m·K.
std::vector<UnitReading> productReadings(const std::string& text, bool allBelow) {
  static const std::regex factor(R"re(([ *./-]*)(\(*) *([^ *./()^+\d,=@-]+)(?:\^?(-?\d))? *?(\)*))re");
  // Those of formulas, and those by which UDUNITS shifts a unit or takes its logarithm.
  constexpr std::array taken{"x",     "y",    "z",     "t",   "e",   "E",  "pi", "π",
                             "since", "from", "after", "ref", "log", "lg", "ln"};
  const bool inverse = text.starts_with("1/");
  std::vector<UnitReading> readings{{inverse ? "1" : ""}};
  int depth = 0, words = 0;
  bool below = false;
  std::smatch part;
  for (auto at = text.begin() + (inverse ? 1 : 0); at != text.end(); at = part[0].second) {
    if (!std::regex_search(at, text.end(), part, factor, std::regex_constants::match_continuous) ||
        std::ranges::count(taken, part.str(3)) > 0 || ++words > mostWords)
      return {};
    const std::string sign(trimmed(part.str(1)));
    const bool first = at == text.begin(), divides = sign.ends_with('/') || (allBelow && below && depth == 0);
    if ((first && !sign.empty()) || (sign.size() > 1 && sign != "./")) return {};
    below = below || (divides && depth == 0);
    depth += static_cast<int>(part.length(2) - part.length(5));
    readings = followedBy(readings, {{(first ? "" : divides ? "/" : "·") + part.str(2)}});
    readings = followedBy(readings, factorReadings(part[3], part[4].matched ? '^' + part.str(4) : ""));
    readings = followedBy(readings, {{part[5]}});
  }
  return words > 0 && depth == 0 ? readings : std::vector<UnitReading>();
}

}  // namespace

std::vector<UnitReading> readingsOf(std::string_view typed) {
  const std::string text = plainSpelling(typed);
  std::vector<UnitReading> readings = productReadings(text, false);
  std::ranges::copy(productReadings(text, true), std::back_inserter(readings));
  return readings;
}

}  // namespace savflow
