#pragma once

#include <string>
#include <vector>

// NOLINTBEGIN(cppcoreguidelines-virtual-class-destructor): they are VTK's
class vtkDataArray;
class vtkDataSet;
// NOLINTEND(cppcoreguidelines-virtual-class-destructor)

// VTK has no groups. Programs keep them in an array of whole numbers.
namespace savflow::reader {

bool holdsLabels(vtkDataArray* array);
/// The likeliest array, or null. The names of others that could be labels go to `unused`.
vtkDataArray* labelsOf(vtkDataSet& data, bool hasFacets, std::vector<std::string>& unused);

}  // namespace savflow::reader
