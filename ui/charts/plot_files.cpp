#include "ui/charts/plot_files.hpp"

#include <QBuffer>
#include <QPageSize>
#include <QPdfWriter>
#include <QSvgGenerator>

#include "solver/base/files.hpp"
#include "ui/charts/xy_chart.hpp"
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
  return {std::move(chart.plot), chart.view, size.pixels, size.magnification(), font};
}

}  // namespace

QImage ChartCopy::image(const FigureSize& size) const {
  return waitForDrawing([&] {
    vtkSmartPointer<RenderWindow> window;
    return drawPlot(window, figureOf(*this, size)).image;
  });
}

void ChartCopy::save(const QString& file, const FigureSize& size) const {
  const auto is = [&](const char* suffix) { return file.endsWith(suffix, Qt::CaseInsensitive); };
  if (is(".csv")) return replaceFile(toPath(file), csvText(plot).toStdString());
  const auto drawOn = [&](QPaintDevice& page) {
    waitForDrawing([&] { drawPlot(page, figureOf(*this, size)); });
  };
  QBuffer bytes;
  bytes.open(QIODevice::WriteOnly);
  if (is(".pdf")) {
    QPdfWriter writer(&bytes);
    writer.setResolution(size.dotsPerInch);
    writer.setPageSize(
        QPageSize(QSizeF(size.pixels) / size.dotsPerInch, QPageSize::Inch, {}, QPageSize::ExactMatch));
    writer.setPageMargins({});
    drawOn(writer);
  } else if (is(".svg")) {
    QSvgGenerator writer;
    writer.setOutputDevice(&bytes);
    writer.setResolution(size.dotsPerInch);
    writer.setSize(size.pixels);
    writer.setViewBox(QRect({0, 0}, size.pixels));
    drawOn(writer);
  } else {
    return savePicture(image(size), file, size.dotsPerInch);
  }
  replaceFile(toPath(file), bytes.data().toStdString());
}

}  // namespace savflow
