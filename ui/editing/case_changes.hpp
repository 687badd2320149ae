#pragma once

#include <QString>

#include "solver/case/case.hpp"
#include "solver/mesh/measures.hpp"

// Edits that reach across a whole case.
namespace savflow {

/// A few words for a mark on the charts, as "ν = 0.002". Empty if the flow is not affected.
QString describeChange(const Case& before, const Case& after);

/// Drops the published values of forces where an edit makes it another problem.
void dropStaleReferences(const Case& before, Case& after);

/// A force whose coefficients refer to an inflow's speed goes on referring to it when that changes.
void followInflowSpeed(const Case& before, Case& after);

/// Puts a domain of another kind in the place of the present one, which fills `room`. Bodies, formulas
/// and monitors follow into the new dimension where they can, and the fluid gets a way in and out.
void changeDomain(Case& setup, ShapeKind kind, const Bounds& room);

/// Makes formulas, monitors and cell sizes fit a case whose dimension has just changed.
/// `depth` is its extent in z, centred on `middle`.
void fitDimension(Case& setup, int dimension, double depth, double middle);

/// What lies on the axis or below it in the present mesh loses its settings, forces refer to an area, and
/// gravity turns along x.
void setAxisymmetric(Case& setup, const Mesh& mesh, bool axisymmetric);

/// A body or a refinement region of a size and at a place that suit a domain.
Shape shapeFor(ShapeKind kind, const Bounds& room);

}  // namespace savflow
