#include "ui/window/exports.hpp"

#include <QClipboard>
#include <QGuiApplication>
#include <QInputDialog>
#include <QProgressDialog>
#include <algorithm>
#include <cmath>

#include "solver/base/files.hpp"
#include "solver/base/text.hpp"
#include "solver/formats/gmsh_writer.hpp"
#include "solver/output/checkpoint.hpp"
#include "solver/output/vtu.hpp"
#include "solver/shapes/mesh_plan.hpp"
#include "ui/charts/chart.hpp"
#include "ui/charts/chart_panel.hpp"
#include "ui/charts/timeline.hpp"
#include "ui/common/file_dialogs.hpp"
#include "ui/common/numbers.hpp"
#include "ui/common/picture_dialog.hpp"
#include "ui/common/strings.hpp"
#include "ui/render/video_export.hpp"
#include "ui/views/view_area.hpp"
#include "ui/window/banners.hpp"
#include "ui/window/files.hpp"
#include "ui/window/report.hpp"

namespace savflow {
namespace {

constexpr int videoFramesPerSecond = 25;

/// Without the blank rows above and below.
QImage trimmed(const QImage& image) {
  const auto blank = [&](int y) {
    const auto* row = reinterpret_cast<const QRgb*>(image.constScanLine(y));
    return std::all_of(row, row + image.width(), [&](QRgb pixel) { return pixel == row[0]; });
  };
  int top = 0, bottom = image.height() - 1;
  while (top < bottom && blank(top)) ++top;
  while (top < bottom && blank(bottom)) --bottom;
  return image.copy(0, top, image.width(), bottom - top + 1);
}

/// At most `count` frames, evenly spaced in time as far as the given ones allow, with both ends.
std::vector<Frame> evenlySpaced(const std::vector<Frame>& frames, int count) {
  if (std::ssize(frames) <= count) return frames;
  std::vector<Frame> chosen;
  for (int i = 0; i < count; ++i) {
    const double time =
        std::lerp(frames.front().time, frames.back().time, static_cast<double>(i) / (count - 1));
    chosen.push_back(*std::lower_bound(frames.begin(), frames.end() - 1, time,
                                       [](const Frame& frame, double t) { return frame.time < t; }));
  }
  return chosen;
}

}  // namespace

Exports::Exports(Document& document, Session& session, Workspace& workspace)
    : document_(document), session_(session), workspace_(workspace) {
  connect(&workspace.views(), &ViewArea::copyWanted, this, &Exports::copyViews);
}

QStringList Exports::viewNames() const {
  QStringList names{"All views"};
  const std::size_t count = workspace_.snapshot() ? workspace_.views().views().size() : 0;
  for (std::size_t i = 0; i < count; ++i) names << QString("View %1").arg(i + 1);
  return names;
}

QString Exports::ask(const QString& title, const QString& filter) {
  return askFileToSave(&workspace_, title, filter, fileStem(document_));
}

void Exports::announce(const QString& file, const QString& error) {
  workspace_.banners().withdraw("export");
  if (error.isEmpty())
    Q_EMIT done("Wrote " + file);
  else
    workspace_.banners().post("export", {Tone::Error, file + " was not written. " + error});
}

void Exports::write(const QString& file, std::function<void()> work, const std::function<void()>& written) {
  if (file.isEmpty()) return;
  Q_EMIT done("Writing " + file + "…");
  background_.start(std::move(work), [this, file, written](const QString& error) {
    if (written && error.isEmpty()) written();
    announce(file, error);
  });
}

void Exports::deliver(std::function<QImage()> draw, const QString& file, int dotsPerInch) {
  if (!file.isEmpty())
    return write(file, [=, draw = std::move(draw)] { savePicture(draw(), file, dotsPerInch); });
  background_.start(std::move(draw), [this](const QImage& image, const QString& error) {
    if (!error.isEmpty()) return workspace_.banners().post("export", {Tone::Error, error});
    QGuiApplication::clipboard()->setImage(image);
    Q_EMIT done("Copied the picture");
  });
}

void Exports::screenshot() {
  // The run goes on behind the dialogs.
  const auto flow = workspace_.views().copy();
  const ChartCopy chart = workspace_.charts().chart()->copy();
  const QStringList views = viewNames();
  const std::optional<PictureChoice> choice =
      askPicture(&workspace_, views + QStringList{"The chart"}, false);
  if (!choice) return;
  const bool ofChart = choice->subject == views.size();
  const QString file = choice->toClipboard
                           ? QString()
                           : ask("Save a figure", ofChart ? plotFileFilter : "PNG pictures (*.png)");
  if (!choice->toClipboard && file.isEmpty()) return;
  if (ofChart && !file.isEmpty()) return write(file, [=] { chart.save(file, choice->size); });
  deliver([=] { return ofChart ? chart.image(choice->size) : flow(choice->size, choice->subject - 1); }, file,
          choice->size.dotsPerInch);
}

void Exports::copyViews(int view) {
  ViewArea& views = workspace_.views();
  const FigureSize size{2 * (view < 0 ? &views : views.canvas(view))->size(), 2 * FigureSize::textHeight};
  deliver([=, flow = views.copy()] { return flow(size, view); }, {});
}

void Exports::video() {
  const std::optional<PictureChoice> choice = askPicture(
      &workspace_, viewNames(), true,
      VideoExport::preferredSuffix() == "mp4"
          ? ""
          : "It will be Ogg Theora, which few players know. With ffmpeg installed it would be MP4.");
  const QString file = choice ? ask("Save a video", VideoExport::fileFilter()) : QString();
  if (!choice || file.isEmpty()) return;
  auto* progress = new QProgressDialog("Writing the video…", "Cancel", 0, 0, &workspace_);
  progress->setWindowTitle("Video");
  progress->setAutoReset(false);
  auto* writer = new VideoExport(progress);
  connect(progress, &QProgressDialog::canceled, writer, &VideoExport::cancel);
  connect(writer, &VideoExport::progress, progress, [progress](int written, int total) {
    progress->setMaximum(total);
    progress->setValue(written);
  });
  connect(writer, &VideoExport::finished, this, [this, progress, file](bool written, const QString& error) {
    progress->deleteLater();
    if (written || !error.isEmpty()) announce(file, error);
  });
  progress->show();
  writer->start(evenlySpaced(workspace_.timeline().frames(), choice->seconds * videoFramesPerSecond),
                workspace_.views().pictureSetup(choice->subject - 1), choice->size.pixels, file,
                videoFramesPerSecond);
}

void Exports::fields() {
  const std::shared_ptr<const Snapshot> snapshot = workspace_.snapshot();
  if (!snapshot) return;
  const QString file = ask("Export the fields", "VTK unstructured grids (*.vtu)");
  write(file, [snapshot, file] { writeVtu(*snapshot, toPath(file)); });
}

void Exports::chart() {
  const ChartCopy chart = workspace_.charts().chart()->copy(true);
  const QString file = ask("Export the chart", "CSV tables (*.csv);;" + plotFileFilter);
  write(file, [chart, file] { chart.save(file); });
}

void Exports::mesh() {
  const std::shared_ptr<const Mesh> mesh = workspace_.views().shownMesh();
  if (!mesh) return;
  const QString file = ask("Export the mesh", "Gmsh meshes (*.msh)");
  write(file,
        [mesh, file, links = periodicPairs(document_.setup())] { writeMsh(*mesh, toPath(file), links); });
}

void Exports::checkpoint() {
  const QString file = ask("Save a checkpoint", "Checkpoints (*.savflow)");
  if (file.isEmpty()) return;
  if (const RunLog::Entry run = workspace_.runs().shown(); run != workspace_.runs().present() && run->state)
    return write(
        file, [state = run->state, file] { writeCheckpoint(*state, toPath(file)); },
        [run] { run->unsavedSeconds = 0; });
  // The solver only stops to copy its state.
  session_.saveState([this, file](const std::shared_ptr<const SavedState>& state) {
    write(
        file, [state, file] { writeCheckpoint(*state, toPath(file)); }, [this] { session_.markKept(); });
  });
}

void Exports::report() {
  const std::shared_ptr<const Snapshot> flow = workspace_.flow();
  if (!workspace_.snapshot() || !flow) return;
  // The run may go on meanwhile.
  LoggedRun run = *workspace_.runs().shown();
  run.record = std::make_shared<RunRecord>(*run.record);
  const QString title = run.setup().title.empty() ? document_.name() : toQt(run.setup().title);
  PictureSetup views = workspace_.views().pictureSetup();
  views.dark = false;
  views.textPixels = 24;
  const QString file = ask("Write a report", "HTML pages (*.html)");
  write(file, [=, pictures = PictureSeries{{1600, 1100}, views}] {
    const auto bare = std::make_shared<const Snapshot>(Snapshot{flow->setup, flow->mesh});
    std::vector<ReportFigure> figures{
        {"The flow", [&] { return trimmed(pictures.draw({flow})); }},
        {"The mesh and its boundaries", [&] { return trimmed(pictures.draw({bare})); }}};
    for (ReportFigure& chart : reportCharts(*run.record)) figures.push_back(std::move(chart));
    replaceFile(toPath(file), reportHtml(title, run, *flow, figures).toStdString());
  });
}

void Exports::toggleRecording() {
  if (!session_.recording().empty()) return session_.record({});
  const QString folder = askFolder(&workspace_, "Record the run in a folder");
  if (folder.isEmpty()) return;
  const Option& every = option("output.every");
  const Case& setup = document_.setup();
  bool accepted = false;
  const QString interval = QInputDialog::getText(
      &workspace_, "Record", "Simulated time between VTU files, in s:", QLineEdit::Normal,
      toQt(setup.output.every ? every.get(setup) : roundedText(setup.time.end / 100, 2)), &accepted);
  if (accepted && document_.tryEdit("Change " + toQt(every.label),
                                    [&](Case& edited) { every.set(edited, withDecimalPoint(interval)); }))
    session_.record(toPath(folder));
}

}  // namespace savflow
