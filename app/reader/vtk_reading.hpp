#pragma once

#include <vtkCompositeDataIterator.h>
#include <vtkCompositeDataSet.h>
#include <vtkDataSet.h>
#include <vtkInformation.h>
#include <vtkLogger.h>
#include <vtkNew.h>
#include <vtkStringOutputWindow.h>

#include "solver/base/files.hpp"
#include "solver/formats/input_file.hpp"
#include "solver/formats/scanner.hpp"

// What all of VTK's readers need around them.
namespace savflow::reader {

// VTK prints its complaints and goes on with what it has, so any of them refuses the file.
class Complaints {
 public:
  Complaints() {
    vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);
    vtkOutputWindow::SetInstance(log_);
  }

  void check(FileFormat format) const {
    const std::string output = log_->GetOutput();
    for (Scanner in(output); !in.atEnd();) {
      std::string_view line = in.line();
      if (line.find(", line ") != std::string_view::npos && line.find(": In ") != std::string_view::npos)
        continue;
      if (const std::size_t end = line.find("): "); end != std::string_view::npos)
        line.remove_prefix(end + 3);
      throw InputError("The " + formatName(format) + " file is damaged or was cut off (" +
                       std::string(line.substr(0, 200)) + "). Copy or export it again.");
    }
  }

 private:
  vtkNew<vtkStringOutputWindow> log_;
};

// In plain UTF-8, whatever an editor has made of it.
inline const char* copyOf(std::string_view content) {
  replaceFile("input", content, false);
  return "input";
}

template <class Visit>
void forBlocks(vtkDataObject* tree, Visit visit) {
  auto* blocks = vtkCompositeDataSet::SafeDownCast(tree);
  if (blocks == nullptr) return;
  const auto at = vtk::TakeSmartPointer(blocks->NewIterator());
  for (at->InitTraversal(); at->IsDoneWithTraversal() == 0; at->GoToNextItem()) {
    const char* name =
        at->HasCurrentMetaData() != 0 ? at->GetCurrentMetaData()->Get(vtkCompositeDataSet::NAME()) : nullptr;
    if (auto* data = vtkDataSet::SafeDownCast(at->GetCurrentDataObject()))
      visit(*data, std::string(name != nullptr ? name : ""));
  }
}

}  // namespace savflow::reader
