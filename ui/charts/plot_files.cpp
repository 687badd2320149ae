#include "ui/charts/plot_files.hpp"

#include <QBuffer>
#include <QPageSize>
#include <QPainter>
#include <QPdfWriter>
#include <QSvgRenderer>

#include "solver/base/files.hpp"
#include "ui/charts/plot_scene.hpp"
#include "ui/common/file_dialogs.hpp"
#include "ui/common/strings.hpp"
#include "ui/render/render_thread.hpp"

namespace savflow {
namespace {

PlotScene figureOf(ChartCopy chart, const FigureSize& size) {
  QFont font;
  font.setPixelSize(FigureSize::textHeight);
  font.setHintingPreference(QFont::PreferNoHinting);
  chart.plot.cursor.reset();
  return {std::make_shared<const Plot>(std::move(chart.plot)), chart.view, size.pixels, size.magnification(),
          font};
}

/// From the SVG, since vtkPDFExporter has no Greek letters. The text comes apart, or Qt would make outlines
/// of it.
QByteArray pdfOf(const PlotScene& scene, const FigureSize& size) {
  std::vector<PlacedText> texts;
  const QByteArray svg = svgOf(scene, size.dotsPerInch, &texts);
  QBuffer bytes;
  bytes.open(QIODevice::WriteOnly);
  QPdfWriter writer(&bytes);
  writer.setResolution(size.dotsPerInch);
  writer.setPageSize(
      QPageSize(QSizeF(size.pixels) / size.dotsPerInch, QPageSize::Inch, {}, QPageSize::ExactMatch));
  writer.setPageMargins({});
  QPainter painter(&writer);
  painter.scale(scene.pixelRatio, scene.pixelRatio);
  QSvgRenderer(svg).render(&painter, {{0, 0}, size.room()});
  painter.setFont(scene.font);
  for (const PlacedText& each : texts) {
    painter.setPen(each.ink);
    painter.drawText(each.baseline, each.text);
  }
  painter.end();
  return bytes.data();
}

}  // namespace

QImage ChartCopy::image(const FigureSize& size) const {
  QImage drawn =
      waitForDrawing([scene = figureOf(*this, size)] { return ChartWindow().draw(scene, scene.layout()); });
  drawn.setDevicePixelRatio(1);
  return drawn;
}

void ChartCopy::save(const QString& file, const FigureSize& size) const {
  const auto is = [&](const char* suffix) { return file.endsWith(suffix, Qt::CaseInsensitive); };
  if (is(".csv")) return replaceFile(toPath(file), csvText(plot).toStdString());
  if (!is(".pdf") && !is(".svg")) return savePicture(image(size), file, size.dotsPerInch);
  const PlotScene scene = figureOf(*this, size);
  const QByteArray bytes =
      waitForDrawing([&] { return is(".pdf") ? pdfOf(scene, size) : svgOf(scene, size.dotsPerInch); });
  replaceFile(toPath(file), bytes.toStdString());
}

}  // namespace savflow
