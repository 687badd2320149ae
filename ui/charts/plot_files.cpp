#include "ui/charts/plot_files.hpp"

#include <QBuffer>
#include <QPageSize>
#include <QPainter>
#include <QPdfWriter>
#include <QSvgGenerator>

#include "solver/base/files.hpp"
#include "ui/common/file_dialogs.hpp"
#include "ui/common/strings.hpp"

namespace savflow {

namespace {

void paintOn(QPaintDevice& device, Plot plot, const FigureSize& size, const PlotView& view) {
  QPainter painter(&device);
  painter.scale(size.magnification(), size.magnification());
  QFont font;
  font.setPixelSize(FigureSize::textHeight);
  font.setHintingPreference(QFont::PreferNoHinting);
  painter.setFont(font);
  plot.cursor.reset();
  paintPlot(painter, QRectF({0, 0}, size.room()), plot, view, Theme(false));
}

}  // namespace

QImage plotImage(const Plot& plot, const FigureSize& size, const PlotView& view) {
  QImage image(size.pixels, QImage::Format_RGB32);
  if (image.isNull()) return image;
  image.fill(Qt::white);
  paintOn(image, plot, size, view);
  return image;
}

void savePlot(const Plot& plot, const FigureSize& size, const PlotView& view, const QString& file) {
  QBuffer bytes;
  bytes.open(QIODevice::WriteOnly);
  if (file.endsWith(".pdf", Qt::CaseInsensitive)) {
    QPdfWriter writer(&bytes);
    writer.setResolution(size.dotsPerInch);
    writer.setPageSize(
        QPageSize(QSizeF(size.pixels) / size.dotsPerInch, QPageSize::Inch, {}, QPageSize::ExactMatch));
    writer.setPageMargins({});
    paintOn(writer, plot, size, view);
  } else if (file.endsWith(".svg", Qt::CaseInsensitive)) {
    QSvgGenerator writer;
    writer.setOutputDevice(&bytes);
    writer.setResolution(size.dotsPerInch);
    writer.setSize(size.pixels);
    writer.setViewBox(QRect({0, 0}, size.pixels));
    paintOn(writer, plot, size, view);
  } else {
    return savePicture(plotImage(plot, size, view), file, size.dotsPerInch);
  }
  replaceFile(toPath(file), {bytes.data().begin(), bytes.data().end()});
}

}  // namespace savflow
