#include <nlohmann/json.hpp>
#include <set>

#include "app/cli/commands.hpp"
#include "solver/base/text.hpp"
#include "solver/case/case_file.hpp"
#include "solver/case/options.hpp"
#include "solver/import/inspect.hpp"

namespace savflow::cli {
namespace {

using Json = nlohmann::ordered_json;

struct Report {
  Description description;
  std::optional<CostEstimate> cost;
  std::optional<ReynoldsNumber> reynolds;
};

Report reportOnCase(const Arguments& arguments, const Progress& progress) {
  const Case setup = readCase(arguments.input, arguments.overrides);
  try {
    const Mesh mesh = buildMesh(setup, progress, arguments.consent);
    return {describe(mesh), estimateCost(mesh, setup), reynoldsNumber(setup, mesh)};
  } catch (const InputError& error) {
    throw placedInFile(error, arguments.input, arguments.overrides);
  }
}

Report reportOnFile(const Arguments& arguments, const Progress& progress) {
  Case settings;
  for (const std::string& assignment : arguments.overrides) {
    const std::string key = assignment.substr(0, assignment.find('='));
    if (key == assignment || (key != "mesh.region" && key != "mesh.flatten"))
      throw InputError(
          "For a file that is not a case, --set takes only mesh.region=NAME and mesh.flatten=true.");
    option(key).set(settings, assignment.substr(key.size() + 1));
  }
  return {describeFile(arguments.input, settings.mesh, progress, arguments.consent)};
}

/// With the area that choosing each would give.
std::vector<NamedMeasure> layersOf(const Description& description) {
  std::vector<NamedMeasure> layers;
  for (const DrawnLayer& layer :
       description.drawing ? description.drawing->layers : std::vector<DrawnLayer>()) {
    if (layer.name.empty()) continue;
    layers.push_back({layer.name});
    for (const int region : layer.parts[0]) layers.back().measure += description.regions[region - 1].measure;
  }
  return layers;
}

Json jsonOf(const std::vector<NamedMeasure>& parts) {
  Json list = Json::array();
  for (const NamedMeasure& part : parts) {
    list.push_back({{"name", part.name}, {"measure", part.measure}});
    if (!part.label.empty()) list.back()["label"] = part.label;
  }
  return list;
}

std::string jsonText(const Report& report) {
  const Description& d = report.description;
  const auto coordinates = [&](const Point& p) {
    return std::vector<double>(p.begin(), p.begin() + d.dimension);
  };
  Json json{{"dimension", d.dimension}, {"cells", d.cells}, {"measure", d.measure}};
  json["boundaries"] = jsonOf(d.boundaries);
  json["warnings"] = d.warnings;
  json["min"] = coordinates(d.bounds.min);
  json["max"] = coordinates(d.bounds.max);
  if (!d.format.empty()) json["format"] = d.format;
  if (!d.unit.empty()) json["unit"] = d.unit;
  if (!d.regions.empty()) json["regions"] = jsonOf(d.regions);
  if (!d.region.empty()) json["region"] = d.region;
  if (const auto layers = layersOf(d); !layers.empty()) json["layers"] = jsonOf(layers);
  if (!d.periodic.empty()) json["periodic"] = d.periodic;
  if (report.cost) {
    json["unknowns"] = report.cost->unknowns;
    json["memory_bytes"] = report.cost->bytes;
  }
  if (report.reynolds) {
    json["reynolds"] = report.reynolds->value;
    json["reynolds_velocity"] = report.reynolds->velocity;
    json["reynolds_length"] = report.reynolds->length;
  }
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::string plainText(const Report& report) {
  const Description& d = report.description;
  std::string text;
  const auto line = [&](std::string label, const std::string& value) {
    label.resize(12, ' ');
    if (!value.empty()) text += label + value + '\n';
  };
  const std::array<std::string, 3> measures{"length ", "area ", "volume "};
  line("Format", d.format);
  line("Dimension", std::to_string(d.dimension));
  if (d.cells > 0) line("Cells", std::to_string(d.cells));
  line(d.dimension == 2 ? "Area" : "Volume", roundedText(d.measure, 7));
  line("Extent", pointText(d.bounds.min, d.dimension) + " to " + pointText(d.bounds.max, d.dimension));
  if (!d.unit.empty()) line("Unit", d.unit + ", as the file declares");
  const std::vector<std::string> listed = splitValues(d.region);
  const std::set<std::string> taken(listed.begin(), listed.end());
  for (const NamedMeasure& region : d.regions)
    line("Region", region.name + ": " + measures[d.dimension - 1] + roundedText(region.measure, 7) +
                       (region.name == d.region || taken.contains(region.name) ? " (the fluid)" : ""));
  for (const NamedMeasure& layer : layersOf(d))
    line("Layer", layer.name + ": area " + roundedText(layer.measure, 7));
  for (const NamedMeasure& boundary : d.boundaries)
    line("Boundary", boundary.name + (boundary.label.empty() ? "" : " (" + boundary.label + " in the file)") +
                         ": " + measures[d.dimension - 2] + roundedText(boundary.measure, 7));
  for (const auto& pair : d.periodic) line("Periodic", pair[0] + " and " + pair[1]);
  if (report.cost)
    line("Unknowns", std::to_string(report.cost->unknowns) + ", in about " +
                         std::to_string(std::lround(report.cost->bytes / 1e6)) + " MB");
  if (report.reynolds && report.reynolds->value > 0)
    line("Reynolds", roundedText(report.reynolds->value) + ", on speed " +
                         roundedText(report.reynolds->velocity) + " (" + report.reynolds->velocityIs +
                         ") and length " + roundedText(report.reynolds->length) + " (" +
                         report.reynolds->lengthIs + ")");
  for (const std::string& warning : d.warnings) line("Warning", warning);
  return text;
}

}  // namespace

ExitStatus infoCommand(const Arguments& arguments, Console& console) {
  const Report report = fileKind(arguments.input) == FileKind::Case
                            ? reportOnCase(arguments, console.progress())
                            : reportOnFile(arguments, console.progress());
  console.print(arguments.json ? jsonText(report) : plainText(report));
  return ExitStatus::Done;
}

}  // namespace savflow::cli
