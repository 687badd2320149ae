#pragma once

#include <QColor>
#include <QString>
#include <string>

#include "solver/case/case.hpp"
#include "solver/solution/quantities.hpp"

// The colours of fields and of boundaries.
namespace savflow {

enum class ColourMap {
  Sequential,  ///< Viridis, for magnitudes.
  Diverging,   ///< Moreland's cool to warm, for signed fields.
};
/// `shade` runs from 0 to 1.
QColor mapColour(ColourMap map, double shade);
/// For lines that lie on a field.
QColor inkOn(ColourMap map);
ColourMap colourMapOf(Quantity quantity, int dimension);

/// Whether fluid enters or leaves there.
bool isOpening(BoundaryType type);

/// The types of boundary as the legend tells them apart.
enum class BoundaryLook { Wall, Inflow, Outflow, Pressure, Slip, Periodic, MovingWall };
BoundaryLook boundaryLook(const Case& setup, const std::string& boundary);
QColor boundaryColour(BoundaryLook look, bool dark);
QString legendName(BoundaryLook look);

}  // namespace savflow
