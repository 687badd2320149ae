#include "solver/base/text.hpp"
#include "solver/formats/readers.hpp"
#include "solver/formats/scanner.hpp"
#include "solver/formats/vtk_cells.hpp"

namespace savflow {
namespace {

struct Su2Cell {
  int type = 0, marker = -1;
  std::vector<int> nodes;
};

void readSu2Cells(Scanner& in, int count, int marker, std::vector<Su2Cell>& cells) {
  for (; count > 0; --count) {
    Su2Cell cell{in.integerIn(3, 14), marker, {}};
    const VtkType* type = vtkType(cell.type);
    if (type == nullptr) in.unexpected(std::to_string(cell.type), "an element type");
    for (std::size_t k = 0; k < type->nodes.size(); ++k) cell.nodes.push_back(in.integerIn(0, INT32_MAX));
    in.restOfLine();
    cells.push_back(std::move(cell));
  }
}

}  // namespace

RawMesh readSu2(std::string_view content) {
  Scanner in(content, '%');
  RawMesh raw;
  std::vector<Su2Cell> cells;  // They usually come before their points.
  std::vector<std::string> markers;
  int dimension = 0;
  std::int64_t announcedMarkers = 0;
  while (!in.atEnd()) {
    const std::string_view line = in.line();
    const std::size_t equals = line.find('=');
    if (equals == std::string_view::npos) continue;
    const std::string key = lowerCase(trimmed(line.substr(0, equals)));
    const std::string_view value = trimmed(line.substr(equals + 1, line.find('%') - equals - 1));
    const auto count = [&] {
      const auto number = toInteger(Scanner(value).peek());
      if (!number) in.unexpected(value, "a count");
      return in.checkedCount(*number);
    };
    if (key == "ndime") {
      if (dimension != 0) in.fail("a second zone starts here. Save each zone in a file of its own");
      dimension = count();
      if (dimension != 2 && dimension != 3) in.unexpected(value, "2 or 3");
    } else if (key == "npoin") {
      for (int left = count(); left > 0; --left, in.restOfLine()) raw.nodes.push_back(in.point(dimension));
    } else if (key == "nmark") {
      announcedMarkers = count();
    } else if (key == "marker_tag") {
      markers.emplace_back(value);
    } else if (key == "nelem" || key == "marker_elems") {
      readSu2Cells(in, count(), key == "nelem" ? -1 : static_cast<int>(markers.size()) - 1, cells);
    }
  }
  if (std::ssize(markers) < announcedMarkers)
    in.fail("the file ends before its last marker. Copy or export it again");
  for (const Su2Cell& cell : cells) {
    const int element = addVtkCell(raw, cell.type, cell.nodes);
    if (cell.marker >= 0) raw.addToGroup(element, cell.marker, markers[cell.marker]);
  }
  return raw;
}

}  // namespace savflow
