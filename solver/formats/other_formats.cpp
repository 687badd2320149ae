#include "solver/formats/other_formats.hpp"

#include <array>
#include <string>

#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"

namespace savflow {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view byMeshio =
    R"(Convert it with "meshio convert FILE mesh.vtu" (Debian's package meshio-tools).)";
constexpr std::string_view byGmsh =
    R"(Convert it with "gmsh FILE -save -o new.msh" (Debian's package gmsh).)";
constexpr std::string_view asStep = "Export it as STEP or STL from the program that made it.";
constexpr std::string_view asDxf = "Save the drawing as text DXF or as SVG.";
constexpr std::string_view unpack = "Unpack it first.";

struct OtherFormat {
  std::string_view start, holds;  ///< In lower case. Either may be empty.
  std::string_view name, advice;
};

// clang-format off
constexpr std::array<OtherFormat, 34> otherFormats{{
    {"pk\x03\x04", "", "a zip archive, or a document packed as one (3MF, FreeCAD)", "Unpack it, or export the shape as STEP or STL."},
    {"bzh", "", "compressed with bzip2", unpack},
    {"\xfd" "7zxz", "", "compressed with xz", unpack},
    {"\x28\xb5\x2f\xfd", "", "compressed with zstd", unpack},
    {"7z\xbc\xaf", "", "a 7-Zip archive", unpack},
    {"", "\0ustar"sv, "a tar archive", unpack},
    {"\x89hdf", "", "an HDF5 file", "If it has an .xdmf file beside it, open that one. Otherwise export the mesh as CGNS or VTU."},
    {"\x01\0\0\0"sv, "", "a binary Medit mesh (.meshb)", byMeshio},
    {"version https://git-lfs", "", "a Git LFS pointer, not the file itself", "Fetch it with \"git lfs pull\"."},
    {"$nod", "", "version 1 of Gmsh's MSH format", byGmsh},
    {"mfem ", "", "an MFEM mesh", "Save it from MFEM as VTK."},
    {"*", "*node", "an Abaqus input file", byMeshio},
    {"", "\ngrid    ", "a Nastran file", byGmsh},
    {"", "\ngrid,", "a Nastran file", byGmsh},
    {"", "\ngrid*", "a Nastran file", byGmsh},
    {"title", "\nzone", "a Tecplot file", byMeshio},
    {"variables", "\nzone", "a Tecplot file", byMeshio},
    {"off\n", "", "an OFF surface", "Convert it with \"meshio convert FILE surface.stl\" (Debian's package meshio-tools)."},
    {"", "gambit neutral", "a Gambit neutral file", "Export it as a Fluent mesh."},
    {"ac10", "", "an AutoCAD DWG drawing", asDxf},
    {"autocad binary dxf", "", "a binary DXF drawing", asDxf},
    {"%pdf", "", "a PDF document", asDxf},
    {"%!ps", "", "a PostScript document", asDxf},
    {"\0\x06\0\x02"sv, "", "a GDSII layout", asDxf},
    {"\x89png", "", "a PNG picture", "Trace it, and save the outlines as SVG or DXF."},
    {"\xff\xd8\xff", "", "a JPEG picture", "Trace it, and save the outlines as SVG or DXF."},
    {"**abcdefghij", "", "a Parasolid file", asStep},
    {"\xd0\xcf\x11\xe0", "", "a SolidWorks, Inventor or Office document", asStep},
    {"3d geometry file", "", "a Rhino file", asStep},
    {"gltf", "", "a glTF scene", asStep},
    {"kaydara fbx", "", "an FBX scene", asStep},
    {"#vrml", "", "a VRML scene", asStep},
    {"<", "<html", "a web page, not the file that it shows", "Download the raw file."},
    {"<", "", "an XML file of a kind that is not read", "Export a mesh as VTU, a surface as STL, or a drawing as SVG."},
}};
// clang-format on

}  // namespace

void refuseOtherFormats(std::string_view bytes, std::string_view head) {
  const std::array texts{lowerCase(bytes.substr(0, 1 << 20)), lowerCase(trimmed(head))};
  for (const OtherFormat& format : otherFormats)
    for (const std::string& text : texts)
      if (text.starts_with(format.start) && text.find(format.holds) != std::string::npos)
        throw InputError("This is " + std::string(format.name) + ". " + std::string(format.advice));
}

}  // namespace savflow
