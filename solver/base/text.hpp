#pragma once

#include <string>
#include <string_view>

#include "solver/base/point.hpp"

// Numbers and names as text, the same in every locale.
namespace savflow {

/// The shortest text that reads back as the same double.
std::string exactText(double value);

/// For messages: rounded to a few significant digits.
std::string roundedText(double value, int digits = 4);

/// "(0.2, 0.41)"
std::string pointText(const Point& point, int dimension);

/// The text between double quotes, for messages.
std::string inQuotes(std::string_view text);

}  // namespace savflow
