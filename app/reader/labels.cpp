#include "app/reader/labels.hpp"

#include <vtkCellData.h>
#include <vtkDataArray.h>
#include <vtkDataSet.h>
#include <cmath>
#include <regex>

#include "solver/base/encoding.hpp"
#include "solver/base/text.hpp"

namespace savflow::reader {

bool holdsLabels(vtkDataArray* array) {
  if (array == nullptr || array->GetNumberOfComponents() != 1 || array->GetName() == nullptr) return false;
  for (vtkIdType k = 0; k < array->GetNumberOfTuples(); ++k)
    if (const double value = array->GetComponent(k, 0); value != std::round(value) || std::abs(value) > 1e15)
      return false;
  return true;
}

vtkDataArray* labelsOf(vtkDataSet& data, bool hasFacets, std::vector<std::string>& unused) {
  static const std::regex usual(
      "entityid|physical|faceid|groupid|refs?(?![a-z])|reference|material|mat_id|label|marker|region|boundar|"
      "attribute|(^|[^ls])tag(?!e)|meshtag|celltag|domain"),
      bookkeeping("dim_tags|geometrical|ghost|originalcell|refine|level|partition|processor|rank");
  vtkDataArray* chosen = nullptr;
  std::vector<vtkDataArray*> others;
  const auto varies = [](vtkDataArray* array) { return array->GetRange()[0] < array->GetRange()[1]; };
  for (int k = 0; k < data.GetCellData()->GetNumberOfArrays(); ++k) {
    vtkDataArray* array = data.GetCellData()->GetArray(k);
    if (!holdsLabels(array) || array->GetNumberOfTuples() != data.GetNumberOfCells()) continue;
    const std::string name = lowerCase(array->GetName()).substr(0, 100);
    if (std::regex_search(name, bookkeeping)) continue;
    // One value for all cells tells nothing apart.
    if (std::regex_search(name, usual) && (chosen == nullptr || (!varies(chosen) && varies(array))))
      chosen = array;
    else if (varies(array) &&
             (hasFacets || (array->GetDataType() != VTK_FLOAT && array->GetDataType() != VTK_DOUBLE)))
      others.push_back(array);
  }
  if (chosen == nullptr && others.size() == 1 && hasFacets) return others[0];
  for (vtkDataArray* array : others) unused.push_back(inQuotes(decodeText(array->GetName())));
  return chosen;
}

}  // namespace savflow::reader
