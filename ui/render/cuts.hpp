#pragma once

#include "ui/render/tessellation.hpp"

// Cuts through meshes and fields, by VTK's filters.
namespace savflow {

/// Where a plane meets the cells of a 3D mesh.
Surface sliceThrough(const Mesh& mesh, const Slice& slice);

/// A lit surface on which `nodal` has this level, with `carried` for its scalars.
PolyData isosurface(const Mesh& mesh, const std::vector<double>& nodal, double level,
                    const std::vector<double>& carried);

/// The lines on which a surface's scalars have these levels, in segments of at least `step`.
PolyData contourLines(vtkPolyData* surface, const std::vector<double>& levels, double step);

}  // namespace savflow
