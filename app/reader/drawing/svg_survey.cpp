#include "app/reader/drawing/svg_survey.hpp"

#include <algorithm>
#include <array>
#include <pugixml.hpp>
#include <regex>

#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"
#include "solver/mesh/limits.hpp"

namespace savflow::reader {
namespace {

template <class Named>
std::string_view localName(const Named& node) {
  const std::string_view name = node.name();
  return name.substr(name.find(':') + 1);
}

std::string attributeOf(const pugi::xml_node& node, std::string_view name) {
  for (const pugi::xml_attribute& attribute : node.attributes())
    if (localName(attribute) == name) return attribute.value();
  return {};
}

bool isOneOf(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::count(words, word) > 0;
}

class Surveyor {
 public:
  explicit Surveyor(const std::string& text) {
    if (!document_.load_buffer(text.data(), text.size(), pugi::parse_default | pugi::parse_fragment,
                               pugi::encoding_utf8))
      throw InputError("The XML is damaged or was cut off. Copy or export the file again.");
    const pugi::xml_node svg =
        document_.find_child([](const pugi::xml_node& node) { return localName(node) == "svg"; });
    if (!svg) throw InputError("The XML is damaged or was cut off. Copy or export the file again.");
    const std::string aspect = attributeOf(svg, "preserveAspectRatio");
    survey.stretches = aspect.find("none") != std::string::npos;
    survey.slices = !survey.stretches && aspect.find("slice") != std::string::npos;
    if (!svg.attribute("xmlns:xlink")) addAttribute(svg, "xmlns:xlink='http://www.w3.org/1999/xlink'");
    visit(svg, 0, true);

    const std::size_t end = text.rfind("</" + std::string(svg.name()));
    survey.text = text.substr(0, end == std::string::npos ? end : text.find('>', end) + 1);
    for (const auto& [at, attribute] : additions_) survey.text.insert(at, attribute);
    // The text has been decoded, so the encoding that it declares is no longer true.
    if (const std::size_t at = survey.text.find("<?xml "); at < static_cast<std::size_t>(svg.offset_debug()))
      survey.text.erase(0, survey.text.find("?>", at) + 2);
  }

  SvgSurvey survey;

 private:
  void addAttribute(const pugi::xml_node& node, const std::string& attribute) {
    additions_[node.offset_debug() + std::string_view(node.name()).size()] = ' ' + attribute;
  }

  /// Inkscape marks its layers. Other programs' are the groups at the top.
  void noteLayer(const pugi::xml_node& group, int depth) {
    constexpr std::size_t mostLayers = 100;  // Each is drawn by itself.
    std::string id = group.attribute("id").value(), name = attributeOf(group, "label");
    if ((depth > 0 && attributeOf(group, "groupmode") != "layer") || survey.layers.size() >= mostLayers)
      return;
    if (name.empty()) name = group.attribute("data-name").as_string(id.c_str());
    if (name.empty()) return;
    // Illustrator escapes an underscore, and numbers a name that is taken.
    static const std::regex underscore("_x5F_"), number("_\\d+_$");
    name = std::regex_replace(std::regex_replace(name.substr(0, 200), underscore, "_"), number, "");
    if (id.empty())
      addAttribute(group, "id='" + (id = "savflow" + std::to_string(survey.layers.size())) + "'");
    survey.layers.push_back({name, id});
  }

  void visit(const pugi::xml_node& parent, int depth, bool drawn) {
    if (depth > maxNesting)
      throw InputError("Groups are nested more than " + std::to_string(maxNesting) +
                       " deep. Ungroup them, and save the drawing again.");
    for (const pugi::xml_node& node : parent) {
      const std::string_view name = localName(node);
      if (isOneOf(name, {"text", "flowRoot", "image", "foreignObject", "marker", "mask", "filter"})) {
        ++survey.leftOut[std::string(name)];
        continue;
      }
      if (name == "g" && drawn) noteLayer(node, depth);
      if (name == "use" && !attributeOf(node, "href").starts_with('#')) {
        ++survey.leftOut["use of another file"];
      } else if (isOneOf(name, {"path", "rect", "circle", "ellipse", "line", "polyline", "polygon", "use"})) {
        if (const std::string data = lowerCase(attributeOf(node, "d"));
            !data.starts_with('&') &&
            data.find_first_not_of("mzlhvcsqtae0123456789+-., \t\n") != std::string::npos)
          ++survey.faultyPaths;
        survey.shapes += drawn ? 1 : 0;
        for (const char* length : {"x", "width", "cx", "r", "rx", "x1", "x2"})
          for (const char* unit : {"mm", "cm", "in", "pt", "pc"})
            survey.hasLengthsInUnits = survey.hasLengthsInUnits || attributeOf(node, length).ends_with(unit);
      }
      if (node.type() == pugi::node_element)
        visit(node, depth + 1, drawn && isOneOf(name, {"g", "a", "svg"}));
    }
  }

  pugi::xml_document document_;
  std::map<std::size_t, std::string, std::greater<>> additions_;
};

}  // namespace

SvgSurvey surveySvg(const std::string& text) {
  return Surveyor(text).survey;
}

}  // namespace savflow::reader
