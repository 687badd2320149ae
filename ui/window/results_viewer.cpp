#include "ui/window/results_viewer.hpp"

#include <QDateTime>
#include <QDir>

#include "solver/case/queries.hpp"
#include "solver/output/checkpoint.hpp"
#include "solver/output/results.hpp"
#include "ui/common/strings.hpp"
#include "ui/common/theme.hpp"
#include "ui/window/banners.hpp"

namespace savflow {
namespace {

QFileInfo fileIn(const QString& folder, std::string_view name) {
  return QFileInfo(QDir(folder), toQt(std::string(name)));
}

QString stampOf(const QString& folder) {
  QString stamp;
  for (const std::string_view name : {pvdName, historyName, summaryName}) {
    const QFileInfo file = fileIn(folder, name);
    stamp += QString("%1 %2 ").arg(file.size()).arg(file.lastModified().toMSecsSinceEpoch());
  }
  return stamp;
}

}  // namespace

ResultsViewer::ResultsViewer(Document& document, Session& session, Workspace& workspace)
    : document_(document), session_(session), workspace_(workspace) {
  watch_.setSingleShot(true);
  watch_.setInterval(1000);
  connect(&watch_, &QTimer::timeout, this, [this] {
    if (stampOf(folder_) == stamp_) return watch_.start();
    read(folder_, false);
  });
  connect(&session, &Session::wasReset, this, &ResultsViewer::letGo);
  connect(&session, &Session::starting, this, [this] {
    if (!folder_.isEmpty()) {
      workspace_.runs().closeFolder();
      workspace_.banners().withdraw("run");
    }
    letGo();
  });
}

void ResultsViewer::letGo() {
  ++turn_;
  folder_.clear();
  status_.clear();
  watch_.stop();
}

void ResultsViewer::open(const QString& folder) {
  ++turn_;
  workspace_.banners().post("file", {Tone::Normal, "Reading " + folder + "…"});
  read(folder, true);
}

void ResultsViewer::read(const QString& folder, bool first) {
  using Read = std::pair<Results, std::shared_ptr<const Snapshot>>;  // With a frame, for its mesh.
  stamp_ = stampOf(folder);
  background_.start(
      [folder, known = first ? nullptr : workspace_.snapshot()] {
        Read got{readResults(toPath(folder)), known};
        if (!known && !got.first.frames.empty()) got.second = readFrame(got.first.frames.back().file);
        return got;
      },
      [this, folder, first, turn = turn_](const Read& got, const QString& error) {
        const auto& [results, last] = got;
        if (turn != turn_) return;
        if (!error.isEmpty())
          workspace_.banners().post("file", {Tone::Error, "The results cannot be read. " + error});
        if (error.isEmpty() && first) {
          document_.open(results.setup);
          if (last) session_.mesher().adopt(document_.shared(), last->mesh);
          folder_ = folder;
        }
        if (error.isEmpty()) show(results, last);
        if (!folder_.isEmpty()) watch_.start();
      });
}

void ResultsViewer::show(const Results& results, const std::shared_ptr<const Snapshot>& last) {
  std::vector<Frame> frames;
  for (const auto& entry : results.frames)
    frames.push_back({entry.time, [file = entry.file, last] { return readFrame(file, last.get()); }});
  workspace_.runs().showFolder(results, std::move(frames));
  const bool ended = results.report.finished;
  QString status = "Results in " + folder_ +
                   (ended ? ": the run has ended." : ": the run has not ended. What it adds appears here.");
  if (!results.setup.output.every && !solvesSteady(results.setup))
    status += " Only its latest fields are kept, since no interval between VTU files was set.";
  if (status == status_) return;
  Banner banner{Tone::Normal, status_ = status, "Resume here"};
  if (!ended && fileIn(folder_, checkpointName).exists()) banner.mend = [this] { resume(folder_, true); };
  workspace_.banners().post("run.results", banner);
}

void ResultsViewer::resume(const QString& fileOrFolder, bool run) {
  workspace_.banners().post("file", {Tone::Normal, "Reading " + fileOrFolder + "…"});
  background_.start(
      [fileOrFolder] { return readCheckpoint(toPath(fileOrFolder)); },
      [this, fileOrFolder, run, turn = ++turn_](SavedState state, const QString& error) {
        if (turn != turn_) return;
        if (!error.isEmpty())
          return workspace_.banners().post("file", {Tone::Error, "The run cannot be resumed. " + error});
        document_.open(*state.setup);
        session_.restore(std::move(state));
        if (QFileInfo(fileOrFolder).isDir()) session_.record(toPath(fileOrFolder), true);
        if (run) session_.run();
      });
}

}  // namespace savflow
