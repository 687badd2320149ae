#pragma once

#include "ui/panels/form.hpp"

namespace savflow {

/// The corners of a polygon as a table ("corners"), with buttons "addCorner" and "removeCorner". It is hidden
/// while `shown` gives another kind of shape.
void addCornerTable(Form& form, Document& document, const std::function<Selection()>& shown);

}  // namespace savflow
