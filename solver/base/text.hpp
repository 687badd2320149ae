#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <optional>
#include "solver/base/point.hpp"

// Numbers and names as text, the same in every locale.
namespace savflow {

/// The shortest text that reads back as the same double.
std::string exactText(double value);

/// For messages: rounded to a few significant digits.
std::string roundedText(double value, int digits = 4);

/// A value and its error, with no more digits than that supports: "5.5795" and "0.0004". The error is rounded
/// up.
std::pair<std::string, std::string> digitsWithError(double value, double error);
/// "5.5795 ± 0.0004", or rounded to `digits` without an error.
std::string textWithError(double value, std::optional<double> error, int digits);
/// "(0.2, 0.41)"
std::string pointText(const Point& point, int dimension);

/// The text between double quotes, for messages.
std::string inQuotes(std::string_view text);

/// Without the spaces, tabs and line ends around it.
std::string_view trimmed(std::string_view text);

/// Of the ASCII letters only.
std::string lowerCase(std::string_view text);

/// "40 s", "12 min", "2.5 h"
std::string durationText(double seconds);

/// The text of each item, with the separator between them.
template <class Items, class Format = std::identity>
std::string joined(const Items& items, std::string_view separator, Format format = {}) {
  std::string text;
  bool first = true;
  for (const auto& item : items) {
    if (!std::exchange(first, false)) text += separator;
    text += std::invoke(format, item);
  }
  return text;
}

/// Splits "1/4, 1/8" or "[8,8],[16,16]" at the commas outside brackets and quotes.
std::vector<std::string> splitValues(const std::string& text);

}  // namespace savflow
