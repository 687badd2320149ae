#pragma once

#include "ui/document/mesher.hpp"
#include "ui/panels/form.hpp"

namespace savflow {

/// The switches for heat and dye, and the properties of whichever is on.
Form* heatForm(Document& document, const Mesher& mesher);
/// The number that says most, as "Ra = 1e5".
QString heatSummary(const Case& setup, const Mesher& mesher);

}  // namespace savflow
