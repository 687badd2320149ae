#include "solver/shapes/solid_file.hpp"

#include "solver/formats/cad_units.hpp"
#include "solver/shapes/mesher.hpp"
#include "solver/shapes/remembered.hpp"

namespace savflow {

std::string faceName(std::size_t index) {
  return "face" + std::to_string(index + 1);
}

SolidInfo describeSolid(const std::filesystem::path& file, const Progress& progress) {
  return *remembered(file, [&] {
    const InputFile input = readInputFile(file);
    if (!isCad(input.format) && !mayBeSurface(input.format))
      throw InputError("This " + formatName(input.format) +
                       " file is not a solid. Give a STEP, BREP, IGES, STL, OBJ, PLY or VTP file.");
    if (input.format == FileFormat::Step && input.content.find("END-ISO-10303-21") == std::string::npos)
      throw InputError("The STEP file ends too early. It was cut off: copy or export it again.");
    SolidInfo info =
        runMesher({MesherJob::Task::DescribeSolid, {.kind = ShapeKind::File, .file = file}}, progress).solid;
    info.unit = declaredUnit(input);
    return info;
  });
}

}  // namespace savflow
