#pragma once

#include <QString>
#include <cmath>
#include <string>
#include <vector>
#include "solver/base/point.hpp"

// Numbers as people read and type them.
namespace savflow {

struct Range {
  double low = 0, high = 1;
  bool valid() const { return low < high && std::isfinite(high - low); }
  bool operator==(const Range&) const = default;
};

/// The least of 1, 2 and 5 times a power of ten that is not below `least`.
double roundStep(double least);

/// The nearest multiple, as the double that its decimal form reads as.
double roundedTo(double value, double step);

/// To a few significant digits, likewise.
double tidy(double value, int digits = 3);

/// Round values from `low` to `high`, at least `leastStep` apart.
std::vector<double> ticks(double low, double high, double leastStep);

/// With a true minus sign and a short exponent.
QString displayNumber(double value, int digits = 4);
/// "5.5795 ± 0.0004"
QString displayWithError(double value, double error);

/// With just the digits that tell ticks `step` apart.
QString tickText(double value, double step);

/// What a user typed for a number, with a decimal comma turned into a point. Throws InputError where
/// the comma could as well separate thousands.
std::string withDecimalPoint(const QString& typed);

/// "t = 0.4 s", or where the time counts those of a steady solve, "iteration 3".
QString momentText(double time, bool countsIterations);

struct ShownUnit {
  QString name;
  double metres = 1;
};
/// The unit of all lengths in a drawing of this extent.
ShownUnit unitFitting(double extent);
/// "200 µm", "1.5 m"
QString lengthText(double metres, int digits = 4);
/// "(120, 45) µm", in a drawing of this extent.
QString placeText(const Point& point, int dimension, double extent);

}  // namespace savflow
