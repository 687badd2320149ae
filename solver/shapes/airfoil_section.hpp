#pragma once

#include <filesystem>
#include <vector>

#include "solver/case/case.hpp"

namespace savflow {

/// In chords. A narrower gap at the trailing edge is closed, since it would dictate the time step.
constexpr double widestClosedGap = 0.01;

/// A Selig or Lednicer file as points of unit chord, from the trailing edge over the top and back.
std::vector<Point> readAirfoil(const std::filesystem::path& file);

/// The loop of a Naca or an Airfoil, of unit chord, from its trailing edge. Throws InputError.
std::vector<Point> airfoilSection(const Shape& shape);

}  // namespace savflow
