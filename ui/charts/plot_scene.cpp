#include "ui/charts/plot_scene.hpp"

#include <vtkBrush.h>
#include <vtkContext2D.h>
#include <vtkContextActor.h>
#include <vtkContextScene.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkOpenGLContextDevice2D.h>
#include <vtkPen.h>
#include <vtkSVGContextDevice2D.h>
#include <vtkTextProperty.h>
#include <vtkXMLDataElement.h>

#include <QPainter>
#include <numbers>
#include <sstream>

#include "ui/charts/xy_chart.hpp"
#include "ui/render/render_window.hpp"

namespace savflow {
namespace {

constexpr double dash = 6, gap = 4;

std::vector<float> floatsOf(const QPolygonF& points) {
  std::vector<float> xy;
  for (const QPointF& point : points)
    xy.insert(xy.end(), {static_cast<float>(point.x()), static_cast<float>(point.y())});
  return xy;
}

/// What one of VTK's devices needs to draw a chart well. It is handed logical pixels, since a plot's own
/// transform would stretch strokes and dashes. Text has the window's font, whose fallbacks have any letter.
template <class Device>
class ChartDevice : public Device {
 public:
  explicit ChartDevice(const PlotScene& scene) : scene_(scene), metrics_(scene.font) {
    this->InitializeObjectBase();
  }

  void PushMatrix() override {}
  void PopMatrix() override { toPixels_ = {}; }
  void MultiplyMatrix(vtkMatrix3x3* matrix) override {
    const double* m = matrix->GetData();
    toPixels_ = QTransform(m[0], m[3], m[1], m[4], m[2], m[5]);
  }
  // Curves come cut to the frame, since not every reader of SVG clips.
  void SetClipping(int* /*box*/) override {}
  void EnableClipping(bool /*enable*/) override {}

  void DrawPoly(float* xy, int count, unsigned char* /*colours*/, int /*components*/) override {
    if (this->Pen->GetLineType() == vtkPen::NO_PEN) return;
    QPolygonF line = pixelsOf(xy, count);
    if (count == 2 && this->Pen->GetWidth() == 1) {  // A rule fills whole pixels.
      if (line[0].x() == line[1].x()) line.translate(std::floor(line[0].x()) + 0.5 - line[0].x(), 0);
      if (line[0].y() == line[1].y()) line.translate(0, std::floor(line[0].y()) + 0.5 - line[0].y());
    }
    stroke({line});
  }

  /// `shape` is a Series::Symbol, counted from 1. VTK's own markers are jagged, and none is open.
  void DrawMarkers(int shape, bool /*highlight*/, float* xy, int count, unsigned char* /*colours*/,
                   int /*components*/) override {
    struct Polygon {
      int corners;
      double radius, turn;
    };
    const double dot = this->Pen->GetWidth() / 2;  // A dot is a ring whose stroke fills it.
    const Polygon polygon = std::array<Polygon, 4>{
        {{dot < 2 ? 6 : 16, dot / 2, 0}, {20, 4.8, 0}, {4, 7.5, 0.5}, {3, 7.5, 0}}}[shape - 1];
    this->Pen->SetWidth(shape == 1 ? dot : 1.4);
    this->Pen->SetLineType(vtkPen::SOLID_LINE);
    QPolygonF outline;
    for (int k = 0; k <= polygon.corners; ++k) {
      const double angle = 2 * std::numbers::pi * (k + polygon.turn) / polygon.corners;
      outline << polygon.radius * QPointF(std::sin(angle), std::cos(angle));
    }
    std::vector<QPolygonF> outlines;
    for (const QPointF& place : pixelsOf(xy, count)) outlines.push_back(outline.translated(place));
    stroke(outlines);
  }

  using Device::ComputeStringBounds, Device::DrawString;
  void ComputeStringBounds(const vtkStdString& text, float* box) override {
    ComputeJustifiedStringBounds(text.c_str(), box);
  }
  void ComputeJustifiedStringBounds(const char* text, float* box) override {
    const double width = metrics_.horizontalAdvance(text), height = metrics_.height();
    // VTK counts its justifications 0, 1, 2 from the left and from the bottom.
    std::ranges::copy(std::array{-width * this->TextProp->GetJustification() / 2,
                                 -height * this->TextProp->GetVerticalJustification() / 2, width, height},
                      box);
  }
  void DrawString(float* at, const vtkStdString& text) override {
    std::array<float, 4> box{};
    ComputeJustifiedStringBounds(text.c_str(), box.data());
    const double* ink = this->TextProp->GetColor();
    write(QString::fromStdString(text), {at[0] + box[0], at[1] + box[1] + metrics_.descent()},
          QColor::fromRgbF(ink[0], ink[1], ink[2]));
  }

 protected:
  virtual void stroke(const std::vector<QPolygonF>& lines) = 0;
  virtual void write(const QString& text, QPointF baseline, const QColor& ink) = 0;

  const PlotScene& scene_;
  QFontMetricsF metrics_;

 private:
  QPolygonF pixelsOf(const float* xy, int count) const {
    QPolygonF points;
    for (int i = 0; i < count; ++i) points << QPointF(xy[2 * i], xy[2 * i + 1]);
    return toPixels_.map(points);
  }

  QTransform toPixels_;
};

class ScreenDevice : public ChartDevice<vtkOpenGLContextDevice2D> {
 public:
  using ChartDevice::ChartDevice;

  /// VTK's projection spans a pixel too few, which would blur text.
  void Begin(vtkViewport* viewport) override {
    ChartDevice::Begin(viewport);
    vtkNew<vtkMatrix3x3> matrix;
    for (int k = 0; k < 2; ++k) {
      matrix->SetElement(k, k, scene_.pixelRatio * (1 - 1.0 / viewport->GetSize()[k]));
      matrix->SetElement(k, 2, 0.5);
    }
    ChartDevice::SetMatrix(matrix);
  }
  void SetMatrix(vtkMatrix3x3* /*identity*/) override {}

  void SetLineWidth(float /*width*/) override { ChartDevice::SetLineWidth(width_); }

 private:
  /// VTK draws a pen wider than 1 as jagged triangles, and its dashes shrink with the pixels. OpenGL's own
  /// lines are smooth, but fade at their ends, so they are made to overlap.
  void stroke(const std::vector<QPolygonF>& lines) override {
    vtkPen* const own = std::exchange(Pen, hairline_.Get());
    const double cap = std::min(0.3 * own->GetWidth(), 1.0);
    QPolygonF ends;
    for (const QPolygonF& line : lines) {
      double travelled = 0;
      for (qsizetype i = 1; i < line.size(); ++i) {
        const QLineF segment(line[i - 1], line[i]);
        const double length = segment.length(), start = std::exchange(travelled, travelled + length);
        if (!(length > 0)) continue;
        const auto add = [&](double from, double to) {
          from = std::max(from - start, 0.0), to = std::min(to - start, length);
          if (from < to)
            ends << segment.pointAt((from - cap) / length) << segment.pointAt((to + cap) / length);
        };
        if (own->GetLineType() == vtkPen::SOLID_LINE)
          add(start, travelled);
        else
          for (int k = static_cast<int>(start / (dash + gap)); k * (dash + gap) < travelled; ++k)
            add(k * (dash + gap) + cap, k * (dash + gap) + dash - cap);
      }
    }
    Pen->SetColor(own->GetColorObject());
    width_ = static_cast<float>(own->GetWidth() * scene_.pixelRatio);
    if (!ends.empty()) DrawLines(floatsOf(ends).data(), ends.size(), nullptr, 0);
    Pen = own;
  }

  void write(const QString& text, QPointF baseline, const QColor& ink) override {
    const double ratio = scene_.pixelRatio;
    const QRect box = QTransform::fromScale(ratio, ratio)
                          .mapRect(metrics_.boundingRect(text))
                          .toAlignedRect()
                          .adjusted(-2, -1, 2, 1);
    vtkNew<vtkImageData> texture;
    texture->SetDimensions(box.width(), box.height(), 1);
    texture->AllocateScalars(VTK_UNSIGNED_CHAR, 4);
    QImage glyphs(static_cast<uchar*>(texture->GetScalarPointer()), box.width(), box.height(),
                  QImage::Format_RGBA8888);
    glyphs.fill(withAlpha(ink, 0));
    QPainter painter(&glyphs);
    painter.setTransform(QTransform(ratio, 0, 0, ratio, -box.left(), -box.top()));
    painter.setFont(scene_.font);
    painter.setPen(ink);
    painter.drawText(0, 0, text);
    painter.end();
    // Its rows run downwards.
    const QPoint corner = (ratio * baseline).toPoint() + QPoint(box.left(), -box.top());
    DrawImage(vtkRectf(corner.x() / ratio, corner.y() / ratio, box.width() / ratio, -box.height() / ratio),
              texture);
  }

  vtkNew<vtkPen> hairline_;
  float width_ = 1;
};

class SvgDevice : public ChartDevice<vtkSVGContextDevice2D> {
 public:
  SvgDevice(const PlotScene& scene, vtkXMLDataElement* page, std::vector<PlacedText>* apart)
      : ChartDevice(scene), apart_(apart) {
    SetSVGContext(page, nullptr);
    CanvasHeight = static_cast<float>(scene.pixels.height() / scene.pixelRatio);
  }

 private:
  void stroke(const std::vector<QPolygonF>& lines) override {
    for (const QPolygonF& line : lines) {
      vtkSVGContextDevice2D::DrawPoly(floatsOf(line).data(), line.size());
      if (Pen->GetLineType() == vtkPen::DASH_LINE)
        ActiveNode->GetNestedElement(ActiveNode->GetNumberOfNestedElements() - 1)
            ->SetAttribute("stroke-dasharray", qUtf8Printable(QString("%1,%2").arg(dash).arg(gap)));
    }
  }

  void write(const QString& text, QPointF baseline, const QColor& ink) override {
    if (apart_) return apart_->push_back({text, {baseline.x(), CanvasHeight - baseline.y()}, ink});
    vtkNew<vtkXMLDataElement> element;
    element->SetName("text");
    element->SetFloatAttribute("x", baseline.x());
    element->SetFloatAttribute("y", CanvasHeight - baseline.y());
    element->SetAttribute("fill", qUtf8Printable(ink.name()));
    element->SetCharacterData(qUtf8Printable(text), text.toUtf8().size());
    ActiveNode->AddNestedElement(element);
  }

  std::vector<PlacedText>* apart_;
};

}  // namespace

struct ChartWindow::Parts {
  PlotScene scene;
  vtkSmartPointer<RenderWindow> window = RenderWindow::make();
};

ChartWindow::ChartWindow() = default;
ChartWindow::~ChartWindow() = default;

QImage ChartWindow::draw(const PlotScene& scene, const PlotLayout& layout) {
  if (!parts_) parts_ = std::make_unique<Parts>();
  parts_->scene = scene;
  vtkNew<vtkContextActor> actor;
  actor->SetForceDevice(vtkSmartPointer<ScreenDevice>::Take(new ScreenDevice(parts_->scene)));
  actor->GetScene()->AddItem(makeChart(scene, layout));
  RenderWindow& window = *parts_->window;
  window.renderer().RemoveAllViewProps();
  window.renderer().AddViewProp(actor);
  window.SetWindowName(qUtf8Printable(scene.plot->yLabel));
  QImage image = window.draw(scene.pixels, scene.theme.background);
  image.setDevicePixelRatio(scene.pixelRatio);
  return image;
}

QByteArray svgOf(const PlotScene& scene, int dotsPerInch, std::vector<PlacedText>* apart) {
  const QSizeF room = QSizeF(scene.pixels) / scene.pixelRatio,
               millimetres = QSizeF(scene.pixels) * 25.4 / dotsPerInch;
  vtkNew<vtkXMLDataElement> svg;
  svg->SetName("svg");
  for (const auto& [name, value] : std::initializer_list<std::pair<const char*, QString>>{
           {"xmlns", "http://www.w3.org/2000/svg"},
           {"width", QString("%1mm").arg(millimetres.width())},
           {"height", QString("%1mm").arg(millimetres.height())},
           {"viewBox", QString("0 0 %1 %2").arg(room.width()).arg(room.height())},
           {"fill", "none"},
           {"stroke-linejoin", "round"},
           {"font-family", QFontInfo(scene.font).family()},
           {"font-size", QString::number(scene.font.pixelSize())}})
    svg->SetAttribute(name, qUtf8Printable(value));
  vtkNew<vtkContext2D> painter;
  painter->Begin(vtkSmartPointer<SvgDevice>::Take(new SvgDevice(scene, svg, apart)));
  painter->GetPen()->SetLineType(vtkPen::NO_PEN);
  painter->GetBrush()->SetColorF(1, 1, 1);
  painter->DrawRect(0, 0, room.width(), room.height());
  vtkNew<vtkContextScene> page;
  page->AddItem(makeChart(scene, scene.layout()));
  page->Paint(painter);
  std::ostringstream text;
  svg->PrintXML(text, vtkIndent());
  return QByteArray::fromStdString(text.str());
}

}  // namespace savflow
