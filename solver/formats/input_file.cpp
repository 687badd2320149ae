#include "solver/formats/input_file.hpp"

#include "solver/base/encoding.hpp"
#include "solver/base/files.hpp"
#include "solver/base/text.hpp"
#include "solver/formats/readers.hpp"
#include "solver/formats/scanner.hpp"
#include "solver/mesh/limits.hpp"

namespace savflow {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t headBytes = 1 << 16;

struct FormatEntry {
  const char* name;
  FileKind kind;
  RawMesh (*read)(std::string_view);
};

const FormatEntry& entry(FileFormat format) {
  static constexpr std::array<FormatEntry, 14> entries{{{"savflow case", FileKind::Case, nullptr},
                                                        {"Gmsh MSH", FileKind::Mesh, readGmsh},
                                                        {"Medit", FileKind::Mesh, readMedit},
                                                        {"FreeFEM", FileKind::Mesh, readFreeFem},
                                                        {"SU2", FileKind::Mesh, readSu2},
                                                        {"I-DEAS UNV", FileKind::Mesh, readUnv},
                                                        {"legacy VTK", FileKind::Mesh, readVtk},
                                                        {"Fluent", FileKind::Mesh, readFluent},
                                                        {"STEP", FileKind::Solid, nullptr},
                                                        {"BREP", FileKind::Solid, nullptr},
                                                        {"IGES", FileKind::Solid, nullptr},
                                                        {"STL", FileKind::Solid, nullptr},
                                                        {"airfoil", FileKind::Airfoil, nullptr},
                                                        {"Gmsh script", FileKind::GeoScript, nullptr}}};
  return entries[static_cast<std::size_t>(format)];
}

bool holds(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

void refuseKnownFormats(std::string_view head) {
  constexpr std::array<std::array<std::string_view, 2>, 10> known{
      {{"\x1f\x8b", "This file is compressed with gzip. Unpack it first."},
       {"PK\x03\x04",
        "This is a zip archive, or a document packed as one. Unpack it, or export the shape as STEP."},
       {"\x89HDF", "This is an HDF5 file (MED, CGNS or XDMF). Convert it to MSH with Gmsh or meshio."},
       {"CDF", "This is a NetCDF file (Exodus). Convert it to MSH with meshio."},
       {"\x01\0\0\0"sv,
        "This looks like a binary Medit file (.meshb). Convert it to text (.mesh) with Gmsh or meshio."},
       {"version https://git-lfs",
        "This is a Git LFS pointer, not the file itself. Fetch it with \"git lfs pull\"."},
       {"$NOD", "This is version 1 of Gmsh's MSH format. Open it in Gmsh and save it as version 4.1 or 2.2."},
       {"MFEM ", "This is an MFEM mesh. Save it from MFEM as VTK."},
       {"*Heading", "This is an Abaqus input file. Convert it to MSH with meshio."},
       {"<",
        "This is an XML or HTML file. Convert a VTU, XDMF or DOLFIN mesh to legacy VTK or MSH with ParaView "
        "or meshio."}}};
  for (const auto& [start, message] : known)
    if (head.starts_with(start) && !(start == "CDF" && head.size() > 3 && head[3] > 5))
      throw InputError(std::string(message));
  if (holds(head, "FoamFile"))
    throw InputError("This is an OpenFOAM file. Convert the mesh with foamMeshToFluent.");
  if (holds(head, "GAMBIT NEUTRAL"))
    throw InputError("This is a Gambit neutral file. Export it as a Fluent mesh.");
}

// The formats that say what they are.
std::optional<FileFormat> formatByMark(std::string_view head) {
  Scanner in(head, '#');
  const std::string first = lowerCase(in.peek());
  if (first == "$meshformat" || holds(head, "\n$MeshFormat")) return FileFormat::Gmsh;
  if (lowerCase(trimmed(head).substr(0, 14)) == "# vtk datafile") return FileFormat::Vtk;
  if (first == "meshversionformatted") return FileFormat::Medit;
  if (first.starts_with("iso-10303-21")) return FileFormat::Step;
  if (first == "dbrep_drawableshape" || (first == "cascade" && holds(head, "Topology")))
    return FileFormat::Brep;
  if (first == "solid" && holds(lowerCase(head), "facet")) return FileFormat::Stl;
  if (head.size() > 80 && head[72] == 'S' && toInteger(trimmed(head.substr(73, 7))) == 1)
    return FileFormat::Iges;
  if (first.starts_with('(') && (holds(head, "(10") || holds(head, "(2 ") || first == "(0"))
    return FileFormat::Fluent;
  if (first == "-1" && in.line() == "-1" && toInteger(in.peek())) return FileFormat::Unv;
  if (lowerCase(Scanner(head, '%').peek()).starts_with("n") &&
      (holds(head, "NDIME=") || holds(head, "NDIME =")))
    return FileFormat::Su2;
  return std::nullopt;
}

// The formats that have to be told by what their lines look like.
std::optional<FileFormat> formatByLines(std::string_view head) {
  int lines = 0, statements = 0, settings = 0, points = 0;
  bool startsWithCounts = false;
  for (Scanner in(head, '#'); !in.atEnd() && lines < 400; ++lines) {
    const std::string_view line = in.line(), code = trimmed(line.substr(0, line.find("//")));
    const auto words = wordsOf(line);
    if (lines == 0)
      startsWithCounts =
          words.size() >= 3 &&
          std::all_of(words.begin(), words.begin() + 3, [](auto word) { return toInteger(word) >= 0; }) &&
          toInteger(words[0]) >= 3 && toInteger(words[1]) >= 1;
    if (line.find_first_of("0123456789") < 4 && line.find_first_not_of("0123456789+-.,;\"( \t") > 2)
      ++points;
    else if (code.ends_with(';') && code.find_first_of("=(\"{") != std::string_view::npos)
      ++statements;
    else if (line.starts_with('[') || holds(line, "="))
      ++settings;
  }
  if (startsWithCounts && points >= 4) return FileFormat::FreeFem;
  if (points >= 4 && points > 2 * (statements + settings)) return FileFormat::Airfoil;
  if (statements > 0 && 4 * statements >= settings) return FileFormat::GeoScript;
  if (settings > 0) return FileFormat::Case;
  return std::nullopt;
}

bool isBinaryMesh(std::string_view head) {
  Scanner in(head);
  if (head.starts_with("$MeshFormat") && wordsOf(head.substr(0, 40)).size() > 2)
    return in.word(), in.word(), in.word() == "1";
  return head.starts_with("# vtk") && holds(lowerCase(head.substr(0, 400)), "\nbinary");
}

}  // namespace

FileKind kindOf(FileFormat format) {
  return entry(format).kind;
}

std::string formatName(FileFormat format) {
  return entry(format).name;
}

InputFile identify(std::string bytes) {
  if (isBinaryStl(bytes)) return {FileFormat::Stl, std::move(bytes)};
  const std::string_view rawHead = std::string_view(bytes).substr(0, headBytes);
  if (isBinaryMesh(rawHead)) return {bytes[0] == '$' ? FileFormat::Gmsh : FileFormat::Vtk, std::move(bytes)};
  const std::string head = decodeText(rawHead);
  if (trimmed(head).empty()) throw InputError("The file is empty.");
  std::optional<FileFormat> format = formatByMark(head);
  if (!format) {
    refuseKnownFormats(rawHead);
    if (!holds(head, "\0"sv)) format = formatByLines(head);
  }
  if (!format)
    throw InputError(
        "The file's format is not known, or it was cut off. savflow reads cases; Gmsh, Medit, UNV, VTK, SU2, "
        "FreeFEM and "
        "Fluent meshes; STEP, BREP, IGES and STL solids; and Selig and Lednicer airfoils.");
  return {*format, decodeText(bytes)};
}

InputFile readInputFile(const std::filesystem::path& file) {
  return namingFile(file, [&] { return identify(readFileBytes(file, maxMeshFileBytes)); });
}

RawMesh parseMesh(const InputFile& file) {
  if (const auto read = entry(file.format).read) return read(file.content);
  const FileKind kind = kindOf(file.format);
  throw InputError("This " + formatName(file.format) + " file is not a mesh. " +
                   (kind == FileKind::Solid     ? "Give it as a domain or a body, with shape = \"file\"."
                    : kind == FileKind::Airfoil ? "Give it as a body, with shape = \"airfoil\"."
                                                : "Give a mesh file."));
}

}  // namespace savflow
