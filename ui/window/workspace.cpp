#include "ui/window/workspace.hpp"

#include "solver/case/queries.hpp"
#include "solver/import/build_mesh.hpp"
#include "ui/charts/chart_panel.hpp"
#include "ui/charts/mode_chooser.hpp"
#include "ui/charts/timeline.hpp"
#include "ui/common/widgets.hpp"
#include "ui/editing/case_changes.hpp"
#include "ui/panels/boundary_form.hpp"
#include "ui/results/pace_bar.hpp"
#include "ui/results/results_panel.hpp"
#include "ui/results/runs_panel.hpp"
#include "ui/views/view_area.hpp"

namespace savflow {

Workspace::Workspace(Document& document, Session& session)
    : document_(document),
      session_(session),
      log_(document, session),
      banners_(new Banners),
      alerts_(document, session, *banners_),
      views_(new ViewArea),
      timeline_(new TimelineBar),
      modes_(new ModeChooser(*timeline_)),
      charts_(new ChartPanel),
      results_(new ResultsPanel(log_)),
      runList_(new RunsPanel(log_)),
      splitter_(new QSplitter(Qt::Vertical)),
      columns_(new QSplitter) {
  layOut();
  connectEditing();
  connectRuns();
  changeRun();
}

Workspace::~Workspace() {
  delete columns_;  // Its panels refer to the log.
}

void Workspace::layOut() {
  auto* upper = new QWidget;
  inColumn(upper, {{views_, 1}, {inRow(nullptr, {{modes_}, {timeline_, 1}, {paceBar(document_, session_)}})}},
           {}, 0);
  splitter_->addWidget(upper);
  splitter_->addWidget(charts_);
  splitter_->setCollapsible(0, false);
  splitter_->setSizes({7200, 2800});

  auto* side = new QSplitter(Qt::Vertical);
  side->addWidget(results_);
  side->addWidget(runList_);
  side->setSizes({7200, 2800});
  side->setMinimumWidth(22 * fontMetrics().horizontalAdvance('M'));
  columns_->addWidget(splitter_);
  columns_->addWidget(side);
  columns_->setCollapsible(0, false);
  columns_->setStretchFactor(0, 1);
  columns_->setSizes({1, side->minimumWidth()});
  inColumn(this, {{banners_}, {columns_, 1}}, {}, 0);
}

void Workspace::connectEditing() {
  connect(&document_, &Document::opening, this, [this] {
    views_->setTool(Tool::Select);
    views_->setMesh(nullptr);
    views_->forgetCase();
    charts_->forgetLine();
    meshOnly_ = false;
  });
  const auto showCase = [this] { views_->setCase(document_.setup()); };
  connect(&document_, &Document::changed, this, showCase);
  connect(&document_, &Document::refused, this, showCase);
  connect(&document_, &Document::selectionChanged, this, [this] {
    if (showsKeptRun()) return;
    views_->setSelection(document_.selection());
    views_->setPickedBoundaries(document_.pickedBoundaries());
  });
  connect(views_, &ViewArea::caseEdited, this, [this](const Case& edited, const QString& label) {
    document_.tryEdit(label, [&](Case& setup) { setup = edited; });
  });
  connect(views_, &ViewArea::selectionChanged, this, [this](Selection selection) {
    document_.select(selection);
    if (selection.kind == Selection::Kind::Probe) Q_EMIT sectionWanted("monitors");
    if (selection.kind == Selection::Kind::Body || selection.kind == Selection::Kind::Refinement)
      Q_EMIT sectionWanted("geometry");
  });
  connect(views_, &ViewArea::boundariesPicked, this, [this](const std::vector<std::string>& names) {
    document_.pickBoundaries(names);
    if (!names.empty() && document_.selection().kind != Selection::Kind::Body)
      Q_EMIT sectionWanted("boundaries");
  });
  connect(views_, &ViewArea::menuWanted, this,
          [this](QMenu* menu) { addConditions(*menu, document_, session_.mesher()); });
  connect(views_, &ViewArea::lineDrawn, charts_, &ChartPanel::setLine);
}

void Workspace::connectRuns() {
  connect(&log_, &RunLog::shownChanged, this, &Workspace::changeRun);
  connect(&log_, &RunLog::grew, this, &Workspace::followRun);
  connect(&log_, &RunLog::listChanged, this, &Workspace::overlayRuns);
  connect(&log_, &RunLog::dropped, this, [this](const QString& what) {
    banners_->post("dropped", {Tone::Normal, what});
  });
  connect(&session_, &Session::statusChanged, this, &Workspace::showFlow);
  connect(timeline_, &TimelineBar::snapshotChosen, this,
          [this](const std::shared_ptr<const Snapshot>& snapshot) {
            snapshot_ = snapshot;
            modes_->follow(snapshot);
            timeline_->setCountsIterations(snapshot->setup && solvesSteady(*snapshot->setup));
            if (!modes_->showsMode()) flow_ = snapshot;
            showNumbers();
            showFlow();
          });
  connect(timeline_, &TimelineBar::loadFailed, this, [this](const QString& reason) {
    banners_->post("run.load", {Tone::Error, reason});
  });
}

void Workspace::changeRun() {
  const LoggedRun& run = *log_.shown();
  const bool kept = showsKeptRun();
  timeline_->clear();
  snapshot_ = flow_ = nullptr;
  showFlow();
  views_->setReadOnly(kept);
  views_->setCase(kept ? run.setup() : document_.setup());
  views_->setSelection(kept ? Selection{} : document_.selection());
  views_->setPickedBoundaries(kept ? std::vector<std::string>() : document_.pickedBoundaries());
  banners_->withdraw("kept");
  if (kept)
    banners_->post(
        "kept", {Tone::Normal,
                 QString("Run %1 is on show. The panel on the left has the present set-up.").arg(run.number),
                 "Back to the present", [this] { log_.show(log_.present()); }});
  followRun();
  overlayRuns();
}

void Workspace::followRun() {
  const LoggedRun& run = *log_.shown();
  if (modes_->showsMode()) timeline_->clear();
  modes_->setStability(run.summary.stability);
  timeline_->setFrames(run.timeline());
  if (!showsKeptRun()) alerts_.showNotices(run.summary.notices);
  showNumbers();
}

void Workspace::overlayRuns() {
  std::vector<ChartPanel::Run> overlays;
  for (const RunLog::Entry& run : log_.kept()) {
    if (!log_.isOverlaid(*run) || run == log_.shown()) continue;
    // What else sets it apart from the run on show.
    Case apart = run->setup();
    apart.scheme.method = log_.shown()->setup().scheme.method;
    const QString change = describeChange(log_.shown()->setup(), apart);
    overlays.push_back(
        {run->record, run->last(), run->legendName() + (change.isEmpty() ? "" : ", " + change)});
  }
  charts_->setOverlays(std::move(overlays));
}

void Workspace::showNumbers() {
  charts_->setRun({log_.shown()->record, flow_, log_.shown()->legendName()});
  results_->setSnapshot(flow_);
}

void Workspace::setMeshOnly(bool meshOnly) {
  meshOnly_ = meshOnly;
  showFlow();
}

void Workspace::showFlow() {
  const Mesher& mesher = session_.mesher();
  if (showsKeptRun())
    views_->setMesh(log_.shown()->last()->mesh);
  else if (mesher.state() == Mesher::State::Ready)
    views_->setMesh(mesher.result().mesh);

  // While the run rests, a new mesh is what the user is working on, and the old flow does not fit it.
  const std::shared_ptr<const Snapshot>& newest = session_.state().snapshot;
  const bool rests = newest && !session_.running() && !showsKeptRun();
  const bool redrawn = rests && timeline_->live() && mesher.result().setup &&
                       !sameMesh(*mesher.result().setup, *newest->setup);
  const std::shared_ptr<const Snapshot> wanted = meshOnly_ || redrawn ? nullptr : snapshot_;
  if (wanted != shown_) views_->setSnapshot(shown_ = wanted);

  const QString stage = session_.stage();
  QString message = stage.isEmpty() ? QString() : stage + "…";
  if (stage.isEmpty() && rests) {
    const QString change = describeChange(*newest->setup, document_.setup());
    if (!change.isEmpty()) message = "Not yet run with " + change;
  }
  if (message != message_) views_->setMessage(message_ = message);
}

}  // namespace savflow
