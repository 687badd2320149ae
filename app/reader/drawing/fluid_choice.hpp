#pragma once

#include "app/reader/drawing/faces.hpp"

namespace savflow::reader {

/// Faces that hang together.
using Part = std::vector<int>;

/// What a person would take for the fluid in a drawing, or in one of its layers.
struct FluidChoice {
  std::vector<Part> parts;  ///< The largest first.
  Part outermost;           ///< The largest face in no other's hole, and those that hang together with it.
  bool scattered = false;   ///< Plain outlines lie apart, as the elements of one body do.
};

/// `ports` are points of lines that are called inlet or outlet.
FluidChoice chooseFluid(const std::vector<Face>& faces, const std::vector<Point>& ports);

/// The largest first.
std::vector<Part> partsOf(const std::vector<Face>& faces, const std::vector<int>& chosen);

}  // namespace savflow::reader
