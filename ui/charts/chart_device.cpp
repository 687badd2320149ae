#include "ui/charts/chart_device.hpp"

#include <vtkBrush.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkOpenGLContextDevice2D.h>
#include <vtkPen.h>
#include <vtkStdString.h>
#include <vtkTextProperty.h>
#include <vtkViewport.h>

#include <QPainterPath>

#include "ui/charts/plot.hpp"
#include "ui/common/theme.hpp"

namespace savflow {
namespace {

QColor colourOf(const vtkColor4ub& c) {
  return {c[0], c[1], c[2], c[3]};
}

class ChartDevice : public vtkOpenGLContextDevice2D {
 public:
  ChartDevice(const QFont& font, double ratio, QPainter* page)
      : font_(font), metrics_(font), ratio_(ratio), page_(page) {
    InitializeObjectBase();
  }

  /// VTK's projection spans a pixel too few, which would blur text.
  void Begin(vtkViewport* viewport) override {
    vtkOpenGLContextDevice2D::Begin(viewport);
    vtkNew<vtkMatrix3x3> matrix;
    for (int k = 0; k < 2; ++k) {
      matrix->SetElement(k, k, ratio_ * (1 - 1.0 / viewport->GetSize()[k]));
      matrix->SetElement(k, 2, 0.5);
    }
    vtkOpenGLContextDevice2D::SetMatrix(matrix);
  }

  // A plot's transform and clipping apply to its points, and not to its strokes.
  void SetMatrix(vtkMatrix3x3* /*identity*/) override {}
  void PushMatrix() override {}
  void PopMatrix() override { toPixels_ = {}; }
  void MultiplyMatrix(vtkMatrix3x3* matrix) override {
    const double* m = matrix->GetData();
    toPixels_ = QTransform(m[0], m[3], m[1], m[4], m[2], m[5]);
  }
  void SetClipping(int* box) override { clip_ = QRectF(box[0] - 0.5, box[1] - 0.5, box[2] + 1, box[3] + 1); }
  void EnableClipping(bool enable) override { clip_ = enable ? clip_ : everywhere; }
  void SetLineWidth(float /*width*/) override { vtkOpenGLContextDevice2D::SetLineWidth(lineWidth_); }

  void DrawPoly(float* xy, int count, unsigned char* /*colours*/, int /*components*/) override {
    QPolygonF line = pixelsOf(xy, count);
    if (count == 2 && Pen->GetWidth() == 1)  // A rule fills whole pixels.
      line.translate(line[0].x() == line[1].x() ? std::floor(line[0].x()) + 0.5 - line[0].x() : 0,
                     line[0].y() == line[1].y() ? std::floor(line[0].y()) + 0.5 - line[0].y() : 0);
    if (Pen->GetLineType() != vtkPen::NO_PEN) stroke({thinned(line, 1)}, clip_);
  }

  /// VTK's own are jagged, and none is open. A dot is a ring that its stroke fills.
  void DrawMarkers(int style, bool /*highlight*/, float* xy, int count, unsigned char* /*colours*/,
                   int /*components*/) override {
    const double dot = Pen->GetWidth() / 2;
    const int corners = std::array{dot < 2 ? 6 : 16, 20, 4, 3}[style - 1];
    const double radius = std::array{dot / 2, 4.8, 7.5, 7.5}[style - 1];
    std::vector<std::vector<QPointF>> outlines;
    for (const QPointF& place : pixelsOf(xy, count)) {
      if (!clip_.contains(place)) continue;
      outlines.emplace_back();
      for (int k = 0; k <= corners; ++k)
        outlines.back().push_back(place + QLineF::fromPolar(radius, 90 + 360 * (k + 0.5) / corners).p2());
    }
    Pen->SetWidth(style == 1 ? dot : 1.4);
    Pen->SetLineType(vtkPen::SOLID_LINE);
    stroke(outlines, everywhere);
  }

  void DrawQuad(float* xy, int count) override {
    if (!page_) return vtkOpenGLContextDevice2D::DrawQuad(xy, count);
    page_->fillRect(flip.map(pixelsOf(xy, count)).boundingRect(), colourOf(Brush->GetColorObject()));
  }

  using vtkOpenGLContextDevice2D::ComputeStringBounds, vtkOpenGLContextDevice2D::DrawString;
  void ComputeStringBounds(const vtkStdString& text, float* box) override {
    ComputeJustifiedStringBounds(text.c_str(), box);
  }
  /// VTK counts its justifications 0, 1, 2, from the left and from the bottom.
  void ComputeJustifiedStringBounds(const char* text, float* box) override {
    box[2] = metrics_.horizontalAdvance(text);
    box[3] = metrics_.height();
    box[0] = -box[2] * TextProp->GetJustification() / 2;
    box[1] = -box[3] * TextProp->GetVerticalJustification() / 2;
  }

  void DrawString(float* at, const vtkStdString& utf8) override {
    std::array<float, 4> justified{};
    ComputeJustifiedStringBounds(utf8.c_str(), justified.data());
    const QPointF baseline(at[0] + justified[0], at[1] + justified[1] + metrics_.descent());
    const QColor ink =
        QColor::fromRgbF(TextProp->GetColor()[0], TextProp->GetColor()[1], TextProp->GetColor()[2]);
    const QString text = QString::fromStdString(utf8);
    const auto write = [&](QPainter& painter, QPointF start) {
      painter.setFont(font_);
      painter.setPen(ink);
      painter.drawText(start, text);
    };
    if (page_) return write(*page_, flip.map(baseline));

    const QTransform scale = QTransform::fromScale(ratio_, ratio_);
    const QRect box = scale.mapRect(metrics_.boundingRect(text)).toAlignedRect().adjusted(-2, -1, 2, 1);
    vtkNew<vtkImageData> texture;
    texture->SetDimensions(box.width(), box.height(), 1);
    texture->AllocateScalars(VTK_UNSIGNED_CHAR, 4);
    QImage glyphs(static_cast<uchar*>(texture->GetScalarPointer()), box.width(), box.height(),
                  QImage::Format_RGBA8888);
    glyphs.fill(withAlpha(ink, 0));
    QPainter painter(&glyphs);
    painter.setTransform(scale * QTransform::fromTranslate(-box.left(), -box.top()));
    write(painter, {});
    const QPoint corner = (ratio_ * baseline).toPoint() + flip.map(box.topLeft());
    DrawImage(
        vtkRectf(corner.x() / ratio_, corner.y() / ratio_, box.width() / ratio_, -box.height() / ratio_),
        texture);
  }

 private:
  QPolygonF pixelsOf(const float* xy, int count) const {
    QPolygonF points;
    for (int i = 0; i < count; ++i) points << QPointF(xy[2 * i], xy[2 * i + 1]);
    return toPixels_.map(points);
  }

  /// VTK draws a pen wider than 1 as jagged triangles. OpenGL's own lines are smooth, but fade at their ends,
  /// so they get caps that overlap.
  void stroke(const std::vector<std::vector<QPointF>>& lines, const QRectF& within) {
    const double width = Pen->GetWidth(), cap = page_ ? width / 2 : std::min(0.3 * width, 1.0);
    std::vector<float> ends;
    QPainterPath path;
    for (const std::vector<QPointF>& line : lines)
      for (const QLineF& piece : strokesOf(line, within, Pen->GetLineType() == vtkPen::DASH_LINE, cap)) {
        for (const QPointF& end :
             {piece.pointAt(-cap / piece.length()), piece.pointAt(1 + cap / piece.length())})
          ends.insert(ends.end(), {static_cast<float>(end.x()), static_cast<float>(end.y())});
        if (page_ && path.currentPosition() != piece.p1()) path.moveTo(piece.p1());
        if (page_) path.lineTo(piece.p2());
      }
    if (page_)
      return page_->strokePath(flip.map(path), {colourOf(Pen->GetColorObject()), width, Qt::SolidLine,
                                                Qt::RoundCap, Qt::RoundJoin});
    hairline_->SetColor(Pen->GetColorObject());
    lineWidth_ = static_cast<float>(width * ratio_);
    vtkPen* const own = std::exchange(Pen, hairline_.Get());
    if (!ends.empty()) DrawLines(ends.data(), static_cast<int>(ends.size() / 2), nullptr, 0);
    Pen = own;
  }

  static constexpr QRectF everywhere{-1e6, -1e6, 2e6, 2e6};
  static inline const QTransform flip = QTransform::fromScale(1, -1);
  QFont font_;
  QFontMetricsF metrics_;
  double ratio_;
  QPainter* page_;
  QTransform toPixels_;
  QRectF clip_ = everywhere;
  vtkNew<vtkPen> hairline_;
  float lineWidth_ = 1;
};

}  // namespace

vtkSmartPointer<vtkContextDevice2D> chartDevice(const QFont& font, double pixelRatio, QPainter* page) {
  return vtkSmartPointer<vtkContextDevice2D>::Take(new ChartDevice(font, pixelRatio, page));
}

}  // namespace savflow
