#include "ui/views/view_pane.hpp"

#include <QAbstractItemView>
#include <QComboBox>
#include <QHBoxLayout>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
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

namespace savflow {
namespace {

constexpr int gap = 3;

QAction* addRow(QMenu* menu, const QString& label, const std::vector<QWidget*>& controls) {
  auto* row = new QWidget;
  auto* layout = new QHBoxLayout(row);
  layout->setContentsMargins(10, 3, 10, 3);
  layout->addWidget(new QLabel(label));
  for (QWidget* control : controls) layout->addWidget(control);
  auto* action = new QWidgetAction(menu);
  action->setDefaultWidget(row);
  menu->addAction(action);
  return action;
}

}  // namespace

ViewPane::ViewPane(Stage& stage, Editor& editor, int view, QWidget* parent)
    : QWidget(parent),
      canvas_(new Canvas(stage, editor, view)),
      quantity_(new QComboBox(this)),
      overlays_(iconButton("overlays", QString("overlays%1").arg(view),
                           "Mesh lines, contours, arrows, streamlines, tracers and the colour range")),
      lock_(iconButton("lock", QString("lock%1").arg(view), "Lock the colour range")) {
  for (QWidget* child : std::initializer_list<QWidget*>{canvas_, overlays_, lock_}) child->setParent(this);
  quantity_->setObjectName(QString("quantity%1").arg(view));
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
  placeControls(Controls::Hidden);
}

void ViewPane::makeMenu() {
  auto* menu = new QMenu(overlays_);
  overlays_->setMenu(menu);
  overlays_->setPopupMode(QToolButton::InstantPopup);
  for (const ViewSwitch& each : viewSwitches) {
    QAction* action = switches_.emplace_back(menu->addAction(each.label));
    action->setObjectName(each.key);
    action->setCheckable(true);
    if (each.solidOnly) solidOnly_.push_back(action);
    connect(action, &QAction::triggered, this, [this, member = each.member](bool on) {
      ViewSettings changed = settings_;
      changed.*member = on;
      change(changed);
    });
  }
  vortexSize_ = new QSlider(Qt::Horizontal);
  vortexSize_->setRange(-30, -5);  // Tenths of a decade of the share.
  vortexSize_->setToolTip("Further right, weaker vortices show too");
  solidOnly_.push_back(addRow(menu, "Vortex size", {vortexSize_}));
  connect(vortexSize_, &QSlider::valueChanged, this, [this](int value) {
    ViewSettings changed = settings_;
    changed.vortexShare = std::pow(10.0, value / 10.0);
    change(changed);
  });

  menu->addSeparator();
  for (QLineEdit*& end : rangeEnds_) {
    end = new QLineEdit;
    end->setObjectName(&end == rangeEnds_.data() ? "rangeLow" : "rangeHigh");
    end->setMaximumWidth(fontMetrics().horizontalAdvance("-0.00000000"));
    connect(end, &QLineEdit::editingFinished, this, &ViewPane::takeTypedRange);
  }
  addRow(menu, "Colours from", {rangeEnds_[0], new QLabel("to"), rangeEnds_[1]});
  connect(menu, &QMenu::aboutToShow, this, [this] {
    const Range range = canvas_->field() ? canvas_->field()->range : Range{};
    rangeEnds_[0]->setText(toQt(roundedText(range.low)));
    rangeEnds_[1]->setText(toQt(roundedText(range.high)));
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
  for (QAction* action : solidOnly_) action->setVisible(snapshot.mesh->dimension == 3);
  setSettings(settings_);
}

QSize ViewPane::trim(Controls controls) const {
  if (controls == Controls::Above) return {0, quantity_->sizeHint().height() + gap};
  return {controls == Controls::Beside ? fontMetrics().horizontalAdvance("Divergence ∇·u") + 34 + gap : 0, 0};
}

void ViewPane::placeControls(Controls controls) {
  controls_ = controls;
  for (QWidget* control : std::initializer_list<QWidget*>{quantity_, overlays_, lock_})
    control->setVisible(controls != Controls::Hidden);
  const int row = trim(Controls::Above).height() - gap, column = trim(Controls::Beside).width() - gap;
  const bool beside = controls == Controls::Beside;
  quantity_->setGeometry(gap, beside ? std::max(height() / 2 - row, 0) : gap,
                         beside ? column : std::min(column + 40, width() - 3 * row - 3 * gap), row);
  const QPoint buttons = beside ? quantity_->geometry().bottomLeft() + QPoint(0, gap)
                                : quantity_->geometry().topRight() + QPoint(gap, 0);
  overlays_->setGeometry(QRect(buttons, QSize(row + 8, row)));
  lock_->setGeometry(QRect(buttons + QPoint(row + 10, 0), QSize(row, row)));
  canvas_->setGeometry(rect().adjusted(trim(controls).width(), trim(controls).height(), 0, 0));
}

void ViewPane::resizeEvent(QResizeEvent* /*event*/) {
  placeControls(controls_);
}

}  // namespace savflow
