#include "ui/window/workspace.hpp"

#include <QBoxLayout>
#include <QSplitter>
#include <algorithm>
#include <utility>

#include "solver/base/text.hpp"
#include "solver/case/case_file.hpp"
#include "solver/case/queries.hpp"
#include "ui/charts/chart_panel.hpp"
#include "ui/charts/mode_chooser.hpp"
#include "ui/charts/timeline.hpp"
#include "ui/common/strings.hpp"
#include "ui/common/theme.hpp"
#include "ui/editing/boundary_edits.hpp"
#include "ui/editing/case_changes.hpp"
#include "ui/views/view_area.hpp"
#include "ui/window/banners.hpp"

namespace savflow {

Workspace::Workspace(Document& document, Session& session)
    : document_(document),
      session_(session),
      banners_(new Banners),
      views_(new ViewArea),
      timeline_(new Timeline),
      modes_(new ModeChooser(*timeline_)),
      charts_(new ChartPanel),
      splitter_(new QSplitter(Qt::Vertical)) {
  auto* upper = new QWidget;
  auto* stack = new QVBoxLayout(upper);
  stack->setContentsMargins({});
  stack->setSpacing(0);
  stack->addWidget(views_, 1);
  auto* underViews = new QHBoxLayout;
  underViews->addWidget(modes_);
  underViews->addWidget(timeline_, 1);
  stack->addLayout(underViews);
  splitter_->addWidget(upper);
  splitter_->addWidget(charts_);
  splitter_->setCollapsible(0, false);
  splitter_->setSizes({6800, 3200});
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(0);
  column->addWidget(banners_);
  column->addWidget(splitter_, 1);

  connectEditing();
  connectMesher();
  connectRun();
  views_->setCase(document.setup());
  charts_->setCase(document.setup());
  showMesh();
}

void Workspace::connectEditing() {
  connect(&document_, &Document::opening, this, [this] {
    banners_->withdraw({});
    meshWarnings_.clear();
    views_->setTool(Tool::Select);
    views_->setMesh(mesh_ = nullptr);
    views_->fit();
  });
  connect(&document_, &Document::changed, this, [this] {
    banners_->withdraw("edit");
    views_->setCase(document_.setup());
    if (!snapshot_) charts_->setCase(document_.setup());
  });
  connect(&document_, &Document::refused, this, [this](const QString& reason) {
    banners_->post("edit", {Tone::Error, "That change was not made: " + reason});
    views_->setCase(document_.setup());
  });
  connect(&document_, &Document::selectionChanged, this, [this] {
    views_->setSelection(document_.selection());
    views_->setPickedBoundary(toQt(document_.pickedBoundary()));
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
  connect(views_, &ViewArea::boundaryPicked, this, [this](const QString& name) {
    document_.pickBoundary(name.toStdString());
    if (!name.isEmpty() && document_.selection().kind != Selection::Kind::Body)
      Q_EMIT sectionWanted("boundaries");
  });
  connect(views_, &ViewArea::lineDrawn, charts_, &ChartPanel::setLine);
}

void Workspace::connectMesher() {
  connect(&session_.mesher(), &Mesher::stateChanged, this, &Workspace::showMesh);
  connect(&session_.mesher(), &Mesher::failed, this, [this](const QString& reason, const QString& key) {
    postWithUndo("edit.mesh", (session_.running() ? "The flow goes on without this change. " : "") + reason);
    Q_EMIT faultAt(key, reason);
  });
}

void Workspace::connectRun() {
  connect(&session_, &Session::advanced, this, [this] {
    const RunState& state = session_.state();
    if (const auto before = std::exchange(charted_, state.snapshot->setup); before != charted_) {
      if (before && (solvesSteady(*before) || solvesSteady(*charted_))) charts_->clear();
      charts_->setCase(*charted_);
    }
    modes_->setStability(state.summary.stability);
    charts_->setHistory(state.rows, state.firstRow);
    charts_->setSummary(state.summary);
    for (const auto& earlier : state.passed) timeline_->add(earlier);
    timeline_->add(state.snapshot);
    showNotices(state.summary.notices);
  });
  connect(&session_, &Session::starting, this, [this] {
    if (isDriven(document_.setup()) || session_.state().summary.kineticEnergy > 0) return;
    banners_->post("edit.idle", {Tone::Warning,
                                 "Nothing drives this flow, so it stays at rest. Click a boundary, and make "
                                 "it an inflow, a moving wall or a given pressure."});
  });
  connect(&session_, &Session::wasReset, this, &Workspace::clearRun);
  connect(&session_, &Session::statusChanged, this, &Workspace::showFlow);
  connect(&session_, &Session::steered, charts_, &ChartPanel::addMark);
  connect(&session_, &Session::failed, this, &Workspace::showFault);
  connect(timeline_, &Timeline::snapshotChosen, this,
          [this](const std::shared_ptr<const Snapshot>& snapshot) {
            snapshot_ = snapshot;
            modes_->follow(snapshot);
            timeline_->setCountsIterations(snapshot->setup && solvesSteady(*snapshot->setup));
            if (!modes_->showsMode()) charts_->setSnapshot(snapshot);
            showFlow();
          });
  connect(timeline_, &Timeline::loadFailed, this, [this](const QString& reason) {
    banners_->post("run.load", {Tone::Error, reason});
  });
}

void Workspace::clearRun() {
  timeline_->clear();
  modes_->setStability(std::nullopt);
  charted_ = nullptr;
  charts_->clear();
  charts_->setCase(document_.setup());
  banners_->withdraw("run");
  notices_.clear();
  snapshot_ = nullptr;
  showFlow();
}

void Workspace::setMeshOnly(bool meshOnly) {
  meshOnly_ = meshOnly;
  showFlow();
}

void Workspace::showFlow() {
  // While the run rests, a new mesh is what the user is working on, and the old flow does not fit it.
  const Mesher& mesher = session_.mesher();
  const std::shared_ptr<const Snapshot>& newest = session_.state().snapshot;
  const bool redrawn = newest && !session_.running() && timeline_->live() && mesher.result().setup &&
                       !sameMesh(*mesher.result().setup, *newest->setup);
  const std::shared_ptr<const Snapshot> wanted = meshOnly_ || redrawn ? nullptr : snapshot_;
  if (wanted != shown_) views_->setSnapshot(shown_ = wanted);
  const QString stage = session_.stage();
  QString message = stage.isEmpty() ? QString() : stage + "…";
  if (stage.isEmpty() && newest && !session_.running()) {
    const QString change = describeChange(*newest->setup, document_.setup());
    if (!change.isEmpty()) message = "Not yet run with " + change;
  }
  if (message != message_) views_->setMessage(message_ = message);
}

void Workspace::showMesh() {
  const Mesher& mesher = session_.mesher();
  if (mesher.state() != Mesher::State::Ready) return;
  const std::shared_ptr<const Mesh> mesh = mesher.result().mesh;
  if (mesh != mesh_) views_->setMesh(mesh_ = mesh);
  if (mesh->warnings != meshWarnings_) {
    meshWarnings_ = mesh->warnings;
    banners_->withdraw("mesh");
    if (!meshWarnings_.empty()) banners_->post("mesh", {Tone::Warning, toQt(joined(meshWarnings_, " "))});
  }
  const std::vector<std::string> strays = strayBoundaries(document_.setup(), *mesh);
  if (strays.empty()) return;
  const auto forget = [this, strays] {
    document_.tryEdit("Remove settings", [&](Case& setup) {
      for (const std::string& name : strays) forgetBoundary(setup, name);
    });
  };
  banners_->post("edit.strays", {Tone::Warning,
                                 "The case has settings for boundaries that this mesh does not have: " +
                                     toQt(joined(strays, ", ")) + '.',
                                 "Remove those settings", forget});
}

void Workspace::showNotices(const std::vector<Notice>& notices) {
  for (std::size_t i = 0; i < std::max(notices.size(), notices_.size()); ++i) {
    const QString topic = QString("run.notice %1.").arg(i);
    if (i >= notices.size()) {
      banners_->withdraw(topic);
      continue;
    }
    const Notice& notice = notices[i];
    if (i < notices_.size() && notice == notices_[i]) continue;
    // What the mesher said is on show already.
    if (std::find(meshWarnings_.begin(), meshWarnings_.end(), notice.message) != meshWarnings_.end())
      continue;
    const bool unreliable = notice.severity == Notice::Severity::Unreliable;
    Banner banner{unreliable ? Tone::Error : Tone::Warning, toQt(notice.message), toQt(notice.mendLabel)};
    if (!notice.mend.empty())
      banner.mend = [this, notice, unreliable] {
        // A flow that has gone wrong is no place to go on from.
        if (unreliable) session_.reset();
        const auto apply = [&](Case& setup) { setup = withOverrides(setup, notice.mend); };
        const bool wasSteady = solvesSteady(document_.setup());
        if (document_.tryEdit(toQt(notice.mendLabel), apply) && (unreliable || wasSteady)) session_.run();
      };
    banners_->post(topic, banner);
  }
  notices_ = notices;
}

void Workspace::showFault(const SolverFault& fault) {
  const QString reason = toQt(fault.message);
  if (!fault.key.empty()) Q_EMIT faultAt(toQt(fault.key), reason);
  using enum SolverFault::During;
  if (fault.during == Steering)
    return postWithUndo("edit.run", "The flow goes on without this change. " + reason);
  if (fault.during == Start)
    return banners_->post("edit.run", {Tone::Error, "The run cannot start. " + reason});
  Banner banner{Tone::Error, reason + (session_.state().snapshot ? " The flow so far is kept." : ""),
                "Stop recording"};
  if (!session_.recording().empty()) banner.mend = [this] { session_.record({}); };
  banners_->post("run.fault", banner);
}

void Workspace::postWithUndo(const QString& topic, const QString& text) {
  Banner banner{Tone::Error, text, "Undo"};
  if (document_.undoStack().canUndo()) banner.mend = [this] { document_.undoStack().undo(); };
  banners_->post(topic, banner);
}

}  // namespace savflow
