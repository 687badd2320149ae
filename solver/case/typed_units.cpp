#include "solver/case/typed_units.hpp"

#include <udunits2.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <memory>
#include <mutex>
#include <numbers>
#include <optional>

#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"
#include "solver/case/formula.hpp"

namespace savflow {
namespace {

constexpr std::size_t longestUnit = 40;

struct Dimension {
  std::string_view unit, name, example;
};
constexpr std::array<Dimension, 25> dimensions{{
    {"m", "a length", "mm"},
    {"m²", "an area", "cm^2"},
    {"m³", "a volume", "mL"},
    {"s", "a time", "ms"},
    {"kg", "a mass", "g"},
    {"m/s", "a speed", "mm/s"},
    {"m/s²", "an acceleration", "m/s^2"},
    {"m²/s", "a kinematic viscosity, or a flow rate per unit depth", "mm^2/s"},
    {"m³/s", "a flow rate", "mL/min"},
    {"kg/s", "a mass flow rate", "g/s"},
    {"kg/m³", "a density", "g/cm^3"},
    {"N", "a force", "mN"},
    {"Pa", "a pressure", "kPa"},
    {"Pa·s", "a dynamic viscosity", "cP"},
    {"Pa·s/m²", "a resistance per unit depth", "Pa s/m^2"},
    {"Pa·s/m³", "a resistance", "mmHg s/mL"},
    {"rad/s", "a rate of turning", "rpm"},
    {"°", "an angle", "rad"},
    {"K", "a temperature", "°C"},
    {"1/K", "a coefficient of expansion", "1/K"},
    {"W/(m·K)", "a conductivity", "mW/(m K)"},
    {"J/(kg·K)", "a heat capacity per mass", "kJ/(kg K)"},
    {"W/m²", "a heat flux", "W/cm^2"},
    {"W/m³", "a heat source per volume", "W/cm^3"},
    {"W/(m²·K)", "a coefficient of heat transfer", "W/(m^2 K)"},
}};

using Unit = std::unique_ptr<ut_unit, decltype(&ut_free)>;

/// UDUNITS has global state.
std::mutex libraryInUse;

/// Null if it is no unit. The library's tables are read when the first unit is met.
Unit parseUnit(std::string_view text) {
  static ut_system* const system = [] {
    ut_set_error_message_handler(ut_ignore);
    ut_system* const read = ut_read_xml(nullptr);
    for (const auto& [symbol, meaning] : {std::pair{"deg", "degree"}, {"rev", "turn"}, {"P", "poise"}})
      if (const Unit unit(read != nullptr ? ut_parse(read, meaning, UT_ASCII) : nullptr, ut_free); unit)
        ut_map_symbol_to_unit(symbol, UT_ASCII, unit.get());
    return read;
  }();
  if (system == nullptr)
    throw InputError(
        "The tables of units are missing. Install libudunits2-data, or give plain numbers in SI units.");
  return {ut_parse(system, std::string(text).c_str(), UT_UTF8), ut_free};
}

/// The library would also convert a unit to its reciprocal.
bool sameDimension(const Unit& a, const Unit& b) {
  const Unit ratio(a && b ? ut_divide(a.get(), b.get()) : nullptr, ut_free);
  return ratio && ut_is_dimensionless(ratio.get()) != 0;
}

/// Null if it is none that has a name here.
const Dimension* dimensionOf(const Unit& unit) {
  for (const Dimension& each : dimensions)
    if (sameDimension(unit, parseUnit(each.unit))) return &each;
  return nullptr;
}

bool isDigit(char c) {
  return c >= '0' && c <= '9';
}

bool isLetter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c & 0x80) != 0;
}

/// Names and their powers. The library would also take sums, offsets and numbers, and read "1 mm + 2 mm" or a
/// product without its * as something else.
bool looksLikeUnit(std::string_view text) {
  if (text.starts_with("1/")) text.remove_prefix(2);
  if (text.empty() || !isLetter(text.front())) return false;
  for (std::size_t at = 0; at < text.size();) {
    std::size_t end = at;
    while (end < text.size() && isLetter(text[end])) ++end;
    const std::string_view name = text.substr(at, end - at);
    for (const std::string_view taken :
         {"x", "y", "z", "t", "e", "E", "pi", "π", "since", "from", "after", "ref", "log", "lg", "ln"})
      if (name == taken) return false;
    if (name.empty() && std::string_view(" */.()").find(text[at]) == std::string_view::npos) return false;
    if (!name.empty() && end < text.size() && text[end] == '^') ++end;
    if (!name.empty() && end + 1 < text.size() && text[end] == '-' && isDigit(text[end + 1])) ++end;
    if (!name.empty() && end < text.size() && isDigit(text[end])) ++end;
    at = std::max(end, at + 1);
  }
  return true;
}

bool isFormula(const std::string& text) {
  try {
    const Formula formula(text);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

struct Typed {
  std::string formula, unit;
};

/// Nothing if the text has no unit. If it is no formula either, the formula's own message says why.
std::optional<Typed> split(const std::string& typed) {
  const std::string text(trimmed(typed));
  double number = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), number).ptr == text.data() + text.size() ||
      isFormula(text))
    return std::nullopt;
  for (std::size_t at = text.size() > longestUnit ? text.size() - longestUnit : 1; at < text.size(); ++at) {
    const char before = text[at - 1];
    const bool afterSpace = before == ' ' || (at > 1 && text.compare(at - 2, 2, "\xC2\xA0") == 0);
    if (!afterSpace && !((isDigit(before) || before == '.' || before == ')') && !isDigit(text[at]) &&
                         text.compare(at, 2, "\xC2\xA0") != 0))
      continue;
    const Typed parts{std::string(trimmed(text.substr(0, at))), text.substr(at)};
    if (!looksLikeUnit(parts.unit) || !isFormula(parts.formula)) continue;
    const std::lock_guard lock(libraryInUse);
    if (parseUnit(parts.unit)) return parts;
    // A formula with a mistake in it may end in letters too.
    if (afterSpace && parts.unit.find('(') == std::string::npos) return parts;
  }
  return std::nullopt;
}

/// Only a scale of temperature has an offset.
struct Conversion {
  double factor, offset = 0;
};

Conversion conversionTo(std::string_view unit, const Typed& typed, const std::string& text,
                        const std::string& key) {
  const auto fault = [&](const std::string& complaint) {
    return InputError((key.empty() ? "" : key + ": ") + inQuotes(text) + " " + complaint, key);
  };
  if (unit == "s on the clock") unit = "s";
  const auto wanted = std::ranges::find(dimensions, unit, &Dimension::unit);
  if (wanted == dimensions.end()) throw fault("has a unit, but a plain number is needed here.");
  const std::string advice =
      " Give it in " + std::string(unit) + ", or with a unit such as " + std::string(wanted->example) + ".";
  const std::lock_guard lock(libraryInUse);
  const Unit from = parseUnit(typed.unit), to = parseUnit(unit);
  if (!from) throw fault("cannot be read: " + inQuotes(typed.unit) + " is not known as a unit." + advice);
  if (!sameDimension(from, to)) {
    const Dimension* const given = dimensionOf(from);
    std::string needed(wanted->name), mend = advice;
    if (unit == "m²/s")
      needed = key.ends_with("flow_rate") ? "a flow rate per unit depth, since the flow is 2D"
                                          : "a kinematic viscosity";
    if (given != nullptr && given->unit == "Pa·s" && unit == "m²/s")
      mend += " Or give it as fluid.dynamic_viscosity.";
    if (given != nullptr && given->unit == "m²/s" && unit == "Pa·s")
      mend += " Or give it as fluid.viscosity.";
    throw fault((given == nullptr ? "has the wrong dimension" : "is " + std::string(given->name)) +
                ", but this must be " + needed + "." + mend);
  }
  const std::unique_ptr<cv_converter, decltype(&cv_free)> converter(ut_get_converter(from.get(), to.get()),
                                                                    cv_free);
  if (!converter) throw fault("cannot be converted." + advice);
  if (const double offset = cv_convert_double(converter.get(), 0); offset != 0)
    return {cv_convert_double(converter.get(), 1e6) / 1e6 - offset / 1e6, offset};
  // The library counts a hertz as a radian each second, and people as a turn.
  return {cv_convert_double(converter.get(), 1) *
          (unit == "rad/s" && typed.unit.ends_with("Hz") ? 2 * std::numbers::pi : 1)};
}

}  // namespace

std::string formulaIn(std::string_view unit, const std::string& text, const std::string& key) {
  const std::optional<Typed> typed = split(text);
  if (!typed) return text;
  const auto [factor, offset] = conversionTo(unit, *typed, text, key);
  // Rounded, so that "200 um" is the same number as 2e-4.
  if (const Formula formula(typed->formula, key); !formula.dependsOnTime() && !formula.dependsOnPosition())
    return roundedText(factor * constantValue(typed->formula, key) + offset, 15);
  if (offset != 0)
    return "(" + typed->formula + ")*" + roundedText(factor, 15) + "+" + roundedText(offset, 15);
  return factor == 1 ? typed->formula : "(" + typed->formula + ")*" + roundedText(factor, 15);
}

double valueIn(std::string_view unit, const std::string& text, const std::string& key) {
  return constantValue(formulaIn(unit, text, key), key);
}

std::string_view siUnitOf(const std::string& text) {
  const std::optional<Typed> typed = split(text);
  if (!typed) return {};
  const std::lock_guard lock(libraryInUse);
  const Dimension* const dimension = dimensionOf(parseUnit(typed->unit));
  return dimension != nullptr ? dimension->unit : std::string_view();
}

bool hasUnit(const std::string& text) {
  return split(text).has_value();
}

}  // namespace savflow
