#include "ui/views/view_area.hpp"

#include <QEvent>
#include <QMenu>
#include <QPainter>

#include "ui/common/theme.hpp"
#include "ui/editing/shape_edits.hpp"
#include "ui/render/annotations.hpp"
#include "ui/render/frame_pacer.hpp"
#include "ui/render/render_thread.hpp"
#include "ui/render/tiling.hpp"
#include "ui/views/overlay.hpp"
#include "ui/views/stored_views.hpp"
#include "ui/views/view_pane.hpp"
#include "ui/views/view_strip.hpp"

namespace savflow {
namespace {

constexpr int mostViews = 4;

}  // namespace

class ViewArea::Parts : public QObject {
 public:
  explicit Parts(ViewArea* owner) : area(owner), strip(std::make_unique<ViewStrip>(stage, owner)) {
    const std::array<ViewSettings, mostViews> defaults{{{.quantity = Quantity::Speed},
                                                        {.quantity = Quantity::Pressure, .surfaces = true},
                                                        {.quantity = Quantity::Divergence},
                                                        {.quantity = Quantity::Vorticity}}};
    for (int view = 0; view < mostViews; ++view) addPane(view, defaults.at(view));
    connect(&editor, &Editor::caseEdited, area, &ViewArea::caseEdited);
    connect(&editor, &Editor::selectionChanged, area, &ViewArea::selectionChanged);
    connect(&editor, &Editor::boundariesPicked, area, &ViewArea::boundariesPicked);
    connect(&editor, &Editor::seeded, this, [this] {
      ViewSettings settings = panes.at(stage.view)->settings();
      settings.streamlines = true;
      panes.at(stage.view)->setSettings(settings);
      redraw();
    });
    connect(&editor, &Editor::toolChanged, this, [this] { strip->follow(count); });
    connect(&editor, &Editor::toolChanged, area, &ViewArea::toolChanged);
    connect(&editor, &Editor::lineDrawn, area, &ViewArea::lineDrawn);
    connect(&editor, &Editor::sceneChanged, this, [this] { redraw(); });
    connect(&editor, &Editor::refused, strip.get(), &ViewStrip::complain);
    connect(strip.get(), &ViewStrip::sceneChanged, this, [this] { arrange(); });
    connect(strip.get(), &ViewStrip::viewCountChosen, this, [this](int chosen) {
      count = chosen;
      arrange();
    });
    area->installEventFilter(this);
    arrange();
  }

  int shownCount() const { return stage.snapshot ? count : 1; }

  void redraw() {
    stage.labels = boundaryLabels(stage, area->fontMetrics());
    strip->follow(count);
    Q_EMIT editor.overlayChanged();
    pacer.viewChanged();
  }

  void arrange() {
    strip->resize(area->width(), strip->height());
    const QRect room = area->rect().adjusted(0, strip->height(), 0, 0);
    // While the user pans and zooms, the tiles stay those of the fitted view.
    if (!stage.cameraMoved) content = {stage.camera.width, stage.camera.height};
    const QSize trim = stage.snapshot ? QSize(colourBarWidth, panes[0]->controlsHeight()) : QSize(0, 0);
    const std::vector<QRect> places = tiles(shownCount(), room, content, trim);
    for (int view = 0; view < mostViews; ++view) {
      panes[view]->setVisible(view < shownCount());
      if (view >= shownCount()) continue;
      stage.sizes[view] = (places[view].size() - trim).expandedTo({1, 1});
      panes[view]->setGeometry(places[view]);
      panes[view]->showControls(stage.snapshot != nullptr);
    }
    stage.enter(0);
    redraw();
  }

  /// Heat and dye take the first views for as long as the flow has them, and the others move along.
  void showCarried(const Snapshot& snapshot) {
    std::vector<Quantity> wanted;
    for (const Quantity quantity : {Quantity::Temperature, Quantity::Dye})
      if (hasQuantity(snapshot, quantity)) wanted.push_back(quantity);
    if (wanted == carried) return;
    if (carried.empty())
      std::ranges::transform(panes, displaced.begin(),
                             [](const auto& pane) { return pane->settings().quantity; });
    carried = wanted;
    wanted.insert(wanted.end(), displaced.begin(), displaced.end());
    for (int view = 0; view < mostViews; ++view) {
      ViewSettings settings = panes[view]->settings();
      if (std::exchange(settings.quantity, wanted[view]) != wanted[view]) settings.lockedRange.reset();
      panes[view]->setSettings(settings);
    }
  }

  void meshChanged() {
    stage.followMesh();
    if (!stage.shownMesh()) show(nullptr);
    arrange();
  }

  ViewArea* area;
  Stage stage;
  Editor editor{stage};
  std::unique_ptr<ViewStrip> strip;
  std::array<std::unique_ptr<ViewPane>, mostViews> panes;
  int count = 3;
  std::vector<Quantity> carried;
  std::array<Quantity, mostViews> displaced;  ///< What the views showed before those.
  QSizeF content{1, 1};
  bool exposed = false;  ///< Unlike isVisible(), false while the window is minimised.
  FramePacer pacer{[this] { return request(); },
                   [this](const auto& pictures) {
                     if (stage.shownMesh()) show(pictures);
                   }};

 protected:
  bool eventFilter(QObject* /*watched*/, QEvent* event) override {
    switch (event->type()) {
      case QEvent::Paint:
        QPainter(area).fillRect(area->rect(), Theme(area->palette()).background);
        break;
      case QEvent::Hide:
        exposed = false;
        break;
      case QEvent::Show:
        exposed = true;
        [[fallthrough]];
      case QEvent::Resize:
      case QEvent::PaletteChange:
      case QEvent::ScreenChangeInternal:
        arrange();
        break;
      default:
        break;
    }
    return false;
  }

 private:
  void addPane(int view, const ViewSettings& settings) {
    panes[view] = std::make_unique<ViewPane>(stage, editor, view, area);
    panes[view]->setSettings(settings);
    Canvas* canvas = panes[view]->canvas();
    canvas->setContextMenuPolicy(Qt::CustomContextMenu);
    connect(panes[view].get(), &ViewPane::settingsChanged, this, [this] { redraw(); });
    connect(canvas, &Canvas::hovered, area, &ViewArea::hovered);
    connect(canvas, &Canvas::pointedAtAnother, this, [this] { pacer.viewChanged(); });
    connect(canvas, &QWidget::customContextMenuRequested, this,
            [=, this](QPoint at) { contextMenu(view)->popup(canvas->mapToGlobal(at)); });
  }

  QMenu* contextMenu(int view) {
    auto* menu = new QMenu(area);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    Q_EMIT area->menuWanted(menu);
    menu->addSeparator();
    const Selection::Kind kind = stage.selection.kind;
    if (kind == Selection::Kind::Body || kind == Selection::Kind::Refinement)
      menu->addAction("Duplicate", area, &ViewArea::duplicateSelection);
    if (kind != Selection::Kind::None && kind != Selection::Kind::Domain)
      menu->addAction("Delete", area, &ViewArea::deleteSelection);
    if (stage.line)
      menu->addAction("Hide the line", this, [this] {
        stage.line.reset();
        redraw();
      });
    menu->addSeparator();
    if (stage.seeds)
      menu->addAction("Seed the streamlines anywhere", this, [this] {
        stage.seeds.reset();
        redraw();
      });
    menu->addAction("Fit the view", area, &ViewArea::fit);
    menu->addAction("Copy this view", this, [this, view] { Q_EMIT area->copyWanted(view); });
    return menu;
  }

  std::optional<SceneRequest> request() const {
    if (!exposed || !stage.shownMesh()) return std::nullopt;
    return SceneRequest{.setup = stage.setup,
                        .mesh = stage.shownMesh(),
                        .snapshot = stage.snapshot,
                        .views = area->views(),
                        .camera = stage.camera,
                        .slice = stage.slice,
                        .seeds = stage.seeds,
                        .picked = stage.picked,
                        .hovered = stage.hovered,
                        .sizes = stage.sizes,
                        .pixelRatio = area->devicePixelRatio(),
                        .dark = Theme(area->palette()).dark,
                        .revolved = stage.showsRevolved()};
  }

  void show(const std::shared_ptr<const ScenePictures>& pictures) {
    for (const auto& pane : panes) pane->canvas()->setPictures(pictures);
  }
};

ViewArea::ViewArea(QWidget* parent) : QWidget(parent), parts_(std::make_unique<Parts>(this)) {
  setMinimumSize(360, 220);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  setFocusProxy(canvas());
}

ViewArea::~ViewArea() {
  removeEventFilter(parts_.get());
  setFocusProxy(nullptr);
}

void ViewArea::setCase(const Case& setup) {
  Stage& stage = parts_->stage;
  if (setup == *stage.setup) return;
  if (setup.geometry != stage.setup->geometry || setup.probes != stage.setup->probes) parts_->editor.cancel();
  stage.setCase(setup);
  parts_->arrange();
}

void ViewArea::setMesh(std::shared_ptr<const Mesh> mesh) {
  if (mesh == parts_->stage.mesh) return;
  parts_->stage.mesh = std::move(mesh);
  parts_->meshChanged();
}

void ViewArea::setSnapshot(std::shared_ptr<const Snapshot> snapshot) {
  Stage& stage = parts_->stage;
  if (snapshot == stage.snapshot) return;
  const bool sameMesh = snapshot && stage.snapshot && snapshot->mesh == stage.snapshot->mesh;
  stage.snapshot = std::move(snapshot);
  if (stage.snapshot) {
    for (const auto& pane : parts_->panes) pane->offerFor(*stage.snapshot);
    parts_->showCarried(*stage.snapshot);
  }
  sameMesh ? parts_->pacer.flowChanged() : parts_->meshChanged();
}

void ViewArea::setTool(Tool tool) {
  if (std::exchange(parts_->stage.tool, tool) == tool) return;
  parts_->editor.cancel();
  parts_->strip->complain({});
  parts_->strip->follow(parts_->count);
  if (tool != Tool::Select) setFocus();
}

Tool ViewArea::tool() const {
  return parts_->stage.tool;
}

void ViewArea::setSelection(Selection selection) {
  parts_->stage.selection = exists(*parts_->stage.setup, selection) ? selection : Selection{};
  Q_EMIT parts_->editor.overlayChanged();
}

Selection ViewArea::selection() const {
  return parts_->stage.selection;
}

void ViewArea::setPickedBoundaries(const std::vector<std::string>& names) {
  if (std::exchange(parts_->stage.picked, names) != names) parts_->redraw();
}

void ViewArea::setReadOnly(bool readOnly) {
  parts_->stage.readOnly = readOnly;
}

void ViewArea::forgetCase() {
  for (const auto& pane : parts_->panes) {
    ViewSettings settings = pane->settings();
    settings.lockedRange.reset();
    pane->setSettings(settings);
  }
  parts_->stage.forgetCase();
  parts_->arrange();
}

void ViewArea::setMessage(const QString& text) {
  parts_->strip->setMessage(text);
}

void ViewArea::setViews(const std::vector<ViewSettings>& views) {
  if (views.empty()) return;
  parts_->count = std::min(static_cast<int>(views.size()), mostViews);
  for (int view = 0; view < parts_->count; ++view) parts_->panes[view]->setSettings(views[view]);
  parts_->arrange();
}

std::vector<ViewSettings> ViewArea::views() const {
  std::vector<ViewSettings> all(parts_->count);
  for (int view = 0; view < parts_->count; ++view) all[view] = parts_->panes[view]->settings();
  return all;
}

QByteArray ViewArea::saveState() const {
  std::vector<ViewSettings> all = views();
  for (std::size_t view = 0; view < all.size() && !parts_->carried.empty(); ++view)
    all[view].quantity = parts_->displaced.at(view);
  return storeViews(all);
}

void ViewArea::restoreState(const QByteArray& state) {
  setViews(storedViews(state));
}

void ViewArea::fit() {
  parts_->stage.fitOrWiden();
  parts_->arrange();
}

void ViewArea::zoom(double factor) {
  parts_->stage.zoom(factor, parts_->stage.camera.center);
  parts_->redraw();
}

void ViewArea::deleteSelection() {
  parts_->editor.deleteSelection();
}

void ViewArea::duplicateSelection() {
  parts_->editor.duplicateSelection();
}

Slice ViewArea::slice() const {
  return parts_->stage.slice;
}

std::shared_ptr<const Mesh> ViewArea::shownMesh() const {
  return parts_->stage.shownMesh();
}

QWidget* ViewArea::canvas(int view) const {
  return parts_->panes.at(view)->canvas();
}

QPointF ViewArea::toCanvas(const Point& point, int view) const {
  return parts_->stage.camera.toView(point, parts_->stage.sizes.at(view));
}

bool ViewArea::upToDate() const {
  return parts_->pacer.idle() || !parts_->stage.shownMesh();
}

long ViewArea::framesDrawn() const {
  return parts_->pacer.framesDrawn();
}

PictureSetup ViewArea::pictureSetup(int view) const {
  prepareToWaitForDrawing();
  const Stage& stage = parts_->stage;
  return {.views = view < 0 ? views() : std::vector{parts_->panes.at(view)->settings()},
          .camera = stage.camera,
          .slice = stage.slice,
          .dark = Theme(palette()).dark,
          .seeds = stage.seeds,
          .revolved = stage.showsRevolved()};
}

std::function<QImage(const FigureSize&, int)> ViewArea::copy() const {
  const Stage& stage = parts_->stage;
  PictureSetup setup = pictureSetup();
  for (std::size_t i = 0; i < setup.views.size(); ++i) {
    const ColouredField* field = parts_->panes.at(i)->canvas()->field();
    if (field && field->quantity == setup.views[i].quantity && !setup.views[i].lockedRange && upToDate())
      setup.views[i].lockedRange = field->range;
  }
  const auto shown =
      stage.snapshot ? stage.snapshot : std::make_shared<const Snapshot>(Snapshot{stage.setup, stage.mesh});
  return [shown, setup](const FigureSize& size, int view) {
    if (!shown->mesh) throw std::runtime_error("There is no mesh to draw yet.");
    PictureSeries series{size.pixels, setup};
    if (view >= 0) series.setup.views = {setup.views.at(view)};
    series.setup.textPixels = size.textPixels;
    series.setup.dark = setup.dark && !size.onWhite;
    return series.draw({shown});
  };
}

}  // namespace savflow
