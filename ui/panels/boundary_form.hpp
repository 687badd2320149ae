#pragma once

#include <QMenu>
#include "ui/document/mesher.hpp"
#include "ui/panels/form.hpp"

namespace savflow {

/// The boundaries of the mesh as a list ("boundaryList"), and the condition on the picked one.
Form* boundaryForm(Document& document, const Mesher& mesher);

/// The conditions that the picked boundaries can be given, all at once.
void addConditions(QMenu& menu, Document& document, const Mesher& mesher);

}  // namespace savflow
