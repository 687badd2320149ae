#pragma once

#include <vtkImageData.h>
#include <vtkLookupTable.h>

#include <QColor>

#include "ui/render/poly_data.hpp"

namespace savflow {

/// Faces or lines, and their paint. Faces with normals are lit.
struct Layer {
  PolyData shape;
  QColor colour = Qt::white;                ///< With an alpha below 255, what lies behind shows through.
  double lineWidth = 1;                     ///< In logical pixels.
  vtkSmartPointer<vtkLookupTable> colours;  ///< For the shape's scalars, instead of `colour`.
  vtkSmartPointer<vtkImageData> texture;    ///< For its texture coordinates, likewise.
  bool frontOnly = false;
  bool mirrored = false;  ///< Across the x axis.
};
using Layers = std::vector<Layer>;

}  // namespace savflow
