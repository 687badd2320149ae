#include "app/reader/cell_collector.hpp"
#include "app/reader/readers.hpp"
#include "app/reader/vtk_reading.hpp"
#include "solver/base/text.hpp"
#include "solver/formats/scanner.hpp"

#include <vtkCellData.h>
#include <vtkDataSet.h>
#include <vtkDataSetReader.h>
#include <vtkNew.h>
#include <vtkOBJReader.h>
#include <vtkPLYReader.h>
#include <vtkPolyData.h>
#include <vtkXMLGenericDataObjectReader.h>

namespace savflow::reader {
namespace {

namespace fs = std::filesystem;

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

// VTK gives the faces of an OBJ file the numbers of their groups, but not the names, and rounds its points to
// single precision.
void readObj(std::string_view text, CellCollector& cells, const Complaints& complaints) {
  std::string plain = "g\n";
  int groups = 1;
  vtkNew<vtkPoints> exact;
  exact->SetDataTypeToDouble();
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
      const auto number = [&](std::size_t k) {
        return k < words.size() ? toNumber(words[k]).value_or(NAN) : NAN;
      };
      if (keyword == "v") exact->InsertNextPoint(number(1), number(2), number(3));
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
  if (reader->GetOutput()->GetNumberOfPoints() == exact->GetNumberOfPoints())
    reader->GetOutput()->SetPoints(exact);
  cells.addDataSet(*reader->GetOutput());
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
    if (text.find("<Piece") != text.rfind("<Piece")) cells.joinRepeatedPoints();
    // The pieces of a parallel file lie beside it.
    reader->SetFileName(text.find(" Source=") != std::string_view::npos ? file.c_str() : copyOf(text));
    take(reader);
  }
  return cells.finish();
}

}  // namespace savflow::reader
