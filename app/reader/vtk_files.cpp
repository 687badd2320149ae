#include "app/reader/cell_collector.hpp"
#include "app/reader/readers.hpp"
#include "solver/base/files.hpp"
#include "solver/base/text.hpp"
#include "solver/formats/scanner.hpp"

#include <vtkCellData.h>
#include <vtkCompositeDataIterator.h>
#include <vtkDataSet.h>
#include <vtkDataSetReader.h>
#include <vtkExodusIIReader.h>
#include <vtkInformation.h>
#include <vtkLogger.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkNew.h>
#include <vtkOBJReader.h>
#include <vtkOpenFOAMReader.h>
#include <vtkPLYReader.h>
#include <vtkPolyData.h>
#include <vtkStringOutputWindow.h>
#include <vtkXMLGenericDataObjectReader.h>

namespace savflow::reader {
namespace {

namespace fs = std::filesystem;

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
const char* copyOf(std::string_view content) {
  replaceFile("input", content, false);
  return "input";
}

// Without the notes that someone has added at the end, at which VTK's readers balk.
std::string withoutNotes(std::string_view text) {
  text = trimmed(text);
  for (std::string_view rest = text; rest.find('\n') != std::string_view::npos;) {
    const std::size_t start = rest.rfind('\n');
    const auto words = wordsOf(rest.substr(start));
    if (!words.empty() && std::ranges::all_of(words, [](std::string_view word) {
          return toNumber(word) || lowerCase(word).ends_with("nan");
        })) {
      if (text.substr(rest.size()).starts_with("\n\n")) text = rest;
      break;
    }
    rest = rest.substr(0, start);
  }
  return std::string(text) + "\n\n";
}

std::string legacyText(const std::string& content) {
  if (lowerCase(content.substr(0, 400)).find("\nbinary") != std::string::npos) return content;
  // VTK is strict about the white space around METADATA, of which nothing is needed.
  std::string text;
  bool skipping = false;
  for (Scanner in(trimmed(content)); !in.ahead(1).empty();) {
    const std::string_view line = in.restOfLine();
    skipping = line == "METADATA" || (skipping && !line.empty());
    if (!skipping) text.append(line) += '\n';
  }
  text = withoutNotes(text);
  // It cannot read the "nan" of a result array, which is no fault of the mesh.
  const std::string lower = lowerCase(text);
  const std::size_t data = std::min(lower.find("\ncell_data"), lower.find("\npoint_data"));
  for (const char* word : {"nan", "inf"})
    for (std::size_t at = data; (at = lower.find(word, at)) != std::string::npos; at += 3)
      if (std::isspace(static_cast<unsigned char>(lower[at + 3])) != 0 &&
          std::isalpha(static_cast<unsigned char>(lower[at - 1])) == 0)
        text.replace(at, 3, "0.5");
  return text;
}

std::string_view xmlText(std::string_view content) {
  content.remove_prefix(content.find("<VTKFile"));
  const std::size_t end = content.rfind("</VTKFile>");
  return end == std::string_view::npos ? content : content.substr(0, end + 10);
}

// VTK's reader takes blank lines for data, and fills a file that was cut off with what it read last.
std::string plyText(const std::string& content) {
  const std::size_t body = content.find("end_header");
  const bool binary = content.substr(0, body).find("format binary") != std::string::npos;
  std::string text;
  std::int64_t records = 0;
  Scanner in(content);
  for (std::string_view line; line != "end_header";) {
    const auto words = wordsOf(line = in.line());
    if (words.size() == 3 && words[0] == "element")
      records += in.checkedCount(toInteger(words[2]).value_or(0));
    text += joined(words, " ") + '\n';
  }
  if (binary) return content;
  for (; records > 0; --records) {
    const auto words = wordsOf(in.line());
    for (const std::string_view word : words)
      if (!toNumber(word) && !word.ends_with("nan")) in.unexpected(word, "a number");
    text += joined(words, " ") + '\n';
  }
  return text;
}

// VTK gives the faces of an OBJ file the numbers of their groups, but not the names.
void readObj(std::string_view text, CellCollector& cells, const Complaints& complaints) {
  std::string plain = "g\n";
  int groups = 1;
  for (Scanner in(text); !in.atEnd();) {
    std::string line(in.line());
    while (line.ends_with('\\') && !in.atEnd())
      line.replace(line.size() - 1, 1, ' ' + std::string(in.line()));
    const auto words = wordsOf(std::string_view(line).substr(0, line.find('#')));
    const std::string_view keyword = words.empty() ? "" : words[0];
    if (keyword == "g" || keyword == "o") {
      plain += "g\n";
      cells.nameLabel(2, groups++, joined(std::span(words).subspan(1), " "));
    } else if (keyword == "v" || keyword == "f") {
      plain +=
          joined(words, " ", [](std::string_view word) { return word.substr(0, word.find('/')); }) + '\n';
    } else if (keyword == "surf" || keyword == "curv") {
      throw InputError("This OBJ file has free-form surfaces. Export it as polygons, or as STEP.");
    }
  }
  vtkNew<vtkOBJReader> reader;
  reader->SetFileName(copyOf(plain));
  reader->Update();
  complaints.check(FileFormat::Obj);
  cells.addDataSet(*reader->GetOutput());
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

void readExodus(const InputFile& input, CellCollector& cells, const Complaints& complaints) {
  vtkNew<vtkExodusIIReader> reader;
  reader->SetFileName(copyOf(input.content));
  reader->UpdateInformation();
  for (const int kind :
       {vtkExodusIIReader::ELEM_BLOCK, vtkExodusIIReader::SIDE_SET, vtkExodusIIReader::NODE_SET})
    for (int k = 0; k < reader->GetNumberOfObjects(kind); ++k) reader->SetObjectStatus(kind, k, 1);
  reader->SetApplyDisplacements(0);
  reader->Update();
  complaints.check(input.format);
  forBlocks(reader->GetOutput(), [&](vtkDataSet& data, std::string name) {
    // "Unnamed set ID: 3", or "Unnamed block ID: 1 Type: TETRA"
    if (const auto words = wordsOf(name); words.size() >= 4 && words[0] == "Unnamed")
      name = std::string(words[3]);
    if (data.GetNumberOfCells() == 0 || data.GetCellType(0) != VTK_VERTEX)
      return cells.addDataSet(data, name);
    std::vector<Point> points(data.GetNumberOfPoints());
    for (vtkIdType k = 0; k < std::ssize(points); ++k) data.GetPoint(k, points[k].data());
    cells.addNodeSet(name, cells.addPoints(points));
  });
}

// The reader sees only the mesh, and none of the case's dictionaries or results.
void readOpenFoam(const fs::path& folder, CellCollector& cells, const Complaints& complaints) {
  fs::create_directories("case/constant/polyMesh");
  std::string head;
  for (const std::string name : {"points", "faces", "owner", "neighbour", "boundary"}) {
    const fs::path plain = folder / "constant/polyMesh" / name,
                   file = fs::exists(plain) ? plain : fs::path(plain.string() + ".gz");
    if (!fs::is_regular_file(file))
      throw InputError("The case has no constant/polyMesh/" + name +
                       ". Make its mesh first, with blockMesh or snappyHexMesh.");
    fs::create_symlink(file, "case/constant/polyMesh" / file.filename());
    if (name == "owner" && file == plain) head = readFileBytes(file).substr(0, 2000);
  }
  replaceFile("case/case.foam", "", false);
  vtkNew<vtkOpenFOAMReader> reader;
  reader->SetFileName(fs::absolute("case/case.foam").c_str());
  reader->SetUse64BitLabels(head.find("label=64") != std::string::npos);
  reader->SetUse64BitFloats(head.find("scalar=32") == std::string::npos);
  reader->DecomposePolyhedraOff();
  reader->UpdateInformation();
  for (int k = 0; k < reader->GetNumberOfPatchArrays(); ++k)
    reader->SetPatchArrayStatus(reader->GetPatchArrayName(k),
                                std::string_view(reader->GetPatchArrayName(k)).starts_with("group/") ? 0 : 1);
  reader->Update();
  complaints.check(FileFormat::OpenFoam);
  forBlocks(reader->GetOutput(),
            [&](vtkDataSet& data, const std::string& name) { cells.addDataSet(data, name); });
}

}  // namespace

RawMesh readWithVtk(const fs::path& file, const InputFile& input) {
  const Complaints complaints;
  CellCollector cells;
  const auto take = [&](vtkAlgorithm* reader) {
    reader->Update();
    complaints.check(input.format);
    auto* data = vtkDataSet::SafeDownCast(reader->GetOutputDataObject(0));
    if (data == nullptr)
      throw InputError("This VTK file holds several data sets, or none. Open one of them.");
    cells.addDataSet(*data);
  };
  if (input.format == FileFormat::Obj) {
    readObj(input.content, cells, complaints);
  } else if (input.format == FileFormat::Exodus) {
    readExodus(input, cells, complaints);
  } else if (input.format == FileFormat::OpenFoam) {
    readOpenFoam(openFoamCase(file).value(), cells, complaints);
  } else if (input.format == FileFormat::Ply) {
    vtkNew<vtkPLYReader> reader;
    reader->SetFileName(copyOf(plyText(input.content)));
    reader->SetDuplicatePointsForFaceTexture(false);
    take(reader);
  } else if (input.format == FileFormat::Vtk) {
    vtkNew<vtkDataSetReader> reader;
    reader->SetFileName(copyOf(legacyText(input.content)));
    reader->ReadAllScalarsOn();
    reader->ReadAllFieldsOn();
    take(reader);
  } else {
    const std::string_view text = xmlText(input.content), tag = text.substr(0, text.find('>'));
    if (tag.find("Collection") != std::string_view::npos)
      throw InputError("This is a list of VTK files (.pvd). Open one of those that it names.");
    vtkNew<vtkXMLGenericDataObjectReader> reader;
    // The pieces of a parallel file lie beside it.
    reader->SetFileName(text.find(" Source=") != std::string_view::npos ? file.c_str() : copyOf(text));
    take(reader);
  }
  return cells.finish();
}

}  // namespace savflow::reader
