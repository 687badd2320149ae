// librsvg gives the document its meaning, and draws it onto a surface that keeps the paths.
#include <cairo-svg.h>
#include <librsvg/rsvg.h>
#include <cmath>
#include <memory>
#include <regex>

#include "app/reader/drawing/cairo_marks.hpp"
#include "app/reader/drawing/svg_survey.hpp"
#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"
#include "solver/mesh/measures.hpp"

namespace savflow::reader {
namespace {

// Cairo counts in 1/256 of its units, up to 2^23 of them. That leaves room for the mitres of wide pens.
constexpr double surfaceSide = 1e6;
constexpr double dotsPerInch = 96, metresPerDot = 0.0254 / dotsPerInch;

using Surface = std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)>;

void checkDrawn(bool done, GError* const& error) {
  if (!done)
    throw InputError("The SVG cannot be drawn (" +
                     std::string(trimmed(error != nullptr ? error->message : "")).substr(0, 200) +
                     "). Save it again as plain SVG.");
}

class SvgRenderer {
 public:
  explicit SvgRenderer(const SvgSurvey& survey) {
    load(survey.text, true);
    findPage(survey);
    findScale();
  }

  /// Without an address of its own, the document can load no other file. Unless it is made opaque, librsvg
  /// keeps only those translucent things that are on the page.
  void load(const std::string& text, bool opaque) {
    GError* error = nullptr;
    GInputStream* stream = g_memory_input_stream_new_from_data(text.data(), std::ssize(text), nullptr);
    handle_.reset(
        rsvg_handle_new_from_stream_sync(stream, nullptr, RSVG_HANDLE_FLAG_UNLIMITED, nullptr, &error));
    g_object_unref(stream);
    checkDrawn(handle_ != nullptr, error);
    rsvg_handle_set_dpi(handle_.get(), dotsPerInch);
    const std::string style =
        std::string(
            "text, image { display: none !important } * { filter: none !important; mask: none !important; "
            "marker-start: none !important; marker-mid: none !important; marker-end: none !important; "
            "mix-blend-mode: normal !important; isolation: auto !important; ") +
        (opaque ? "opacity: 1 !important }" : "}");
    rsvg_handle_set_stylesheet(handle_.get(), reinterpret_cast<const guint8*>(style.data()), style.size(),
                               nullptr);
  }

  /// Of all, or of the element of this id. They are placed in the numbers of the page.
  std::vector<Mark> marks(const std::string& id = {}) const {
    std::string written;
    const Surface surface(cairo_svg_surface_create_for_stream(
                              [](void* text, const unsigned char* data, unsigned length) {
                                static_cast<std::string*>(text)->append(data, data + length);
                                return CAIRO_STATUS_SUCCESS;
                              },
                              &written, surfaceSide, surfaceSide),
                          cairo_surface_destroy);
    draw(surface, id);
    cairo_surface_finish(surface.get());
    std::vector<Mark> found = readMarks(written);
    const Placement back{{1 / scale_, 0, 0}, {0, 1 / scale_, 0}, corner_};
    for (Mark& mark : found) mark.figure.placement = back(mark.figure.placement);
    return found;
  }

  RsvgRectangle page{0, 0, 300, 150};  ///< In the file's own numbers, but for a stretch.
  double metres = 0;
  bool hasViewBox = false;

 private:
  void findPage(const SvgSurvey& survey) {
    gboolean hasWidth = 0, hasHeight = 0, hasBox = 0;
    RsvgLength width{}, height{};
    RsvgRectangle box{};
    rsvg_handle_get_intrinsic_dimensions(handle_.get(), &hasWidth, &width, &hasHeight, &height, &hasBox,
                                         &box);
    const auto dotsOf = [](const RsvgLength& length) {
      const std::map<RsvgUnit, double> perInch{{RSVG_UNIT_PX, dotsPerInch}, {RSVG_UNIT_IN, 1},
                                               {RSVG_UNIT_CM, 2.54},        {RSVG_UNIT_MM, 25.4},
                                               {RSVG_UNIT_PT, 72},          {RSVG_UNIT_PC, 6}};
      return perInch.contains(length.unit) ? length.length * dotsPerInch / perInch.at(length.unit) : NAN;
    };
    const double across = dotsOf(width), down = dotsOf(height);
    const bool physical =
        (across > 0 && width.unit != RSVG_UNIT_PX) || (down > 0 && height.unit != RSVG_UNIT_PX);
    hasViewBox = hasBox != 0 && box.width > 0 && box.height > 0;
    if (!hasViewBox) {
      page = {0, 0, across > 0 ? across : page.width, down > 0 ? down : page.height};
      metres = physical ? metresPerDot : 0;
      return;
    }
    const double x = across / box.width, y = down / box.height,
                 dots = survey.slices ? std::fmax(x, y) : std::fmin(x, y);
    page = box;
    if (survey.stretches && x * y > 0)
      page = {box.x * x / dots, box.y * y / dots, across / dots, down / dots};
    metres = physical ? dots * metresPerDot : 0;
  }

  void draw(const Surface& surface, const std::string& id) const {
    const std::unique_ptr<cairo_t, decltype(&cairo_destroy)> context(cairo_create(surface.get()),
                                                                     cairo_destroy);
    cairo_scale(context.get(), scale_, scale_);
    cairo_translate(context.get(), -corner_[0], -corner_[1]);
    GError* error = nullptr;
    checkDrawn(rsvg_handle_render_layer(handle_.get(), context.get(),
                                        id.empty() ? nullptr : ('#' + id).c_str(), &page, &error) != 0,
               error);
  }

  /// A drawing may be far larger or smaller than its page. Each round zooms in on its ink.
  void findScale() {
    scale_ = 0.05 / std::max(page.width, page.height);
    corner_ = {page.x, page.y, 0};
    for (double side = 0; side <= 8 && scale_ * std::max(page.width, page.height) < 1e12;) {
      const Surface surface(cairo_recording_surface_create(CAIRO_CONTENT_ALPHA, nullptr),
                            cairo_surface_destroy);
      draw(surface, {});
      RsvgRectangle ink{};
      cairo_recording_surface_ink_extents(surface.get(), &ink.x, &ink.y, &ink.width, &ink.height);
      side = std::max(ink.width, ink.height);
      if (side > 2 * surfaceSide)
        throw InputError(
            "A shape is many million times larger than the page. Delete it, or fit the page to the drawing.");
      const double margin = 2 + side / 50;
      if (side > 0) corner_ = corner_ + 1 / scale_ * Point{ink.x - margin, ink.y - margin, 0};
      scale_ *= side == 0 ? 10 : surfaceSide / (std::max(ink.width, ink.height) + 2 * margin);
    }
  }

  std::unique_ptr<RsvgHandle, decltype(&g_object_unref)> handle_{nullptr, g_object_unref};
  double scale_ = 1;  // Of the surface, whose origin is at `corner_`.
  Point corner_{};
};

bool isOffThePage(const Figure& figure, const RsvgRectangle& page) {
  const Bounds sheet{{page.x, page.y, 0}, {page.x + page.width, page.y + page.height, 0}};
  return std::ranges::all_of(figure.paths, [&](const Path& path) {
    return sheet.distance(bounds(pointsOf(figure.placement(path))).middle()) > 0;
  });
}

void assignLayers(std::vector<Mark>& marks, const SvgSurvey& survey, const SvgRenderer& renderer,
                  Sketch& sketch) {
  static const std::regex given(
      "(layer|ebene|calque|capa|livello|laag|camada|слой|图层|レイヤー|g|group|page|figure|surface|xmlid)?[ "
      "_.-]*[\\d_-]*",
      std::regex::icase);
  std::map<std::string, std::vector<Mark*>> byText;
  for (Mark& mark : marks) byText[mark.text].push_back(&mark);
  // Two layers may each have a copy of one shape.
  std::map<std::string, std::size_t> taken;
  for (const SvgSurvey::Layer& layer : survey.layers) {
    if (layer.name.size() < 100 && std::regex_match(layer.name, given)) sketch.unnamed.insert(layer.name);
    for (const Mark& mark : renderer.marks(layer.id))
      if (const std::vector<Mark*>& copies = byText[mark.text]; !copies.empty())
        copies[taken[mark.text]++ % copies.size()]->figure.layer = layer.name;
  }
}

}  // namespace

Sketch readSvg(const std::string& text) {
  const SvgSurvey survey = surveySvg(text);
  const auto mentions = [&](const char* word) { return text.find(word) != std::string::npos; };
  SvgRenderer renderer(survey);
  std::vector<Mark> marks = renderer.marks();
  if (mentions("opacity") && std::ranges::none_of(marks, [&](const Mark& mark) {
        return isOffThePage(mark.figure, renderer.page);
      })) {
    renderer.load(survey.text, false);
    marks = renderer.marks();
  }
  Sketch sketch;
  sketch.rounding = 1.5e-7;  // librsvg reads lengths in single precision.
  assignLayers(marks, survey, renderer, sketch);

  // Without a view box the numbers are dots, which nobody who writes millimetres wants to see.
  const bool inMillimetres = !renderer.hasViewBox && survey.hasLengthsInUnits;
  const double unit = inMillimetres ? 1e3 * metresPerDot : 1;
  sketch.metres = inMillimetres ? 1e-3 : renderer.metres;
  // In SVG, y runs downwards.
  const double bottom = renderer.hasViewBox || inMillimetres ? 2 * renderer.page.y + renderer.page.height : 0;
  const Placement upright{{unit, 0, 0}, {0, -unit, 0}, {0, unit * bottom, 0}};
  const bool widthsCount = mentions("stroke-width") && !mentions("non-scaling-stroke");
  std::vector<Figure> figures;
  for (Mark& mark : marks) {
    Figure& figure = figures.emplace_back(std::move(mark.figure));
    figure.placement = upright(figure.placement);
    if (figure.pen && figure.pen->width == 1)
      figure.pen->means = std::min(figure.pen->means, Pen::Means::Little);
    if (figure.pen && !widthsCount) figure.pen->means = Pen::Means::Nothing;
  }
  sketch.noteLeftOut("they are no plain outlines", survey.leftOut);
  if (const int unseen = survey.shapes - static_cast<int>(marks.size()); unseen > 0)
    sketch.noteLeftOut("they are hidden, unpainted or faulty", {{unseen == 1 ? "shape" : "shapes", unseen}});
  if (const auto clipped = std::ranges::count(marks, true, &Mark::clipped); clipped > 0)
    sketch.warnings.push_back(
        "A clip cuts " + std::to_string(clipped) +
        " of the shapes, which are taken whole. Intersect them with it, and save the drawing again.");
  if (survey.faultyPaths > 0)
    sketch.warnings.push_back("The data of " + std::to_string(survey.faultyPaths) +
                              " of the paths have a fault, and are read only up to it.");
  for (const char* unknown :
       {"transform-origin", "transform-box", "var(--", "calc(", "@media", "@import", "xml-stylesheet"})
    if (mentions(unknown))
      sketch.warnings.push_back(
          "The drawing uses " + inQuotes(unknown) +
          ", which is not followed. Check its shapes, or save it as plain SVG from Inkscape.");
  addFigures(std::move(figures), sketch);
  return sketch;
}

}  // namespace savflow::reader
