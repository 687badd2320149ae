#pragma once

#include "ui/document/mesher.hpp"
#include "ui/panels/form.hpp"

namespace savflow {

/// Where the user wants something from a file.
enum class ImportAs { Case, Body };

/// The kind of domain, the shapes as a list ("shapeList"), and the values of the selected one.
Form* geometryForm(Document& document, const Mesher& mesher, const std::function<void(ImportAs)>& import);

}  // namespace savflow
