#pragma once

#include <vtkImageData.h>
#include <vtkLookupTable.h>

#include "ui/render/camera.hpp"
#include "ui/render/poly_data.hpp"
#include "ui/render/render_window.hpp"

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

/// Gives the renderer an actor for each layer, and its camera for a view of this logical `size`. `box` holds
/// all that is drawn. If it is flat, each layer covers those before it.
void showLayers(vtkRenderer& renderer, Layers layers, const Camera& view, const Bounds& box, QSize size,
                double pixelRatio);

}  // namespace savflow
