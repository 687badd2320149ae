#pragma once

#include <QColor>
#include <QString>
#include <vector>

#include "solver/case/case.hpp"
#include "solver/run/fields.hpp"

class QPalette;

// The colours, words and numbers that views and charts share.
namespace savflow {

struct Theme {
  explicit Theme(bool isDark);
  explicit Theme(const QPalette& palette);

  bool dark;
  QColor background, ink, faintInk, grid;
  QColor fluid, meshLine, solid, accent;
};

QColor withAlpha(QColor colour, int alpha);

enum class ColourMap {
  Sequential,  ///< Viridis, for magnitudes.
  Diverging,   ///< Moreland's cool to warm, for signed fields.
};
/// `shade` runs from 0 to 1.
QColor mapColour(ColourMap map, double shade);
/// For lines that lie on a field.
QColor inkOn(ColourMap map);
ColourMap colourMapOf(Quantity quantity, int dimension);

QString quantityName(Quantity quantity);
QString quantitySymbol(Quantity quantity);
QString quantityUnit(Quantity quantity);
QString quantityHelp(Quantity quantity);

BoundaryType boundaryType(const Case& setup, const std::string& boundary);
/// Whether fluid enters or leaves there.
bool isOpening(BoundaryType type);

/// The types of boundary as the legend tells them apart.
enum class BoundaryLook { Wall, Inflow, Outflow, Pressure, Slip, Periodic, MovingWall };
BoundaryLook boundaryLook(const Case& setup, const std::string& boundary);
QColor boundaryColour(BoundaryLook look, bool dark);
QString legendName(BoundaryLook look);

/// The least of 1, 2 and 5 times a power of ten that is not below `least`.
double roundStep(double least);
/// The nearest multiple, as the double that its decimal form reads as.
double roundedTo(double value, double step);
/// Round values from `low` to `high`, at least `leastStep` apart.
std::vector<double> ticks(double low, double high, double leastStep);
/// With a true minus sign and a short exponent.
QString numberText(double value, int digits = 4);
/// With just the digits that tell ticks `step` apart.
QString tickText(double value, double step);

}  // namespace savflow
