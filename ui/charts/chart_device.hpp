#pragma once

#include <vtkContextDevice2D.h>
#include <vtkSmartPointer.h>

#include <QPainter>

namespace savflow {

/// VTK's OpenGL device, with smooth lines and the window's font, whose fallbacks have any letter. It takes
/// logical pixels, and a Series::Symbol plus 1 for a marker's style. Given a `page`, with its origin at the
/// lower left, it draws there instead: vtkPDFExporter has no Greek letters, and vtkSVGExporter stretches
/// strokes.
vtkSmartPointer<vtkContextDevice2D> chartDevice(const QFont& font, double pixelRatio,
                                                QPainter* page = nullptr);

}  // namespace savflow
