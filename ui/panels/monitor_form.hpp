#pragma once

#include "ui/document/mesher.hpp"
#include "ui/panels/form.hpp"

namespace savflow {

/// Forces and probes as a list ("monitorList"), and the values of the chosen one.
Form* monitorForm(Document& document, const Mesher& mesher);

}  // namespace savflow
