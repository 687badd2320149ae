#pragma once

#include <QColor>
#include <QString>
#include <array>
#include <string>

#include "solver/case/case.hpp"
#include "solver/mesh/mesh.hpp"
#include "solver/solution/quantities.hpp"

// The colours of fields and of boundaries.
namespace savflow {

enum class ColourMap { Viridis, CoolToWarm, Inferno, Cividis, Turbo, Grey };
/// In the order of the enumeration.
inline constexpr std::array colourMapNames{"Viridis", "Cool to warm", "Inferno", "Cividis", "Turbo", "Grey"};
/// `shade` runs from 0 to 1.
QColor mapColour(ColourMap map, double shade);
/// For lines that lie on a field.
QColor inkOn(ColourMap map);

/// Whether fluid enters or leaves there.
bool isOpening(BoundaryType type);

/// The types of boundary as the legend tells them apart.
enum class BoundaryLook { Wall, Inflow, Outflow, Pressure, Slip, Periodic, MovingWall, Axis };
BoundaryLook boundaryLook(const Case& setup, const std::string& boundary);
BoundaryLook boundaryLook(const Case& setup, const Mesh& mesh, const Patch& patch);
QColor boundaryColour(BoundaryLook look, bool dark);
QString legendName(BoundaryLook look);

}  // namespace savflow
