// VTK's legacy format.
#include "solver/base/text.hpp"
#include "solver/formats/readers.hpp"
#include "solver/formats/scanner.hpp"
#include "solver/formats/vtk_cells.hpp"

namespace savflow {
namespace {

class VtkReader {
 public:
  explicit VtkReader(std::string_view content) : in_(content) {}

  RawMesh read() {
    in_.line();
    in_.restOfLine();
    binary_ = lowerCase(in_.word()) == "binary";
    while (!in_.atEnd()) readSection(lowerCase(in_.word()));
    if (starts_.size() != types_.size() + 1)
      in_.fail("CELLS and CELL_TYPES are missing or differ in length. Export the file again");
    for (std::size_t cell = 0; cell < types_.size(); ++cell) {
      if (starts_[cell] > starts_[cell + 1] || starts_[cell + 1] > std::ssize(nodes_))
        in_.fail("the cells' offsets are out of order. Export the file again");
      const int element = addVtkCell(
          raw_, types_[cell], std::span(nodes_).subspan(starts_[cell], starts_[cell + 1] - starts_[cell]));
      if (element >= 0 && labels_.size() == types_.size() && labels_[cell] >= 1 && labels_[cell] < 1e15)
        raw_.addToGroup(element, static_cast<std::int64_t>(labels_[cell]));
    }
    return std::move(raw_);
  }

 private:
  void readSection(const std::string& keyword) {
    if (keyword == "dataset") {
      if (const std::string kind = lowerCase(in_.word()); kind != "unstructured_grid" && kind != "polydata")
        in_.fail(
            "only unstructured grids are read. Convert it (in ParaView: Append Datasets) and save it again");
    } else if (keyword == "points") {
      const std::vector<double> coordinates = typedValues(3 * std::int64_t{in_.count()});
      for (std::size_t k = 0; k < coordinates.size(); k += 3)
        raw_.nodes.push_back({coordinates[k], coordinates[k + 1], coordinates[k + 2]});
    } else if (keyword == "cells" || keyword == "polygons") {
      readCells();
      if (keyword == "polygons") types_.assign(starts_.size() - 1, 7);
    } else if (keyword == "cell_types") {
      types_ = indices(values(in_.count(), "int"));
    } else if (keyword == "cell_data" || keyword == "point_data") {
      onCells_ = keyword == "cell_data";
      tuples_ = in_.count();
    } else if (keyword == "scalars") {
      const std::string_view name = in_.word(), type = in_.word();
      const std::int64_t components = in_.atLineEnd() ? 1 : in_.count();
      if (lowerCase(in_.peek()) == "lookup_table") in_.word(), in_.word();
      offerLabels(name, type, values(components * tuples_, type));
    } else if (keyword == "vectors" || keyword == "normals" || keyword == "tensors") {
      in_.word();
      typedValues((keyword == "tensors" ? 9 : 3) * tuples_);
    } else if (keyword == "field") {
      readField();
    } else {
      in_.restOfLine();
    }
  }

  void readCells() {
    const int count = in_.count(), length = in_.count();
    starts_ = {0};
    nodes_.clear();
    if (lowerCase(in_.peek()) == "offsets") {
      in_.word();
      if (count > 0) starts_ = indices(typedValues(count));
      in_.word();
      nodes_ = indices(typedValues(length));
      return;
    }
    const std::vector<int> list = indices(values(length, "int"));
    for (auto at = list.begin(); at != list.end(); at += *at + 1) {
      if (*at >= list.end() - at) in_.fail("the last cell is incomplete. Export the file again");
      nodes_.insert(nodes_.end(), at + 1, at + 1 + *at);
      starts_.push_back(static_cast<int>(nodes_.size()));
    }
  }

  void readField() {
    in_.word();
    for (int arrays = in_.count(); arrays > 0; --arrays) {
      if (in_.peek() == "METADATA") in_.skipPast("\n\n");
      const std::string_view name = in_.word();
      const std::int64_t components = in_.count(), tuples = in_.count();
      const std::string_view type = in_.word();
      if (type == "string") return;
      offerLabels(name, type, values(components * tuples, type));
    }
  }

  // The format has no groups. Programs keep them in an array of whole numbers, under one of these names.
  void offerLabels(std::string_view name, std::string_view type, std::vector<double> data) {
    const std::string lower = lowerCase(name);
    const auto isInName = [&](const char* part) { return lower.find(part) != std::string::npos; };
    const std::array parts{"entityid", "physical", "ref",      "material",  "mat_id", "label",
                           "marker",   "region",   "boundary", "attribute", "tag"};
    const bool whole = type != "float" && type != "double";
    if (onCells_ && labels_.empty() && whole && !isInName("dim_tags") && std::ranges::any_of(parts, isInName))
      labels_ = std::move(data);
  }

  std::vector<double> typedValues(std::int64_t count) { return values(count, in_.word()); }

  std::vector<double> values(std::int64_t count, std::string_view typeName) {
    const std::string type = lowerCase(typeName);
    const auto has = [&](const char* part) { return type.find(part) != std::string::npos; };
    const int width = has("64") || has("long") || has("double") ? 8
                      : has("short") || has("16")               ? 2
                      : has("char") || has("8")                 ? 1
                                                                : 4;
    const bool real = has("float") || has("double");
    if (binary_) in_.restOfLine();
    std::vector<double> result(in_.checkedCount(count));
    // A result array may hold "nan", which is no fault of the mesh.
    for (double& value : result)
      value = binary_       ? binaryValue(width, real)
              : tuples_ > 0 ? toNumber(in_.word()).value_or(0)
                            : in_.number();
    return result;
  }

  double binaryValue(int width, bool real) {
    constexpr std::endian order = std::endian::big;
    if (real) return width == 8 ? in_.binary<double>(order) : in_.binary<float>(order);
    if (width == 8) return static_cast<double>(in_.binary<std::int64_t>(order));
    return width == 4   ? in_.binary<std::int32_t>(order)
           : width == 2 ? in_.binary<std::int16_t>(order)
                        : in_.binary<std::uint8_t>(order);
  }

  std::vector<int> indices(const std::vector<double>& numbers) const {
    if (!std::ranges::all_of(numbers, [](double number) { return number >= 0 && number < INT32_MAX; }))
      in_.fail("an index is out of range. Export the file again");
    return {numbers.begin(), numbers.end()};
  }

  Scanner in_;
  RawMesh raw_;
  bool binary_ = false, onCells_ = false;
  std::int64_t tuples_ = 0;
  std::vector<int> starts_, nodes_, types_;
  std::vector<double> labels_;
};

}  // namespace

RawMesh readVtk(std::string_view content) {
  return VtkReader(content).read();
}

}  // namespace savflow
