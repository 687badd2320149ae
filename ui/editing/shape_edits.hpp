#pragma once

#include <string>

#include "solver/case/case.hpp"
#include "solver/mesh/mesh.hpp"
#include "ui/editing/selection.hpp"

// Edits of a drawing that keep the rest of its case consistent.
namespace savflow {

/// Null if the selection is no shape of this case.
const Shape* selectedShape(const Case& setup, Selection selection);
Shape* selectedShape(Case& setup, Selection selection);

/// Whether the case has the selected part.
bool exists(const Case& setup, Selection selection);

/// `stem`, or else "stem2", "stem3" and so on: a name that no shape, boundary or probe has.
std::string unusedName(const Case& setup, const std::string& stem);

/// Adds a body under an unused name, with a force monitor that refers to the body's size.
/// The present mesh, if there is one, lets it refer to the mean of an inflow that is given by formula.
Selection addBody(Case& setup, Shape body, const Mesh* mesh = nullptr);
Selection addRefinement(Case& setup, Shape region);
Selection addProbe(Case& setup, const Point& at);

/// Replaces a shape. A force monitor that referred to the old size refers to the new one.
/// If a domain gets other sides, the nearest ones take over its conditions.
void replaceShape(Case& setup, Selection selection, const Shape& shape);

/// Replaces the domain by a polygon that the user has drawn. A duct gets an inlet and outlets at its ends.
void drawDomain(Case& setup, const Shape& polygon);

/// Removes a body with its boundary settings and force monitors, a region or a probe. Not the domain.
void removeSelected(Case& setup, Selection selection);

/// Puts a copy beside a body (with its boundary settings) or a region, and returns the copy.
Selection duplicateSelected(Case& setup, Selection selection);

}  // namespace savflow
