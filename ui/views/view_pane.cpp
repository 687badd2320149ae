#include "ui/views/view_pane.hpp"

#include <QAbstractItemView>
#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
#include <QPainter>
#include <QSlider>
#include <QToolButton>
#include <QWidgetAction>

#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"
#include "solver/case/formula.hpp"
#include "ui/common/numbers.hpp"
#include "ui/common/quantities.hpp"
#include "ui/common/strings.hpp"
#include "ui/common/widgets.hpp"
#include "ui/render/annotations.hpp"

namespace savflow {
namespace {

constexpr int gap = 3;

QAction* addRow(QMenu* menu, const QString& label, const std::vector<QWidget*>& controls) {
  auto* row = new QWidget;
  QLayout* layout = inRow(row, {{new QLabel(label)}}, {10, 3, 10, 3});
  for (QWidget* control : controls) layout->addWidget(control);
  auto* action = new QWidgetAction(menu);
  action->setDefaultWidget(row);
  menu->addAction(action);
  return action;
}

}  // namespace

ViewPane::ViewPane(Stage& stage, Editor& editor, int view, QWidget* parent)
    : QWidget(parent),
      stage_(stage),
      view_(view),
      canvas_(new Canvas(stage, editor, view)),
      quantity_(named(new QComboBox(this), QString("quantity%1").arg(view))),
      overlays_(iconButton("overlays", QString("overlays%1").arg(view),
                           "Mesh lines, contours, arrows, streamlines, a texture, and the colours")),
      lock_(iconButton("lock", QString("lock%1").arg(view), "Lock the colour range")) {
  for (QWidget* child : std::initializer_list<QWidget*>{canvas_, overlays_, lock_}) child->setParent(this);
  quantity_->setAccessibleName("Quantity");
  quantity_->setMaxVisibleItems(12);
  connect(quantity_, &QComboBox::currentIndexChanged, this, [this](int index) {
    ViewSettings changed = settings_;
    changed.quantity = offered_.at(index);
    changed.lockedRange.reset();
    change(changed);
  });
  lock_->setCheckable(true);
  connect(lock_, &QToolButton::clicked, this, [this](bool on) {
    ViewSettings changed = settings_;
    changed.lockedRange = on && canvas_->field() ? std::optional(canvas_->field()->range) : std::nullopt;
    change(changed);
  });
  makeMenu();
  showControls(false);
  connect(&editor, &Editor::overlayChanged, this, [this] { update(0, 0, width(), controlsHeight()); });
}

void ViewPane::makeMenu() {
  auto* menu = new QMenu(overlays_);
  overlays_->setMenu(menu);
  overlays_->setPopupMode(QToolButton::InstantPopup);
  for (const ViewSwitch& each : viewSwitches) {
    QAction* action = switches_.emplace_back(menu->addAction(each.label));
    action->setObjectName(each.key);
    action->setCheckable(true);
    connect(action, &QAction::triggered, this, [this, member = each.member](bool on) {
      ViewSettings changed = settings_;
      changed.*member = on;
      change(changed);
    });
  }
  vortexSize_ = new QSlider(Qt::Horizontal);
  vortexSize_->setRange(-30, -5);  // Tenths of a decade of the share.
  vortexSize_->setToolTip("Further right, weaker vortices show too");
  vortexRow_ = addRow(menu, "Vortex size", {vortexSize_});
  connect(vortexSize_, &QSlider::valueChanged, this, [this](int value) {
    ViewSettings changed = settings_;
    changed.vortexShare = std::pow(10.0, value / 10.0);
    change(changed);
  });

  menu->addSeparator();
  map_ = named(new QComboBox, QString("colourMap%1").arg(view_));
  map_->addItem("Automatic");
  for (const char* name : colourMapNames) map_->addItem(name);
  addRow(menu, "Colour map", {map_});
  connect(map_, &QComboBox::activated, this, [this](int index) {
    ViewSettings changed = settings_;
    changed.map = index > 0 ? std::optional(static_cast<ColourMap>(index - 1)) : std::nullopt;
    change(changed);
  });
  for (QLineEdit*& end : rangeEnds_) {
    end = named(new QLineEdit, &end == rangeEnds_.data() ? "rangeLow" : "rangeHigh");
    end->setMaximumWidth(fontMetrics().horizontalAdvance("-0.00000000"));
    connect(end, &QLineEdit::editingFinished, this, &ViewPane::takeTypedRange);
  }
  addRow(menu, "Colours from", {rangeEnds_[0], new QLabel("to"), rangeEnds_[1]});
  connect(menu, &QMenu::aboutToShow, this, [this] {
    const Range range = canvas_->field() ? canvas_->field()->range : Range{};
    rangeEnds_[0]->setText(toQt(roundedText(range.low, 9)));
    rangeEnds_[1]->setText(toQt(roundedText(range.high, 9)));
    for (QLineEdit* end : rangeEnds_) end->setStyleSheet({});
  });
}

void ViewPane::takeTypedRange() {
  if (!rangeEnds_[0]->isModified() && !rangeEnds_[1]->isModified()) return;
  QString fault;
  try {
    const auto value = [](QLineEdit* end) { return constantValue(withDecimalPoint(end->text())); };
    ViewSettings changed = settings_;
    changed.lockedRange = {value(rangeEnds_[0]), value(rangeEnds_[1])};
    if (!changed.lockedRange->valid()) throw InputError("The first number must be below the second.");
    change(changed);
  } catch (const InputError& error) {
    fault = error.what();
  }
  for (QLineEdit* end : rangeEnds_) {
    end->setStyleSheet(fault.isEmpty() ? "" : "QLineEdit { border: 1px solid #e03131 }");
    end->setToolTip(fault.isEmpty() ? fault : asMarkup(fault));
  }
}

void ViewPane::change(const ViewSettings& settings) {
  setSettings(settings);
  Q_EMIT settingsChanged();
}

void ViewPane::setSettings(const ViewSettings& settings) {
  settings_ = settings;
  const QSignalBlocker quietBox(quantity_), quietSlider(vortexSize_);
  quantity_->setCurrentIndex(std::max(0, quantity_->findData(toQt(settings.quantity.name))));
  quantity_->setToolTip(quantity_->currentData(Qt::ToolTipRole).toString());
  lock_->setChecked(settings.lockedRange.has_value());
  map_->setCurrentIndex(settings.map ? static_cast<int>(*settings.map) + 1 : 0);
  vortexSize_->setValue(qRound(10 * std::log10(settings.vortexShare)));
  for (std::size_t i = 0; i < switches_.size(); ++i)
    switches_[i]->setChecked(settings.*viewSwitches.at(i).member);
}

void ViewPane::offerFor(const Snapshot& snapshot) {
  std::vector<Quantity> present;
  for (const QuantityKind& kind : quantities())
    if (hasQuantity(snapshot, kind.quantity)) present.push_back(kind.quantity);
  if (present == offered_) return;
  offered_ = present;
  const QSignalBlocker quiet(quantity_);
  quantity_->clear();
  for (const Quantity quantity : offered_) {
    quantity_->addItem(quantityName(quantity) +
                           (quantity == Quantity::PointwiseDivergence ? "" : ' ' + quantitySymbol(quantity)),
                       toQt(quantity.name));
    quantity_->setItemData(quantity_->count() - 1, quantityHelp(quantity), Qt::ToolTipRole);
  }
  quantity_->view()->setMinimumWidth(quantity_->view()->sizeHintForColumn(0) + 30);
  for (std::size_t i = 0; i < switches_.size(); ++i)
    switches_[i]->setVisible(viewSwitches.at(i).dimension == 0 ||
                             viewSwitches.at(i).dimension == snapshot.mesh->dimension);
  vortexRow_->setVisible(snapshot.mesh->dimension == 3);
  setSettings(settings_);
}

int ViewPane::controlsHeight() const {
  return quantity_->sizeHint().height() + 1;
}

void ViewPane::showControls(bool shown) {
  controlsShown_ = shown;
  for (QWidget* control : std::initializer_list<QWidget*>{quantity_, overlays_, lock_})
    control->setVisible(shown);
  const int row = controlsHeight() - 1;
  quantity_->setGeometry(
      gap, 1, std::min(fontMetrics().horizontalAdvance("Divergence ∇·u") + 50, width() - 2 * row - 6 * gap),
      row);
  overlays_->setGeometry(quantity_->geometry().right() + gap, 1, row + 8, row);
  lock_->setGeometry(overlays_->geometry().right() + gap, 1, row, row);
  canvas_->setGeometry(rect().adjusted(0, shown ? controlsHeight() : 0, 0, 0));
}

void ViewPane::resizeEvent(QResizeEvent* /*event*/) {
  showControls(controlsShown_);
}

void ViewPane::paintEvent(QPaintEvent* /*event*/) {
  if (!controlsShown_) return;
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  const double scale = stage_.camera.pixelsPerUnit(stage_.sizes.at(view_));
  const double left = lock_->geometry().right() + 8,
               right = std::clamp((stage_.sizes.at(view_).width() + scale * stage_.camera.width) / 2 - 8,
                                  std::min(left + 130, width() - 8.0), width() - 8.0);
  paintScaleBar(painter, QRectF(left, 0, right - left, controlsHeight()), scale, Theme(palette()));
}

}  // namespace savflow
